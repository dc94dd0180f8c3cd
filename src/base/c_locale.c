#include "base/c_locale.h"

#include <stdarg.h>
#include <stdio.h>

locale_t mk_c_locale_enter(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void mk_c_locale_leave(const locale_t *host_locale) {
    if (*host_locale)
        freelocale(uselocale(*host_locale));
}

int mk_format(char *text, size_t size, const char *format, ...) {
    MK_IN_C_LOCALE;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return length;
}
