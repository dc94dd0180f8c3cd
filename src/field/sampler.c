/* A copy of a field on every rank. Each patch has a layer of cells around it, so that a point is
   interpolated within one array. */
#include "field/bracket.h"
#include "field/cover.h"
#include "field/resample.h"

#include <math.h>

typedef struct {
    mk_requests patches;
    double *values;
    int *patch_of_block; /* by the lattice's blocks; NULL on level 0, which is one patch */
} level_copy;

struct mk_sampler {
    const mk_mesh *mesh;
    level_copy levels[MK_MAX_LEVELS];
    int first_axis;  /* the axis of the points that is the field's x */
    int radial_axis; /* the field's axis that is the distance from the points' x axis, or -1 */
};

static mk_status copy_level(mk_sampler *sampler, const mk_field *field, int level,
                            mk_error *error) {
    const mk_mesh *mesh = sampler->mesh;
    const lattice *l = &mesh->lattices[level];
    level_copy *copy = &sampler->levels[level];
    const int rank = mk_parallel_rank();
    if (level == 0) {
        const box all = mk_box_padded(&l->grid, grid_box(&l->grid));
        LIST_ADD(copy->patches, (mk_request){.rank = rank, .cells = all});
    } else {
        copy->patch_of_block = malloc(box_count(&l->blocks) * sizeof *copy->patch_of_block);
        copy->patches.failed = !copy->patch_of_block;
    }
    for (int n = mesh->first[level]; copy->patch_of_block && n < mesh->first[level + 1]; n++) {
        const box *cells = &mesh->patches.items[n].cells, blocks = mk_lattice_blocks(l, cells);
        EACH_CELL (block, blocks)
            copy->patch_of_block[box_index(&l->blocks, block)] = n - mesh->first[level];
        LIST_ADD(copy->patches,
                 (mk_request){.rank = rank, .cells = mk_box_padded(&l->grid, *cells)});
    }
    /* Every rank makes room. Rank 0 alone then asks for the cells, and passes them on. */
    copy->values = mk_requests_allocate(&copy->patches);
    size_t count = 0;
    for (int n = 0; n < copy->patches.count; n++) {
        copy->patches.items[n].rank = 0;
        count += box_count(&copy->patches.items[n].cells);
    }
    const mk_status status = mk_cover(field, MK_AS_POINTS, level, &copy->patches, error);
    if (status == MK_OK)
        mk_parallel_broadcast(copy->values, count * sizeof *copy->values, 0);
    return status;
}

mk_status mk_sampler_create(const mk_field *field, const mk_grid *grid, mk_sampler **sampler,
                            mk_error *error) {
    *sampler = NULL;
    const mk_grid *own = mk_field_grid(field);
    if (grid->dimension < own->dimension)
        return mk_fail(error, MK_INVALID, "a %dD field cannot be resampled to a %dD grid",
                       own->dimension, grid->dimension);
    mk_sampler *made = calloc(1, sizeof *made);
    if (made)
        made->mesh = mk_field_hold_mesh(field);
    mk_status status = mk_agree_on_memory(made && made->mesh, "a copy of a field", error);
    for (int level = 0; level < mk_field_levels(field) && status == MK_OK; level++)
        status = copy_level(made, field, level, error);
    if (status != MK_OK) {
        mk_sampler_destroy(made);
        return status;
    }
    made->first_axis = mk_profile_axis(field) < grid->dimension ? mk_profile_axis(field) : 0;
    made->radial_axis = -1;
    if (grid->dimension == 3 && own->geometry == MK_AXISYMMETRIC)
        made->radial_axis = 1;
    if (grid->dimension == 3 && mk_field_traits_of(field).along == MK_ALONG_RADIUS &&
        own->lo[0] >= 0)
        made->radial_axis = 0;
    *sampler = made;
    return MK_OK;
}

double mk_sampler_at(const mk_sampler *sampler, const double point[3]) {
    double place[3] = {point[sampler->first_axis], point[1], point[2]};
    if (sampler->radial_axis >= 0)
        place[sampler->radial_axis] = hypot(point[1], point[2]);
    const mk_grid *finest = &sampler->mesh->lattices[sampler->mesh->levels - 1].grid;
    for (int axis = 0; axis < finest->dimension && axis < 3; axis++)
        if (!isfinite((place[axis] - finest->lo[axis]) / mk_grid_spacing(finest, axis)))
            return NAN;
    int cell[3];
    const int level = mk_level_at(sampler->mesh, place, cell);
    const lattice *l = &sampler->mesh->lattices[level];
    const level_copy *copy = &sampler->levels[level];
    int patch = 0;
    if (level > 0) {
        const box one = mk_box_at(cell, (int[3]){1, 1, 1}), block = mk_lattice_blocks(l, &one);
        patch = copy->patch_of_block[box_index(&l->blocks, block.lo)];
    }
    mk_bracket around = mk_bracket_around(&l->grid, place);
    for (int axis = 0; axis < 3; axis++) {
        if (around.cells.lo[axis] > cell[axis]) { /* it has wrapped around the low end */
            around.cells.lo[axis] -= l->grid.cells[axis];
            around.cells.hi[axis] -= l->grid.cells[axis];
        }
    }
    return mk_interpolate(&around, &copy->patches.items[patch].view);
}

void mk_sampler_destroy(mk_sampler *sampler) {
    if (!sampler)
        return;
    for (int level = 0; level < MK_MAX_LEVELS; level++) {
        free(sampler->levels[level].patches.items);
        free(sampler->levels[level].values);
        free(sampler->levels[level].patch_of_block);
    }
    mk_mesh_release(sampler->mesh);
    free(sampler);
}
