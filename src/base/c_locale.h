/* Numbers as text, with a decimal point whatever locale the host program has chosen. */
#ifndef MESHKOV_BASE_C_LOCALE_H
#define MESHKOV_BASE_C_LOCALE_H

#include <locale.h>
#include <stddef.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

/* Gives this thread the C locale until the end of the enclosing block, which must not be left by
   longjmp, as a Lua error would. Other threads keep their locale. */
#define MK_IN_C_LOCALE                                                                             \
    const locale_t host_locale __attribute__((cleanup(mk_c_locale_leave), unused)) =               \
        mk_c_locale_enter()

locale_t mk_c_locale_enter(void);
void mk_c_locale_leave(const locale_t *host_locale);

/* snprintf in the C locale. mk_fail formats in that locale too. */
int mk_format(char *text, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
