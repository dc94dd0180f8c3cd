/* Meshes and fields on them, for tests that hold on any number of ranks. */
#ifndef MESHKOV_TESTS_MESH_SUPPORT_H
#define MESHKOV_TESTS_MESH_SUPPORT_H

#include "field_support.h"

#include "mesh/box.h"

static const int SMALL_BLOCK[3] = {8, 8, 8};

/* For a grid of 16 cells or more along each axis. Level 1 is two boxes that overlap, of which the
   second touches the low side of x. Level 2 lies inside the first, and `shift` moves both along x.
 */
static inline const mk_mesh *nested_mesh(mk_grid grid, int shift) {
    mk_patch boxes[3] = {{1, 0, {{8 + shift, 8, 8}, {24 + shift, 24, 24}}},
                         {1, 0, {{0, 16, 8}, {16, 24, 16}}},
                         {2, 0, {{24 + 2 * shift, 24, 24}, {40 + 2 * shift, 32, 40}}}};
    for (int n = 0; n < 3; n++)
        for (int axis = grid.dimension; axis < 3; axis++)
            boxes[n].cells.lo[axis] = 0, boxes[n].cells.hi[axis] = 1;
    mk_error error;
    const mk_mesh *mesh;
    assert_ok(mk_mesh_create(&grid, 3, SMALL_BLOCK, boxes, 3, &mesh, &error));
    return mesh;
}

/* Has every cell of the levels up to `finest`, and room for three levels. */
static inline const mk_mesh *full_mesh(mk_grid grid, int finest) {
    mk_patch boxes[2];
    for (int level = 1; level <= finest; level++) {
        const mk_grid fine = mk_grid_refined(&grid, level);
        boxes[level - 1] = (mk_patch){level, 0, grid_box(&fine)};
    }
    mk_error error;
    const mk_mesh *mesh;
    assert_ok(mk_mesh_create(&grid, 3, SMALL_BLOCK, boxes, finest, &mesh, &error));
    return mesh;
}

static inline bool has_cell(const mk_mesh *mesh, int level, const int cell[3]) {
    int count;
    const mk_patch *patches = mk_mesh_patches(mesh, &count);
    const box one = {{cell[0], cell[1], cell[2]}, {cell[0] + 1, cell[1] + 1, cell[2] + 1}};
    for (int n = 0; n < count; n++)
        if (patches[n].level == level && box_contains(&patches[n].cells, &one))
            return true;
    return false;
}

/* Covered cells get NaN, so that any use of them shows. Releases the mesh. */
static inline mk_field *field_on(const mk_mesh *mesh, formula value) {
    mk_error error;
    mk_field *field;
    assert_ok(mk_field_create_on(mesh, &field, &error));
    double *out = mk_field_data(field);
    for (mk_field_part part = {0}; mk_field_next_part(field, &part);) {
        const mk_grid grid = mk_grid_refined(mk_mesh_grid(mesh), part.level);
        EACH_CELL (cell, part.cells)
            *out++ =
                has_cell(mesh, part.level + 1, (int[3]){2 * cell[0], 2 * cell[1], 2 * cell[2]})
                    ? NAN
                    : value(mk_grid_center(&grid, 0, cell[0]), mk_grid_center(&grid, 1, cell[1]),
                            mk_grid_center(&grid, 2, cell[2]));
    }
    mk_mesh_release(mesh);
    return field;
}

/* The largest difference from a formula among the leaves. Destroys the field. */
static inline double consume_error(mk_field *field, formula value) {
    mk_field *expected = field_on(mk_mesh_retain(mk_field_mesh(field)), value);
    double largest = 0;
    for (int64_t i = 0; i < mk_field_count(field); i++) {
        const double got = mk_field_values(field)[i], want = mk_field_values(expected)[i];
        if (!isnan(want))
            largest = isnan(got) ? INFINITY : fmax(largest, fabs(got - want));
    }
    mk_parallel_reduce(&largest, 1, MK_REDUCE_MAX);
    mk_field_destroy(expected);
    mk_field_destroy(field);
    return largest;
}

#endif
