#include "solver/warnings.h"

#include "base/c_locale.h"

#include <stdarg.h>
#include <stdio.h>

void mk_warn(warning_list *warnings, warning_kind kind, const char *format, ...) {
    if (has_warned(warnings, kind))
        return;
    MK_IN_C_LOCALE;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warnings->text[kind], sizeof warnings->text[kind], format, arguments);
    va_end(arguments);
    if (warnings->prints)
        fprintf(stderr, "meshkov: warning: %s\n", warnings->text[kind]);
}

const char *mk_warning_take(warning_list *warnings) {
    for (int kind = 0; kind < WARNING_KINDS; kind++)
        if (has_warned(warnings, kind) && !warnings->taken[kind]) {
            warnings->taken[kind] = true;
            return warnings->text[kind];
        }
    return NULL;
}
