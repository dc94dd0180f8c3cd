/* Values of a field at given cells and points, wherever they are held. Each rank fills in what it
   holds and -0 elsewhere, so that the sum over ranks keeps every bit. */
#include "field/loops.h"

#include <math.h>
#include <string.h>

static mk_status check_box(const mk_grid *grid, const int offset[3], const int cells[3],
                           mk_error *error) {
    for (int axis = 0; axis < 3; axis++) {
        const int limit = mk_grid_cells(grid, axis);
        if (cells[axis] < 1 || offset[axis] < 0 || offset[axis] > limit - cells[axis])
            return mk_fail(error, MK_INVALID,
                           "%d cells from index %d along %c are not among the grid's %d",
                           cells[axis], offset[axis], "xyz"[axis], limit);
    }
    return MK_OK;
}

static void copy_held_part(const mk_field *field, const int offset[3], const int cells[3],
                           double *values) {
    const mk_block *block = mk_field_block(field);
    int lo[3], hi[3];
    for (int axis = 0; axis < 3; axis++) {
        const int box_end = offset[axis] + cells[axis];
        const int block_end = block->offset[axis] + block->cells[axis];
        lo[axis] = offset[axis] > block->offset[axis] ? offset[axis] : block->offset[axis];
        hi[axis] = box_end < block_end ? box_end : block_end;
        if (lo[axis] >= hi[axis])
            return;
    }
    for (int k = lo[2]; k < hi[2]; k++) {
        for (int j = lo[1]; j < hi[1]; j++) {
            const int start[3] = {lo[0], j, k};
            memcpy(values + mk_box_position(offset, cells, start),
                   mk_field_values(field) + mk_box_position(block->offset, block->cells, start),
                   (size_t)(hi[0] - lo[0]) * sizeof *values);
        }
    }
}

mk_status mk_field_gather(const mk_field *field, const int offset[3], const int cells[3],
                          double *values, mk_error *error) {
    const mk_status status = check_box(mk_field_grid(field), offset, cells, error);
    if (status != MK_OK)
        return status;
    const size_t count = (size_t)cells[0] * (size_t)cells[1] * (size_t)cells[2];
    if (mk_parallel_size() > 1)
        for (size_t i = 0; i < count; i++)
            values[i] = -0.0;
    copy_held_part(field, offset, cells, values);
    mk_parallel_reduce(values, count, MK_REDUCE_SUM);
    return MK_OK;
}

static const int ONE_CELL[3] = {1, 1, 1};

mk_status mk_field_get(const mk_field *field, const int index[3], double *value, mk_error *error) {
    return mk_field_gather(field, index, ONE_CELL, value, error);
}

/* The two cells around a point along one axis, and how far it is from the first to the second. */
typedef struct {
    int cell[2];
    double fraction;
} bracket;

static mk_status find_bracket(const mk_grid *grid, int axis, double position, bracket *found,
                              mk_error *error) {
    *found = (bracket){{0, 0}, 0};
    if (axis >= grid->dimension)
        return MK_OK;
    const int cells = grid->cells[axis];
    const double slack = 1e-6; /* of a cell, for points computed to lie on an end */
    double place = (position - grid->lo[axis]) / mk_grid_spacing(grid, axis);
    if (!isfinite(place) || (!grid->periodic[axis] && (place < -slack || place > cells + slack)))
        return mk_fail(error, MK_INVALID, "%c = %g is outside the grid, which spans %g to %g",
                       "xyz"[axis], position, grid -> lo[axis], grid -> hi[axis]);
    place = grid->periodic[axis] ? fmod(place, cells) - 0.5 : fmin(fmax(place - 0.5, 0), cells - 1);
    const double nearest = round(place);
    if (position == mk_grid_center(grid, axis, (int)nearest))
        place = nearest;
    const int64_t below = (int64_t)floor(place);
    found->fraction = place - (double)below;
    found->cell[0] = (int)((below + 2 * (int64_t)cells) % cells);
    found->cell[1] = found->fraction > 0 ? (found->cell[0] + 1) % cells : found->cell[0];
    return MK_OK;
}

enum { CORNERS = 8, BATCH = 128 };

static void collect_corners(const mk_field *field, const bracket around[3],
                            double corners[CORNERS]) {
    for (int corner = 0; corner < CORNERS; corner++) {
        const int index[3] = {around[0].cell[corner & 1], around[1].cell[(corner >> 1) & 1],
                              around[2].cell[corner >> 2]};
        corners[corner] = -0.0;
        copy_held_part(field, index, ONE_CELL, &corners[corner]);
    }
}

static double interpolate(const bracket around[3], double corners[CORNERS]) {
    for (int axis = 2; axis >= 0; axis--) {
        const int half = 1 << axis;
        for (int i = 0; i < half && around[axis].fraction > 0; i++)
            corners[i] += around[axis].fraction * (corners[i + half] - corners[i]);
    }
    return corners[0];
}

mk_status mk_field_at(const mk_field *field, size_t count, const double (*points)[3],
                      double *values, mk_error *error) {
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t batch = count - first < BATCH ? count - first : BATCH;
        bracket around[BATCH][3];
        double corners[BATCH][CORNERS];
        for (size_t i = 0; i < batch; i++) {
            for (int axis = 0; axis < 3; axis++) {
                const mk_status status = find_bracket(
                    mk_field_grid(field), axis, points[first + i][axis], &around[i][axis], error);
                if (status != MK_OK)
                    return status;
            }
            collect_corners(field, around[i], corners[i]);
        }
        mk_parallel_reduce((double *)corners, batch * CORNERS, MK_REDUCE_SUM);
        for (size_t i = 0; i < batch; i++)
            values[first + i] = interpolate(around[i], corners[i]);
    }
    return MK_OK;
}
