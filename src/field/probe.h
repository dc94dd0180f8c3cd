/* Gathering the cells of any level, beyond the public API. */
#ifndef MESHKOV_FIELD_PROBE_H
#define MESHKOV_FIELD_PROBE_H

#include "field/loops.h"

/* Collective. Gives every rank the values, x fastest, that a box of a level holds. The level must
   have all of the box, and covered cells come as they are. */
void mk_field_gather_held(const mk_field *field, int level, const box *cells, double *values);

#endif
