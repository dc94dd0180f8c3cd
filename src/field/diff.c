/* Second-order derivatives of fields. A stencil keeps to the leaves of one level if it can, and so
   is one-sided where the level changes. A cell's mean and its central value differ by a
   second-order term that depends on the level, so a stencil across levels would be of first order
   for one of the two. */
#include "field/bracket.h"
#include "field/cover.h"

enum { REACH = 2 };

typedef enum { FLAT, CENTRAL, FORWARD, BACKWARD, FORWARD_PAIR, BACKWARD_PAIR } stencil;
typedef enum { OFF_GRID, OTHER_LEVEL, LEAF } cell_kind;

/* A box of leaves, with the layers beyond its two ends along the axis. */
typedef struct {
    const mk_mesh *mesh;
    int level, axis, threads;
    box cells;
    array_view values, out;
    const array_view *halo[2];
    double half_inverse_spacing;
} stretch;

static cell_kind kind_of(const stretch *line, const int from[3], int step) {
    const mk_grid *grid = &line->mesh->lattices[line->level].grid;
    const int axis = line->axis, count = grid->cells[axis];
    int cell[3] = {from[0], from[1], from[2]};
    cell[axis] += step;
    if (cell[axis] >= line->cells.lo[axis] && cell[axis] < line->cells.hi[axis])
        return LEAF;
    if (count == 1 || (!grid->periodic[axis] && (cell[axis] < 0 || cell[axis] >= count)))
        return OFF_GRID;
    cell[axis] += cell[axis] < 0 ? count : cell[axis] >= count ? -count : 0;
    const int child[3] = {2 * cell[0], 2 * cell[1], 2 * cell[2]};
    return mk_level_has(line->mesh, line->level, cell) &&
                   !mk_level_has(line->mesh, line->level + 1, child)
               ? LEAF
               : OTHER_LEVEL;
}

static stencil choose_stencil(const stretch *line, const int cell[3]) {
    const cell_kind below = kind_of(line, cell, -1), above = kind_of(line, cell, 1);
    for (cell_kind least = LEAF; least > OFF_GRID; least--) {
        if (below >= least && above >= least)
            return CENTRAL;
        if (above >= least && kind_of(line, cell, 2) >= least)
            return FORWARD;
        if (below >= least && kind_of(line, cell, -2) >= least)
            return BACKWARD;
    }
    return above != OFF_GRID ? FORWARD_PAIR : below != OFF_GRID ? BACKWARD_PAIR : FLAT;
}

/* A row of an end layer, and the rows up to REACH cells before and after it along the axis. */
typedef struct {
    const double *first[2 * REACH + 1];
    ptrdiff_t stride[2 * REACH + 1];
} row_bundle;

static row_bundle rows_around(const stretch *line, const int start[3], int across) {
    row_bundle rows;
    for (int n = 0; n <= 2 * REACH; n++) {
        int cell[3] = {start[0], start[1], start[2]};
        const int index = cell[line->axis] += n - REACH;
        const array_view *view = index < line->cells.lo[line->axis]    ? line->halo[0]
                                 : index >= line->cells.hi[line->axis] ? line->halo[1]
                                                                       : &line->values;
        rows.first[n] = view_cell(view, cell);
        rows.stride[n] = view->stride[across];
    }
    return rows;
}

static inline double value_at(const row_bundle *rows, int i, int step) {
    return rows->first[REACH + step][i * rows->stride[REACH + step]];
}

/* The change over two cells. */
static inline double rise_at(const row_bundle *rows, int i, stencil kind) {
    if (kind == FLAT)
        return 0;
    if (kind == CENTRAL)
        return value_at(rows, i, 1) - value_at(rows, i, -1);
    const int way = kind == FORWARD || kind == FORWARD_PAIR ? 1 : -1;
    const double own = value_at(rows, i, 0), near = value_at(rows, i, way) - own;
    if (kind == FORWARD_PAIR || kind == BACKWARD_PAIR)
        return way * 2 * near;
    return way * (4 * near - (value_at(rows, i, 2 * way) - own));
}

/* Adding 0 here and in the interior makes every zero positive, wherever the boxes meet. */
static void differentiate_end(const stretch *line, int side) {
    const box layer = box_side(line->cells, line->axis, side, 1);
    const int across = line->axis == 0 ? 1 : 0, length = box_extent(&layer, across);
    const box starts = box_side(layer, across, 0, 1);
    const bool uniform = line->mesh->levels == 1;
    const stencil first = choose_stencil(line, layer.lo); /* on a uniform grid, that of all */
#pragma omp parallel for schedule(static) if (box_count(&layer) > MK_RUN_LENGTH)                   \
    num_threads(line->threads)
    for (size_t row = 0; row < box_count(&starts); row++) {
        int cell[3];
        box_cell(&starts, row, cell);
        const row_bundle rows = rows_around(line, cell, across);
        double *out = view_cell(&line->out, cell);
        for (int i = 0; i < length; i++) {
            cell[across] = layer.lo[across] + i;
            const double rise = rise_at(&rows, i, uniform ? first : choose_stencil(line, cell));
            out[i * line->out.stride[across]] = (rise + 0.0) * line->half_inverse_spacing;
        }
    }
}

/* One flat loop over a whole patch. Its results at the ends of the leaves are replaced later. */
static void differentiate_inside(const stretch *line) {
    const ptrdiff_t step = line->values.stride[line->axis];
    const ptrdiff_t count = (ptrdiff_t)box_count(&line->values.cells);
    const double *restrict values = line->values.first;
    double *restrict out = line->out.first;
    const double factor = line->half_inverse_spacing;
#pragma omp parallel for simd schedule(static) num_threads(line->threads)
    for (ptrdiff_t i = step; i < count - step; i++)
        out[i] = (values[i + step] - values[i - step] + 0.0) * factor;
}

/* Two requests for each box of leaves, patch by patch. Layers off the grid are left unfilled. */
static void request_halos(const mk_mesh *mesh, int level, int axis, mk_requests *halos) {
    box_list leaves = {0};
    for (int n = mesh->first[level]; n < mesh->first[level + 1]; n++, leaves.count = 0) {
        const mk_patch *patch = &mesh->patches.items[n];
        mk_mesh_leaves(mesh, patch, &leaves);
        for (int i = 0; i < 2 * leaves.count; i++)
            LIST_ADD(*halos,
                     (mk_request){.rank = patch->rank,
                                  .cells = box_side(leaves.items[i / 2], axis, i % 2, -REACH)});
    }
    halos->failed = halos->failed || leaves.failed;
    free(leaves.items);
}

static mk_status diff_level(const mk_field *field, const mk_mesh *mesh, int level, int axis,
                            mk_field *result, mk_error *error) {
    mk_requests halos = {0};
    request_halos(mesh, level, axis, &halos);
    double *layers = mk_requests_allocate(&halos);
    const mk_status status = mk_cover(field, MK_AS_POINTS, level, &halos, error);
    stretch line = {.mesh = mesh, .level = level, .axis = axis, .threads = mk_field_threads(field)};
    line.half_inverse_spacing = 0.5 / mk_grid_spacing(&mesh->lattices[level].grid, axis);
    int next = 0;
    for (mk_field_part part = {0}; status == MK_OK && mk_field_next_part(field, &part);) {
        if (part.level != level)
            continue;
        line.values = mk_part_view(field, &part);
        line.out = mk_part_view(result, &part);
        differentiate_inside(&line);
        for (; next < halos.count; next += 2) {
            const mk_request *pair = &halos.items[next];
            line.cells = pair[0].cells; /* the leaves lie between their two halos */
            line.cells.lo[axis] = pair[0].cells.hi[axis];
            line.cells.hi[axis] = pair[1].cells.lo[axis];
            if (pair->rank != mk_parallel_rank())
                continue;
            if (!box_contains(&part.cells, &line.cells))
                break;
            line.halo[0] = &pair[0].view, line.halo[1] = &pair[1].view;
            differentiate_end(&line, 0);
            differentiate_end(&line, 1);
        }
    }
    free(layers);
    free(halos.items);
    return status;
}

mk_status mk_field_diff(const mk_field *field, int axis, mk_field **result, mk_error *error) {
    *result = NULL;
    mk_status status = mk_check_axis(mk_field_grid(field), axis, error);
    if (status != MK_OK)
        return status;
    const mk_mesh *mesh = mk_field_hold_mesh(field);
    status = mk_agree_on_memory(mesh != NULL, "a derivative", error);
    if (status == MK_OK)
        status = mk_parallel_agree(mk_field_create_like(field, result, error), error);
    if (status == MK_OK)
        mk_field_inherit(*result, mk_field_traits_of(field));
    for (int level = 0; level < mk_field_levels(field) && status == MK_OK; level++)
        status = diff_level(field, mesh, level, axis, *result, error);
    if (status == MK_OK)
        status = mk_field_average_down(*result, error);
    mk_mesh_release(mesh);
    return mk_field_keep_if(status, result);
}
