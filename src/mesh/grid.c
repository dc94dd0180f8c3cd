#include "meshkov/grid.h"

#include <float.h>
#include <math.h>

static mk_status check_axis(const mk_grid *grid, int axis, mk_error *error) {
    const char name = "xyz"[axis];
    const double lo = grid->lo[axis], hi = grid->hi[axis];
    const int cells = grid->cells[axis];
    if (cells < 1 || cells > MK_MAX_AXIS_CELLS)
        return mk_fail(error, MK_INVALID, "grid.cells along %c is %d, but must be from 1 to %d",
                       name, cells, MK_MAX_AXIS_CELLS);
    if (!isfinite(hi - lo) || !(lo < hi))
        return mk_fail(error, MK_INVALID, "grid.%c is {%g, %g}, but must be finite and increasing",
                       name, lo, hi);
    const double spacing = mk_grid_spacing(grid, axis);
    if (spacing < 4 * DBL_EPSILON * fmax(fabs(lo), fabs(hi)) || spacing < 1e-100 || spacing > 1e100)
        return mk_fail(error, MK_INVALID,
                       "grid.%c is {%.17g, %.17g}: cells of size %g are beyond double precision",
                       name, lo, hi, spacing);
    return MK_OK;
}

mk_status mk_grid_check(const mk_grid *grid, mk_error *error) {
    if (grid->dimension < 1 || grid->dimension > 3)
        return mk_fail(error, MK_INVALID, "the grid has %d axes, but must have 1, 2 or 3",
                       grid->dimension);
    double count = 1;
    for (int axis = 0; axis < grid->dimension; axis++) {
        const mk_status status = check_axis(grid, axis, error);
        if (status != MK_OK)
            return status;
        count *= grid->cells[axis];
    }
    if (count > (double)MK_MAX_CELLS)
        return mk_fail(error, MK_INVALID,
                       "grid.cells makes %.3g cells, which need %.3g GB of memory for each field; "
                       "the limit is %.3g cells",
                       count, count * 8e-9, (double)MK_MAX_CELLS);
    if (grid->geometry == MK_AXISYMMETRIC && grid->dimension != 2)
        return mk_fail(error, MK_INVALID,
                       "grid.geometry is \"axisymmetric\", which needs the two axes x and y");
    if (grid->geometry == MK_AXISYMMETRIC && grid->lo[1] < 0)
        return mk_fail(error, MK_INVALID,
                       "grid.y starts at %g, but an axisymmetric grid's radius cannot be negative",
                       grid->lo[1]);
    return MK_OK;
}

bool mk_grid_equal(const mk_grid *a, const mk_grid *b) {
    if (a->dimension != b->dimension || a->geometry != b->geometry)
        return false;
    for (int axis = 0; axis < a->dimension; axis++)
        if (a->cells[axis] != b->cells[axis] || a->lo[axis] != b->lo[axis] ||
            a->hi[axis] != b->hi[axis])
            return false;
    return true;
}

int mk_grid_cells(const mk_grid *grid, int axis) {
    return axis < grid->dimension ? grid->cells[axis] : 1;
}

int64_t mk_grid_count(const mk_grid *grid) {
    return (int64_t)mk_grid_cells(grid, 0) * mk_grid_cells(grid, 1) * mk_grid_cells(grid, 2);
}

double mk_grid_spacing(const mk_grid *grid, int axis) {
    return axis < grid->dimension ? (grid->hi[axis] - grid->lo[axis]) / grid->cells[axis] : 1;
}

double mk_grid_center(const mk_grid *grid, int axis, int index) {
    if (axis >= grid->dimension)
        return 0;
    const double middle = 0.5 * (grid->lo[axis] + grid->hi[axis]);
    return middle + (index + 0.5 - 0.5 * grid->cells[axis]) * mk_grid_spacing(grid, axis);
}
