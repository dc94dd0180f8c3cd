#include "mesh/place.h"

#include "base/c_locale.h"

#include <math.h>
#include <stdio.h>

void mk_format_position(int dimension, const double position[3], char text[PLACE_SIZE]) {
    MK_IN_C_LOCALE;
    int used = 0;
    for (int axis = 0; axis < dimension && axis < 3; axis++)
        used +=
            snprintf(text + used, 40, "%s%c = %.6g", axis ? ", " : "", "xyz"[axis], position[axis]);
}

mk_status mk_fail_at(int dimension, mk_status status, const char *what, const double position[3],
                     double time, mk_error *error) {
    MK_IN_C_LOCALE;
    char place[PLACE_SIZE], when[40] = "";
    mk_format_position(dimension, position, place);
    if (!isnan(time))
        snprintf(when, sizeof when, ", t = %.9g", time);
    return mk_fail(error, status, "%s at %s%s: %s", what, place, when, error->message);
}
