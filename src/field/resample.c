/* Moves a field to another grid. A new cell takes the mean of the old cells over a window as wide
   as the larger of the two, which is linear interpolation when refining and conservative averaging
   when coarsening. An axisymmetric field is revolved onto a 3D grid. */
#include "field/resample.h"

#include "field/cover.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int cell; /* in the old grid at first, and then in the selection */
    double weight;
} tap;

/* The old cells that make up each new one along an axis. A weight of 0 ends a list. */
typedef struct {
    size_t stride;
    size_t lists; /* one for each new cell along the axis; in revolving, for each row along x */
    tap *taps;
} axis_plan;

/* The window's width, in old cells. */
static double window_width(const mk_grid *from, const mk_grid *to, int axis) {
    const double ratio = mk_grid_spacing(to, axis) / mk_grid_spacing(from, axis);
    return fmin(fmax(ratio, 1), mk_grid_cells(from, axis));
}

static void find_taps(const mk_grid *from, const mk_grid *to, int axis, int index, tap *taps) {
    const int64_t cells = mk_grid_cells(from, axis);
    if (cells == 1 || (from->cells[axis] == to->cells[axis] && from->lo[axis] == to->lo[axis] &&
                       from->hi[axis] == to->hi[axis])) {
        *taps = (tap){cells == 1 ? 0 : index, 1};
        return;
    }
    const double width = window_width(from, to, axis);
    const double center =
        (mk_grid_center(to, axis, index) - from->lo[axis]) / mk_grid_spacing(from, axis);
    const double start = from->periodic[axis]
                             ? fmod(center - width / 2, (double)cells)
                             : fmin(fmax(center - width / 2, -width), (double)cells);
    for (int64_t cell = (int64_t)floor(start); (double)cell < start + width; cell++) {
        const double overlap = fmin((double)cell + 1, start + width) - fmax((double)cell, start);
        const int64_t clamped = cell < 0 ? 0 : cell < cells ? cell : cells - 1;
        if (overlap > 1e-10) /* less is rounding in the positions of faces that coincide */
            *taps++ = (tap){(int)(from->periodic[axis] ? (cell + cells) % cells : clamped),
                            overlap / width};
    }
}

/* Rings that are averaged into a wider one count by their volumes. */
static void weigh_by_radius(const mk_grid *from, tap *taps) {
    double total = 0;
    for (tap *ring = taps; ring->weight > 0; ring++) {
        ring->weight *= mk_grid_center(from, 1, ring->cell);
        total += ring->weight;
    }
    for (tap *ring = taps; ring->weight > 0; ring++)
        ring->weight /= total;
}

/* Where a radius lies among the centres of the rings, counted from the first. */
static double ring_place(const mk_grid *from, double radius) {
    const double place = (radius - from->lo[1]) / mk_grid_spacing(from, 1) - 0.5;
    return fmin(fmax(place, 0), from->cells[1] - 1);
}

static double cross_section_diagonal(const mk_grid *grid) {
    return hypot(mk_grid_spacing(grid, 1), mk_grid_spacing(grid, 2));
}

/* The rings that make up the row (j, k) of a 3D grid: the mean of linear interpolations at points
   that are spread over the row's cross-section, about one for each ring. `taps` starts as zeros. */
static void find_ring_taps(const mk_grid *from, const mk_grid *to, int j, int k, tap *taps) {
    enum { MOST_POINTS = 64 };
    const double dy = mk_grid_spacing(to, 1), dz = mk_grid_spacing(to, 2);
    /* Mirror images go through the same arithmetic, and so get the same bits. */
    const double y = fabs(mk_grid_center(to, 1, j)), z = fabs(mk_grid_center(to, 2, k));
    const int ny = (int)fmin(fmax(ceil(dy / mk_grid_spacing(from, 1) - 1e-9), 1), MOST_POINTS);
    const int nz = (int)fmin(fmax(ceil(dz / mk_grid_spacing(from, 1) - 1e-9), 1), MOST_POINTS);
    const int first = (int)ring_place(from, hypot(y, z) - cross_section_diagonal(to) / 2);
    int end = 0;
    for (int a = 0; a < ny; a++) {
        for (int b = 0; b < nz; b++) {
            const double radius =
                hypot(y + ((a + 0.5) / ny - 0.5) * dy, z + ((b + 0.5) / nz - 0.5) * dz);
            const double place = fmax(ring_place(from, radius) - first, 0);
            const int below = (int)place;
            taps[below].weight += 1 - (place - below);
            taps[below + 1].weight += place - below;
            end = below + 2 > end ? below + 2 : end;
        }
    }
    for (int ring = 0, kept = 0; ring < end; ring++) {
        const double weight = taps[ring].weight;
        taps[ring].weight = 0;
        if (weight > 0)
            taps[kept++] = (tap){first + ring, weight / (ny * nz)};
    }
}

static bool revolves(const mk_grid *from, const mk_grid *to) {
    return from->geometry == MK_AXISYMMETRIC && to->dimension == 3;
}

/* Lists the old cells that the taps use, and renumbers the taps to match. */
static bool select_cells(tap *taps, size_t tap_count, int cells, int *count, int **index) {
    int *slot = calloc((size_t)cells, sizeof *slot);
    *index = malloc((size_t)cells * sizeof **index);
    if (!slot || !*index) {
        free(slot);
        return false;
    }
    for (size_t i = 0; i < tap_count; i++)
        if (taps[i].weight > 0)
            slot[taps[i].cell] = 1;
    for (int cell = 0; cell < cells; cell++) {
        if (slot[cell]) {
            slot[cell] = *count;
            (*index)[(*count)++] = cell;
        }
    }
    for (size_t i = 0; i < tap_count; i++)
        taps[i].cell = slot[taps[i].cell];
    free(slot);
    return true;
}

static bool plan_axis(const mk_grid *from, const mk_field *result, int axis, axis_plan *plan,
                      mk_selection *selection) {
    const mk_grid *to = mk_field_grid(result);
    const mk_block *block = mk_field_block(result);
    const bool by_rows = axis == 1 && revolves(from, to);
    const double width =
        by_rows ? fmin(cross_section_diagonal(to) / mk_grid_spacing(from, 1), from->cells[1])
                : window_width(from, to, axis);
    const bool merges_rings = axis == 1 && from->geometry == MK_AXISYMMETRIC &&
                              to->geometry == MK_AXISYMMETRIC && width > 1 + 1e-9;
    plan->stride = (size_t)ceil(width) + 4;
    plan->lists = (size_t)block->cells[axis] * (size_t)(by_rows ? block->cells[2] : 1);
    const size_t tap_count = plan->stride * plan->lists;
    plan->taps = calloc(tap_count + 1, sizeof *plan->taps);
    if (!plan->taps)
        return false;
    for (size_t list = 0; list < plan->lists; list++) {
        const size_t cells = (size_t)block->cells[axis];
        const int index = block->offset[axis] + (int)(list % cells);
        tap *taps = plan->taps + list * plan->stride;
        if (by_rows)
            find_ring_taps(from, to, index, block->offset[2] + (int)(list / cells), taps);
        else
            find_taps(from, to, axis, index, taps);
        if (merges_rings)
            weigh_by_radius(from, taps);
    }
    return select_cells(plan->taps, tap_count, mk_grid_cells(from, axis), &selection->count[axis],
                        &selection->index[axis]);
}

/* Sums differences from the first cell, so that a uniform field stays uniform to the bit. */
static double blend(const tap *xs, const tap *ys, const tap *zs, const int count[3],
                    const double *values) {
    const double base = values[((int64_t)zs->cell * count[1] + ys->cell) * count[0] + xs->cell];
    double change = 0;
    for (const tap *z = zs; z->weight > 0; z++) {
        for (const tap *y = ys; y->weight > 0; y++) {
            const double *row = values + ((int64_t)z->cell * count[1] + y->cell) * count[0];
            for (const tap *x = xs; x->weight > 0; x++)
                if (row[x->cell] != base)
                    change += z->weight * y->weight * x->weight * (row[x->cell] - base);
        }
    }
    return change == 0 ? base : base + change;
}

static void blend_block(const axis_plan plans[3], const int count[3], const double *values,
                        mk_field *result) {
    const mk_block *block = mk_field_block(result);
    const size_t nx = (size_t)block->cells[0], ny = (size_t)block->cells[1];
    const size_t rows = ny * (size_t)block->cells[2];
    double *out = mk_field_data(result);
#pragma omp parallel for schedule(static) num_threads(mk_field_threads(result))
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < nx; i++)
            out[row * nx + i] = blend(plans[0].taps + i * plans[0].stride,
                                      plans[1].taps + row % plans[1].lists * plans[1].stride,
                                      plans[2].taps + row / ny * plans[2].stride, count, values);
}

static mk_status resample(const mk_grid *from, mk_fetch_fn fetch, const void *source,
                          const mk_grid *to, const mk_field_traits traits[2], mk_field **result,
                          mk_error *error) {
    *result = NULL;
    if (to->dimension < from->dimension)
        return mk_fail(error, MK_INVALID, "a %dD field cannot be resampled to a %dD grid",
                       from->dimension, to->dimension);
    mk_status status = mk_field_create_everywhere(to, result, error);
    if (status != MK_OK)
        return status;
    mk_field_inherit(*result, traits[0]);
    mk_field_inherit(*result, traits[1]);
    axis_plan plans[3] = {0};
    mk_selection selection = {0};
    bool planned = true;
    size_t count = 1;
    for (int axis = 0; axis < 3 && planned; axis++) {
        planned = plan_axis(from, *result, axis, &plans[axis], &selection);
        count *= (size_t)selection.count[axis];
    }
    double *values = planned ? calloc(count + 1, sizeof *values) : NULL;
    status = mk_agree_on_memory(values != NULL, "resampling a field", error);
    if (status == MK_OK)
        status = mk_parallel_agree(fetch(source, &selection, values, error), error);
    if (status == MK_OK)
        blend_block(plans, selection.count, values, *result);
    for (int axis = 0; axis < 3; axis++) {
        free(plans[axis].taps);
        free(selection.index[axis]);
    }
    free(values);
    return mk_field_keep_if(status, result);
}

mk_status mk_resample(const mk_grid *from, mk_fetch_fn fetch, const void *source, const mk_grid *to,
                      mk_field **result, mk_error *error) {
    return resample(from, fetch, source, to, (mk_field_traits[2]){{0}}, result, error);
}

static void pick_from(const array_view *held, const mk_selection *selection, double *values) {
    int first[3] = {0}, end[3] = {0};
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < selection->count[axis]; i++) {
            first[axis] += selection->index[axis][i] < held->cells.lo[axis];
            end[axis] += selection->index[axis][i] < held->cells.hi[axis];
        }
    }
    for (int k = first[2]; k < end[2]; k++) {
        for (int j = first[1]; j < end[1]; j++) {
            double *row = values + ((int64_t)k * selection->count[1] + j) * selection->count[0];
            for (int i = first[0]; i < end[0]; i++) {
                const int index[3] = {selection->index[0][i], selection->index[1][j],
                                      selection->index[2][k]};
                row[i] = *view_cell(held, index);
            }
        }
    }
}

/* A field as it is on the uniform grid of one level. */
typedef struct {
    const mk_field *field;
    int level;
} field_source;

/* Each rank asks for the smallest box around its selection. */
static mk_status fetch_from_mesh(const field_source *source, const mk_selection *selection,
                                 double *values, mk_error *error) {
    const int *count = selection->count;
    box own = {{0}, {0}};
    for (int axis = 0; axis < 3 && count[0] > 0 && count[1] > 0 && count[2] > 0; axis++) {
        own.lo[axis] = selection->index[axis][0];
        own.hi[axis] = selection->index[axis][count[axis] - 1] + 1;
    }
    const array_view view = packed_view(malloc((box_count(&own) + 1) * sizeof *values), own);
    mk_requests requests = {.failed = !view.first};
    for (int rank = 0; rank < mk_parallel_size(); rank++) {
        box cells = own;
        mk_parallel_broadcast(&cells, sizeof cells, rank);
        if (box_count(&cells) > 0)
            LIST_ADD(requests, (mk_request){rank, cells, view});
    }
    const mk_status status = mk_cover(source->field, MK_AS_MEANS, source->level, &requests, error);
    if (status == MK_OK)
        pick_from(&view, selection, values);
    free(requests.items);
    free(view.first);
    return status;
}

/* The ranks show their blocks in turn, so that none holds more than one of another's. */
static mk_status fetch_from_field(const void *source, const mk_selection *selection, double *values,
                                  mk_error *error) {
    const mk_field *field = ((const field_source *)source)->field;
    if (mk_field_mesh(field))
        return fetch_from_mesh(source, selection, values, error);
    const int ranks = mk_parallel_size();
    if (ranks == 1) {
        const array_view all =
            packed_view((double *)mk_field_values(field), grid_box(mk_field_grid(field)));
        pick_from(&all, selection, values);
        return MK_OK;
    }
    mk_status status = MK_OK;
    for (int rank = 0; rank < ranks && status == MK_OK; rank++) {
        const mk_block block = mk_grid_block_of(mk_field_grid(field), rank, ranks);
        const size_t bytes = (size_t)mk_block_count(&block) * sizeof *values;
        double *shown = malloc(bytes + sizeof *shown);
        status = mk_agree_on_memory(shown != NULL, "resampling a field", error);
        if (status == MK_OK) {
            if (rank == mk_parallel_rank())
                memcpy(shown, mk_field_values(field), bytes);
            mk_parallel_broadcast(shown, bytes, rank);
            const array_view view = packed_view(shown, mk_box_at(block.offset, block.cells));
            pick_from(&view, selection, values);
        }
        free(shown);
    }
    return status;
}

int mk_profile_axis(const mk_field *field) {
    const mk_along along = mk_field_traits_of(field).along;
    return along == MK_ALONG_Z ? 2 : along == MK_ALONG_Y || along == MK_ALONG_RADIUS;
}

/* A profile's grid turned to its own axis, with one cell along the axes before that. */
static mk_grid turned_grid(const mk_field *profile, const mk_grid *line) {
    const int axis = mk_profile_axis(profile);
    mk_grid turned = {.dimension = axis + 1, .cells = {1, 1, 1}, .hi = {1, 1, 1}};
    turned.cells[axis] = line->cells[0];
    turned.lo[axis] = line->lo[0];
    turned.hi[axis] = line->hi[0];
    turned.periodic[axis] = line->periodic[0];
    if (mk_field_traits_of(profile).along == MK_ALONG_RADIUS && line->lo[0] >= 0)
        turned.geometry = MK_AXISYMMETRIC;
    return turned;
}

static mk_status fetch_from_profile(const void *source, const mk_selection *selection,
                                    double *values, mk_error *error) {
    const int axis = mk_profile_axis(((const field_source *)source)->field),
              *count = selection->count;
    int only = 0;
    const mk_selection on_line = {{count[0] * count[1] * count[2], 1, 1},
                                  {selection->index[axis], &only, &only}};
    return fetch_from_field(source, &on_line, values, error);
}

/* The coarsest level whose cells are no larger than those of `to`, or else the finest. */
static int level_for(const mk_field *field, const mk_grid *to) {
    const mk_grid *from = mk_field_grid(field);
    int level = 0;
    for (int axis = 0; axis < to->dimension; axis++) {
        const int own = axis == 2 && revolves(from, to) ? 1 : axis;
        const double ratio = mk_grid_spacing(from, own) / mk_grid_spacing(to, axis);
        while (own < from->dimension && level < mk_field_levels(field) - 1 &&
               ratio > (1 << level) * (1 + 1e-9))
            level++;
    }
    return level;
}

mk_status mk_resample_field(const mk_field *field, const mk_grid *grid, mk_field_traits traits,
                            mk_field **result, mk_error *error) {
    *result = NULL;
    mk_status status = mk_grid_check(grid, error);
    if (status != MK_OK)
        return status;
    const mk_field_traits both[2] = {mk_field_traits_of(field), traits};
    const int axis = mk_profile_axis(field);
    const bool turns = axis > 0 && axis < grid->dimension;
    const field_source source = {field,
                                 turns ? mk_field_levels(field) - 1 : level_for(field, grid)};
    const mk_grid from = mk_grid_refined(mk_field_grid(field), source.level);
    if (turns) {
        const mk_grid turned = turned_grid(field, &from);
        return resample(&turned, fetch_from_profile, &source, grid, both, result, error);
    }
    if (!mk_field_mesh(field) || !mk_grid_equal(&from, grid))
        return resample(&from, fetch_from_field, &source, grid, both, result, error);
    status = mk_field_create_everywhere(grid, result, error);
    if (status != MK_OK)
        return status;
    mk_field_inherit(*result, both[0]);
    mk_field_inherit(*result, both[1]);
    return mk_field_keep_if(mk_cover_patches(field, source.level, *result, 0, error), result);
}

mk_status mk_field_resample(const mk_field *field, const mk_grid *grid, mk_field **result,
                            mk_error *error) {
    return mk_resample_field(field, grid, (mk_field_traits){0}, result, error);
}
