/* Fields: one number for each cell of a grid. Each rank holds its own block. Results are the same
   to the bit for any number of threads and ranks, and on any instruction set. */
#ifndef MESHKOV_FIELD_H
#define MESHKOV_FIELD_H

#include "meshkov/mesh.h"

#include <stddef.h>

typedef struct mk_field mk_field;

/* The values start undefined. */
mk_status mk_field_create(const mk_grid *grid, mk_field **field, mk_error *error);
/* The same on a mesh, which the field retains. With one level this is mk_field_create. */
mk_status mk_field_create_on(const mk_mesh *mesh, mk_field **field, mk_error *error);
void mk_field_destroy(mk_field *field);
/* NULL for a field on a uniform grid. */
const mk_mesh *mk_field_mesh(const mk_field *field);
/* How many values this rank holds. On a mesh they are those of its patches, in the mesh's order and
   each with x fastest. They include the cells that a finer level covers. */
int64_t mk_field_count(const mk_field *field);
const mk_grid *mk_field_grid(const mk_field *field);
const mk_block *mk_field_block(const mk_field *field);
/* The values of this rank's block, x fastest, with no padding. */
double *mk_field_data(mk_field *field);
const double *mk_field_values(const mk_field *field);

/* What a field hands on to every field that is computed from it. A new field has all zeros. */
typedef enum {
    MK_ALONG_UNSET,
    MK_ALONG_X,
    MK_ALONG_Y,
    MK_ALONG_Z,
    MK_ALONG_RADIUS,
    MK_ALONG_SEVERAL /* computed from profiles along different axes */
} mk_along;

typedef struct {
    int threads;    /* the most that work on the field; 0 for OpenMP's default */
    mk_along along; /* for a profile, the axis that the x of its 1D grid stands for */
} mk_field_traits;

mk_field_traits mk_field_traits_of(const mk_field *field);
/* Adds to the field's traits. Of two limits on the threads, the lower holds. */
void mk_field_inherit(mk_field *field, mk_field_traits traits);

/* Set every cell: to a number, or to its centre along the axis 0, 1 or 2. */
void mk_field_fill(mk_field *field, double value);
void mk_field_fill_centers(mk_field *field, int axis);

/* Cell by cell. These need no other rank, and each makes a new field that the caller destroys. */

typedef enum {
    MK_FIELD_COPY,
    MK_FIELD_NEGATE,
    MK_FIELD_ABS,
    MK_FIELD_SQRT,
    MK_FIELD_EXP,
    MK_FIELD_LOG
} mk_field_function;

/* Comparisons give 1 or 0. Like all the others, they give NaN where an operand is NaN. */
typedef enum {
    MK_FIELD_ADD,
    MK_FIELD_SUBTRACT,
    MK_FIELD_MULTIPLY,
    MK_FIELD_DIVIDE,
    MK_FIELD_POWER,
    MK_FIELD_MINIMUM,
    MK_FIELD_MAXIMUM,
    MK_FIELD_LESS,
    MK_FIELD_LESS_EQUAL,
    MK_FIELD_GREATER,
    MK_FIELD_GREATER_EQUAL,
    MK_FIELD_EQUAL,
    MK_FIELD_NOT_EQUAL
} mk_field_operator;

/* A field, or `number` if `field` is NULL. */
typedef struct {
    const mk_field *field;
    double number;
} mk_operand;

mk_status mk_field_constant(const mk_grid *grid, double value, mk_field **result, mk_error *error);
/* The cell centres along `axis`; zeros along a missing axis. */
mk_status mk_field_coordinate(const mk_grid *grid, int axis, mk_field **result, mk_error *error);
mk_status mk_field_apply(mk_field_function function, const mk_field *field, mk_field **result,
                         mk_error *error);
/* At least one operand is a field, and two fields must have equal grids. */
mk_status mk_field_combine(mk_field_operator operation, mk_operand left, mk_operand right,
                           mk_field **result, mk_error *error);

/* All that follows is collective, and gives every rank the same answer. */

/* Each is NaN if any cell is. */
double mk_field_min(const mk_field *field);
double mk_field_max(const mk_field *field);
double mk_field_sum(const mk_field *field);
/* The integral over the grid's volume, divided by that volume. */
double mk_field_mean(const mk_field *field);
/* On an axisymmetric grid, over the whole volume of revolution. */
double mk_field_integral(const mk_field *field);
/* The mean over the other axes, by volume: one value for each cell along `axis`. */
mk_status mk_field_profile(const mk_field *field, int axis, double *profile, mk_error *error);

/* The derivative along `axis`, to second order: central, and one-sided at ends that are not
   periodic. */
mk_status mk_field_diff(const mk_field *field, int axis, mk_field **result, mk_error *error);

/* One cell, by its indices from 0. Indices of missing axes are 0. */
mk_status mk_field_get(const mk_field *field, const int index[3], double *value, mk_error *error);
/* The box of `cells` cells that starts at `offset`, x fastest. Missing axes have one cell. */
mk_status mk_field_gather(const mk_field *field, const int offset[3], const int cells[3],
                          double *values, mk_error *error);
/* Interpolates linearly between cell centres at `count` points, which every rank passes alike.
   Within half a cell of an end that is not periodic, the value is the last cell's. A point outside
   the grid is an error, except along a periodic or missing axis. */
mk_status mk_field_at(const mk_field *field, size_t count, const double (*points)[3],
                      double *values, mk_error *error);

/* The field on another grid: interpolated linearly where that is finer, and averaged where it is
   coarser. Beyond the field's own grid the nearest value holds, or the periodic image. `grid` may
   have more axes than the field, which is then constant along them. A profile is laid along its
   own axis if `grid` has that, and an axisymmetric field is revolved about a 3D grid's x axis. */
mk_status mk_field_resample(const mk_field *field, const mk_grid *grid, mk_field **result,
                            mk_error *error);

#endif
