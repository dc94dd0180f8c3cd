/* Resampling from any source of cells: a field, or a file. */
#ifndef MESHKOV_FIELD_RESAMPLE_H
#define MESHKOV_FIELD_RESAMPLE_H

#include "meshkov/field.h"

/* The cells at every combination of these indices, which increase along each axis. */
typedef struct {
    int count[3];
    int *index[3];
} mk_selection;

/* Fills `values`, x fastest. Every rank is called once, with its own selection, which may be empty.
 */
typedef mk_status (*mk_fetch_fn)(const void *source, const mk_selection *selection, double *values,
                                 mk_error *error);

/* Collective. mk_field_resample for the cells of the grid `from` that `fetch` supplies. */
mk_status mk_resample(const mk_grid *from, mk_fetch_fn fetch, const void *source, const mk_grid *to,
                      mk_field **result, mk_error *error);

/* Collective. mk_field_resample with traits that the result has, besides the field's, from the
   start. */
mk_status mk_resample_field(const mk_field *field, const mk_grid *grid, mk_field_traits traits,
                            mk_field **result, mk_error *error);

/* 0 for any field but a profile along y, z or the radius. */
int mk_profile_axis(const mk_field *field);

#endif
