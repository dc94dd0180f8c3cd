/* Moves fields between meshes that have one base grid. */
#include "base/c_locale.h"
#include "field/cover.h"

#include <string.h>

enum { GRID_TEXT_SIZE = 256 };

static const char *describe_grid(const mk_grid *grid, char text[GRID_TEXT_SIZE]) {
    int length = 0;
    for (int axis = 0; axis < grid->dimension; axis++)
        length += mk_format(text + length, (size_t)(GRID_TEXT_SIZE - length),
                            "%s%d cells in [%.15g, %.15g]", axis > 0 ? " by " : "",
                            grid->cells[axis], grid->lo[axis], grid->hi[axis]);
    mk_format(text + length, (size_t)(GRID_TEXT_SIZE - length), "%s",
              grid->geometry == MK_AXISYMMETRIC ? ", axisymmetric" : "");
    return text;
}

static mk_status refuse_grids(const mk_grid *a, const mk_grid *b, mk_error *error) {
    char texts[2][GRID_TEXT_SIZE];
    return mk_fail(error, MK_INVALID, "the fields are on different grids: %s, and %s",
                   describe_grid(a, texts[0]), describe_grid(b, texts[1]));
}

int mk_field_first_level(const mk_field *field, const mk_grid *base) {
    const mk_grid *own = mk_field_grid(field);
    for (int level = 0; level < (mk_field_mesh(field) ? 1 : MK_MAX_LEVELS); level++) {
        for (int axis = 0; axis < base->dimension; axis++)
            if (base->cells[axis] > MK_MAX_AXIS_CELLS >> level)
                return -1;
        const mk_grid refined = mk_grid_refined(base, level);
        if (mk_grid_equal(own, &refined))
            return level;
    }
    return -1;
}

/* Marks what a field has, on a mesh that is being made. */
static void mark_cells(mk_mesh *mesh, const mk_field *field) {
    const mk_mesh *own = mk_field_mesh(field);
    const int level = mk_field_first_level(field, mk_mesh_grid(mesh));
    if (level > 0) {
        const box all = grid_box(mk_field_grid(field));
        mk_lattice_mark(&mesh->lattices[level], &all);
    }
    for (int n = own ? own->first[1] : 0; own && n < own->patches.count; n++)
        mk_lattice_mark(&mesh->lattices[own->patches.items[n].level], &own->patches.items[n].cells);
}

/* Puts each level under all of the next. */
static void nest(mk_mesh *mesh) {
    for (int level = mesh->levels - 1; level > 1; level--) {
        const lattice *l = &mesh->lattices[level];
        EACH_CELL (block, l->blocks) {
            if (!l->present[box_index(&l->blocks, block)])
                continue;
            const box one = mk_box_at(block, (int[3]){1, 1, 1});
            const box under = box_coarsened(mk_lattice_cells(l, &one), l->grid.dimension);
            mk_lattice_mark(&mesh->lattices[level - 1], &under);
        }
    }
}

/* The mesh that has every cell of the fields, with the given base grid and blocks. */
static mk_status join(const mk_grid *base, const int block[3], const mk_field *const *fields,
                      int count, const mk_mesh **mesh, mk_error *error) {
    int levels = 1;
    for (int n = 0; n < count; n++) {
        const int first = mk_field_first_level(fields[n], base);
        if (first < 0)
            return refuse_grids(base, mk_field_grid(fields[n]), error);
        if (first + mk_field_levels(fields[n]) > levels)
            levels = first + mk_field_levels(fields[n]);
    }
    mk_mesh *made = mk_mesh_begin(base, levels, block);
    for (int n = 0; n < count && made; n++)
        mark_cells(made, fields[n]);
    if (made)
        nest(made);
    const mk_status status = mk_agree_on_memory(made && mk_mesh_finish(made), "a mesh", error);
    if (status == MK_OK)
        *mesh = made;
    else
        mk_mesh_release(made);
    return status;
}

mk_status mk_field_common_mesh(const mk_field *const *fields, int count, const mk_mesh **mesh,
                               mk_error *error) {
    *mesh = NULL;
    const mk_grid *base = NULL;
    int block[3] = {0, 0, 0}; /* the smallest of any mesh, so that the order does not matter */
    for (int n = 0; n < count; n++) {
        const mk_mesh *own = mk_field_mesh(fields[n]);
        for (int axis = 0; axis < 3 && own; axis++)
            block[axis] = base && block[axis] < own->block[axis] ? block[axis] : own->block[axis];
        base = own && !base ? mk_mesh_grid(own) : base;
    }
    for (int n = 1; n < count && !base; n++)
        if (!mk_field_alike(fields[0], fields[n]))
            return refuse_grids(mk_field_grid(fields[0]), mk_field_grid(fields[n]), error);
    if (!base)
        return mk_fail(error, MK_INVALID, "none of the fields is on a mesh");
    const mk_status status = join(base, block, fields, count, mesh, error);
    /* A field that already has this mesh then need not be carried. */
    for (int n = 0; n < count && status == MK_OK; n++) {
        const mk_mesh *own = mk_field_mesh(fields[n]);
        if (own && mk_mesh_equal(own, *mesh) && memcmp(own->block, block, sizeof block) == 0) {
            mk_mesh_release(*mesh);
            *mesh = mk_mesh_retain(own);
            break;
        }
    }
    return status;
}

/* The field's base grid is level `first` of the mesh, which must have all of the levels below. */
static mk_status fill_levels(const mk_field *field, int first, const mk_mesh *mesh,
                             mk_field **result, mk_error *error) {
    mk_status status = mk_parallel_agree(mk_field_create_on(mesh, result, error), error);
    if (status == MK_OK)
        mk_field_inherit(*result, mk_field_traits_of(field));
    for (int level = first; level < mesh->levels && status == MK_OK; level++)
        status = mk_cover_patches(field, level - first, *result, level, error);
    if (status == MK_OK && first > 0)
        status = mk_field_average_down(*result, error);
    return mk_field_keep_if(status, result);
}

mk_status mk_field_carry(const mk_field *field, const mk_mesh *mesh, mk_field **result,
                         mk_error *error) {
    *result = NULL;
    const int first = mk_field_first_level(field, mk_mesh_grid(mesh));
    if (first < 0)
        return refuse_grids(mk_mesh_grid(mesh), mk_field_grid(field), error);
    if (first == 0)
        return fill_levels(field, 0, mesh, result, error);
    /* A finer uniform field goes by way of the mesh that is refined everywhere. */
    const mk_mesh *full = NULL;
    mk_field *on_full = NULL;
    mk_status status = join(mk_mesh_grid(mesh), (int[3]){64, 64, 64}, &field, 1, &full, error);
    if (status == MK_OK)
        status = fill_levels(field, first, full, &on_full, error);
    if (status == MK_OK)
        status = fill_levels(on_full, 0, mesh, result, error);
    mk_field_destroy(on_full);
    mk_mesh_release(full);
    return status;
}
