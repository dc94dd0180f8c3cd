/* Boxes of cells. A mesh counts them by axis, and a layout by direction. */
#ifndef MESHKOV_MESH_BOX_H
#define MESHKOV_MESH_BOX_H

#include "meshkov/mesh.h"

#include <stddef.h>

typedef mk_box box;

static inline int box_extent(const box *b, int d) {
    return b->hi[d] - b->lo[d];
}

static inline size_t box_count(const box *b) {
    return (size_t)box_extent(b, 0) * (size_t)box_extent(b, 1) * (size_t)box_extent(b, 2);
}

static inline bool box_contains(const box *outer, const box *inner) {
    for (int d = 0; d < 3; d++)
        if (inner->lo[d] < outer->lo[d] || inner->hi[d] > outer->hi[d])
            return false;
    return true;
}

/* False if the two have no cell in common. `both` may be one of them. */
static inline bool box_overlap(const box *a, const box *b, box *both) {
    for (int d = 0; d < 3; d++) {
        both->lo[d] = a->lo[d] > b->lo[d] ? a->lo[d] : b->lo[d];
        both->hi[d] = a->hi[d] < b->hi[d] ? a->hi[d] : b->hi[d];
        if (both->lo[d] >= both->hi[d])
            return false;
    }
    return true;
}

static inline box box_grown(box b, int dimension, int cells) {
    for (int d = 0; d < dimension; d++)
        b.lo[d] -= cells, b.hi[d] += cells;
    return b;
}

static inline box box_shifted(box b, const int shift[3], int sign) {
    for (int d = 0; d < 3; d++)
        b.lo[d] += sign * shift[d], b.hi[d] += sign * shift[d];
    return b;
}

/* The outermost `depth` layers on side 0 (low) or 1 (high); for a negative depth, those beyond. */
static inline box box_side(box b, int d, int side, int depth) {
    const int edge = side == 0 ? b.lo[d] : b.hi[d], other = side == 0 ? edge + depth : edge - depth;
    b.lo[d] = edge < other ? edge : other;
    b.hi[d] = edge < other ? other : edge;
    return b;
}

static inline box box_refined(box b, int dimension) {
    for (int d = 0; d < dimension; d++)
        b.lo[d] *= 2, b.hi[d] *= 2;
    return b;
}

/* The cells of the next coarser level that the box touches. */
static inline box box_coarsened(box b, int dimension) {
    for (int d = 0; d < dimension; d++)
        b.lo[d] >>= 1, b.hi[d] = (b.hi[d] + 1) >> 1;
    return b;
}

static inline box box_of_cell(const int cell[3]) {
    return (box){{cell[0], cell[1], cell[2]}, {cell[0] + 1, cell[1] + 1, cell[2] + 1}};
}

static inline box grid_box(const mk_grid *grid) {
    return (box){{0, 0, 0},
                 {mk_grid_cells(grid, 0), mk_grid_cells(grid, 1), mk_grid_cells(grid, 2)}};
}

/* Cell number `n` of a box, with the first index fastest. */
static inline void box_cell(const box *b, size_t n, int cell[3]) {
    for (int d = 0; d < 3; d++) {
        const size_t extent = (size_t)box_extent(b, d);
        cell[d] = b->lo[d] + (int)(n % extent);
        n /= extent;
    }
}

/* The inverse of box_cell. */
static inline size_t box_index(const box *b, const int cell[3]) {
    size_t n = 0;
    for (int d = 2; d >= 0; d--)
        n = n * (size_t)box_extent(b, d) + (size_t)(cell[d] - b->lo[d]);
    return n;
}

/* Moves `cell` on to the next of the box; false, and back to the first, after the last. */
static inline bool box_next(const box *b, int cell[3]) {
    for (int d = 0; d < 3; d++) {
        if (++cell[d] < b->hi[d])
            return true;
        cell[d] = b->lo[d];
    }
    return false;
}

/* Runs its body with `int cell[3]` at each cell of a box, which must not be empty. */
// NOLINTBEGIN(bugprone-macro-parentheses): `cell` is a name that is being declared.
#define EACH_CELL(cell, b)                                                                         \
    for (int cell[3] = {(b).lo[0], (b).lo[1], (b).lo[2]}, more_##cell = 1; more_##cell;            \
         more_##cell = box_next(&(b), cell))
// NOLINTEND(bugprone-macro-parentheses)

#endif
