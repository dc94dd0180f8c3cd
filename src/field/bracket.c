#include "field/bracket.h"

#include <math.h>

/* In cells from the low end. On a periodic axis it is less than one period away, to either side. */
static double place_of(const mk_grid *grid, int axis, double position) {
    const double place = (position - grid->lo[axis]) / mk_grid_spacing(grid, axis);
    return grid->periodic[axis] ? fmod(place, grid->cells[axis]) : place;
}

static int wrapped(double cell, int cells) {
    return (int)(((int64_t)cell + 2 * (int64_t)cells) % cells);
}

mk_bracket mk_bracket_around(const mk_grid *grid, const double point[3]) {
    mk_bracket around = {{{0, 0, 0}, {1, 1, 1}}, {0, 0, 0}};
    for (int axis = 0; axis < grid->dimension; axis++) {
        double place = place_of(grid, axis, point[axis]) - 0.5;
        if (!grid->periodic[axis])
            place = fmin(fmax(place, 0), grid->cells[axis] - 1);
        if (point[axis] == mk_grid_center(grid, axis, (int)round(place)))
            place = round(place);
        around.fraction[axis] = place - floor(place);
        around.cells.lo[axis] = wrapped(floor(place), grid->cells[axis]);
        around.cells.hi[axis] = around.cells.lo[axis] + (around.fraction[axis] > 0 ? 2 : 1);
    }
    return around;
}

double mk_interpolate(const mk_bracket *around, const array_view *values) {
    const double *first = view_cell(values, around->cells.lo);
    ptrdiff_t step[3];
    for (int axis = 0; axis < 3; axis++)
        step[axis] = around->fraction[axis] > 0 ? values->stride[axis] : 0;
    double corners[MK_CORNERS];
    for (int n = 0; n < MK_CORNERS; n++)
        corners[n] = first[(n & 1) * step[0] + (n >> 1 & 1) * step[1] + (n >> 2) * step[2]];
    for (int axis = 2; axis >= 0; axis--) {
        const int half = 1 << axis;
        for (int i = 0; i < half && around->fraction[axis] > 0; i++)
            corners[i] += around->fraction[axis] * (corners[i + half] - corners[i]);
    }
    return corners[0];
}

bool mk_level_has(const mk_mesh *mesh, int level, const int cell[3]) {
    if (level == 0 || level >= mesh->levels)
        return level == 0;
    const lattice *l = &mesh->lattices[level];
    const box one = {{cell[0], cell[1], cell[2]}, {cell[0] + 1, cell[1] + 1, cell[2] + 1}};
    const box block = mk_lattice_blocks(l, &one);
    return l->present[box_index(&l->blocks, block.lo)];
}

int mk_level_at(const mk_mesh *mesh, const double point[3], int cell[3]) {
    int level = mesh->levels - 1;
    const mk_grid *finest = &mesh->lattices[level].grid;
    cell[0] = cell[1] = cell[2] = 0;
    for (int axis = 0; axis < finest->dimension; axis++) {
        const double place = floor(place_of(finest, axis, point[axis]));
        cell[axis] = finest->periodic[axis] ? wrapped(place, finest->cells[axis])
                                            : (int)fmin(fmax(place, 0), finest->cells[axis] - 1);
    }
    for (; !mk_level_has(mesh, level, cell); level--)
        for (int axis = 0; axis < 3; axis++)
            cell[axis] >>= 1;
    return level;
}
