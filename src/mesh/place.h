/* Positions in messages. */
#ifndef MESHKOV_MESH_PLACE_H
#define MESHKOV_MESH_PLACE_H

#include "meshkov/status.h"

enum { PLACE_SIZE = 128 };

/* Writes "x = …, y = …". */
void mk_format_position(int dimension, const double position[3], char text[PLACE_SIZE]);
/* Puts `what`, the position and, unless it is NaN, the time before the message in `error`. */
mk_status mk_fail_at(int dimension, mk_status status, const char *what, const double position[3],
                     double time, mk_error *error);

#endif
