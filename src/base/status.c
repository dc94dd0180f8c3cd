#include "meshkov/status.h"
#include "base/c_locale.h"

#include <stdarg.h>
#include <stdio.h>

mk_status mk_fail(mk_error *error, mk_status status, const char *format, ...) {
    if (error) {
        MK_IN_C_LOCALE;
        /* Through a copy, so that a caller can wrap the message that `error` already holds. */
        mk_error composed;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(composed.message, sizeof composed.message, format, arguments);
        va_end(arguments);
        *error = composed;
    }
    return status;
}

const char *mk_version(void) {
    return MESHKOV_VERSION;
}
