#include "mesh/lattice.h"

lattice mk_lattice(const mk_grid *base, int level, const int block[3]) {
    lattice l = {.grid = mk_grid_refined(base, level)};
    for (int axis = 0; axis < 3; axis++) {
        const int cells = mk_grid_cells(&l.grid, axis);
        l.size[axis] = axis < base->dimension ? block[axis] : 1;
        const int whole = cells / l.size[axis];
        l.blocks.hi[axis] = cells % l.size[axis] == 0 ? whole : whole == 0 ? 1 : (whole - 1) | 1;
    }
    return l;
}

/* The low half of the blocks is counted from the low side, and the high half from the high side. */
static int first_cell(const lattice *l, int axis, int block) {
    const int count = l->blocks.hi[axis];
    return 2 * block <= count ? block * l->size[axis]
                              : mk_grid_cells(&l->grid, axis) - (count - block) * l->size[axis];
}

static int block_of(const lattice *l, int axis, int cell) {
    const int count = l->blocks.hi[axis], middle = count / 2, low = cell / l->size[axis];
    const int high = count - 1 - (mk_grid_cells(&l->grid, axis) - 1 - cell) / l->size[axis];
    return low < middle ? low : high > middle ? high : middle;
}

box mk_lattice_cells(const lattice *l, const box *blocks) {
    box cells;
    for (int axis = 0; axis < 3; axis++) {
        cells.lo[axis] = first_cell(l, axis, blocks->lo[axis]);
        cells.hi[axis] = first_cell(l, axis, blocks->hi[axis]);
    }
    return cells;
}

box mk_lattice_blocks(const lattice *l, const box *cells) {
    box blocks;
    for (int axis = 0; axis < 3; axis++) {
        blocks.lo[axis] = block_of(l, axis, cells->lo[axis]);
        blocks.hi[axis] = block_of(l, axis, cells->hi[axis] - 1) + 1;
    }
    return blocks;
}

void mk_lattice_mark(lattice *l, const box *cells) {
    wrapped_box parts[27];
    for (int n = mk_wrap(&l->grid, cells, parts) - 1; n >= 0; n--) {
        const box blocks = mk_lattice_blocks(l, &parts[n].cells);
        EACH_CELL (block, blocks)
            l->present[box_index(&l->blocks, block)] = true;
    }
}

int mk_wrap(const mk_grid *grid, const box *cells, wrapped_box parts[27]) {
    const box all = grid_box(grid);
    box images = {{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < 3; axis++)
        if (axis < grid->dimension && grid->periodic[axis]) {
            images.lo[axis] -= cells->lo[axis] < 0;
            images.hi[axis] += cells->hi[axis] > all.hi[axis];
        }
    int count = 0;
    EACH_CELL (image, images) {
        wrapped_box *part = &parts[count];
        for (int axis = 0; axis < 3; axis++)
            part->shift[axis] = image[axis] * all.hi[axis];
        const box moved = box_shifted(*cells, part->shift, -1);
        count += box_overlap(&moved, &all, &part->cells);
    }
    return count;
}
