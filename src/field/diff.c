/* Second-order derivatives of fields. */
#include "base/exchange.h"
#include "field/loops.h"

#include <stdlib.h>
#include <string.h>

enum { STENCIL = 3 };

/* The cells that one rank differentiates along an axis, and the layer beyond each end. */
typedef struct {
    const double *values;
    mk_layers layers;
    const double *halo[2]; /* [outer][inner]; NULL at an end of the grid */
    double half_inverse_spacing;
} stretch;

static double end_slope(const stretch *line, int side, int64_t outer, int64_t inner) {
    const mk_layers layers = line->layers;
    const int64_t inward = side == 0 ? layers.inner : -layers.inner;
    const int64_t layer = outer * layers.along + (side == 0 ? 0 : layers.along - 1);
    const double *end = line->values + layer * layers.inner + inner;
    double rise = 0;
    if (layers.along > 1 && line->halo[side])
        rise = end[inward] - line->halo[side][outer * layers.inner + inner];
    else if (layers.along == 2)
        rise = 2 * (end[inward] - end[0]);
    else if (layers.along > 2)
        rise = 4 * (end[inward] - end[0]) - (end[2 * inward] - end[0]);
    /* Adding 0 here and in the interior makes every zero positive, wherever the blocks meet. */
    return ((side == 0 ? rise : -rise) + 0.0) * line->half_inverse_spacing;
}

static void differentiate(const stretch *line, int threads, double *restrict out) {
    const mk_layers layers = line->layers;
    const int64_t slab = layers.along * layers.inner, count = layers.outer * slab;
    const double *restrict values = line->values;
    const double factor = line->half_inverse_spacing;
#pragma omp parallel num_threads(threads)
    {
        /* One flat loop, whose results at the ends of each line are then replaced. */
#pragma omp for simd schedule(static)
        for (int64_t i = layers.inner; i < count - layers.inner; i++)
            out[i] = (values[i + layers.inner] - values[i - layers.inner] + 0.0) * factor;
#pragma omp for schedule(static)
        for (int64_t outer = 0; outer < layers.outer; outer++) {
            for (int64_t inner = 0; inner < layers.inner; inner++) {
                out[outer * slab + inner] = end_slope(line, 0, outer, inner);
                out[(outer + 1) * slab - layers.inner + inner] = end_slope(line, 1, outer, inner);
            }
        }
    }
}

static void copy_end_layer(const stretch *line, int side, double *face) {
    const mk_layers layers = line->layers;
    const int64_t layer = side == 0 ? 0 : layers.along - 1;
    for (int64_t outer = 0; outer < layers.outer; outer++)
        memcpy(face + outer * layers.inner,
               line->values + (outer * layers.along + layer) * layers.inner,
               (size_t)layers.inner * sizeof *face);
}

/* `block` is this rank's, or the whole grid as one rank would hold it. */
static mk_status diff_block(const mk_field *field, const mk_block *block, int axis,
                            const double *values, double *out, mk_error *error) {
    const mk_grid *grid = mk_field_grid(field);
    stretch line = {values, mk_layers_of(block, axis), {0}, 0.5 / mk_grid_spacing(grid, axis)};
    const size_t face = (size_t)(line.layers.outer * line.layers.inner);
    double *faces = malloc((4 * face + 1) * sizeof *faces);
    const mk_status status = mk_agree_on_memory(faces != NULL, "a derivative", error);
    if (status == MK_OK) {
        const bool is_split = block->ranks[axis] > 1;
        mk_message messages[4];
        int count = 0;
        /* Both neighbours can be one rank, whose low layer, sent first, is this one's high halo. */
        for (int side = 0; side < 2; side++) {
            const int to = mk_block_neighbor(block, axis, side, grid->periodic[axis]);
            const int from = mk_block_neighbor(block, axis, 1 - side, grid->periodic[axis]);
            double *layer = faces + side * face, *halo = faces + (2 + side) * face;
            copy_end_layer(&line, side, layer);
            if (to >= 0)
                messages[count++] = (mk_message){to, true, layer, face};
            if (from >= 0) {
                messages[count++] = (mk_message){from, false, halo, face};
                line.halo[1 - side] = is_split ? halo : layer;
            }
        }
        if (is_split)
            mk_exchange(messages, count, NULL);
        differentiate(&line, mk_field_threads(field), out);
    }
    free(faces);
    return status;
}

/* For grids so small that some blocks are thinner than the stencil: every rank does all of it. */
static mk_status diff_gathered(const mk_field *field, int axis, mk_field *result, mk_error *error) {
    const mk_grid *grid = mk_field_grid(field);
    const mk_block whole = mk_grid_block_of(grid, 0, 1), *block = mk_field_block(field);
    const size_t count = (size_t)mk_grid_count(grid);
    double *values = calloc(2 * count, sizeof *values);
    mk_status status = mk_agree_on_memory(values != NULL, "a derivative", error);
    if (status == MK_OK)
        status = mk_field_gather(field, whole.offset, whole.cells, values, error);
    if (status == MK_OK)
        status = diff_block(field, &whole, axis, values, values + count, error);
    for (int64_t row = 0; status == MK_OK && row < (int64_t)block->cells[1] * block->cells[2];
         row++) {
        const int start[3] = {block->offset[0], block->offset[1] + (int)(row % block->cells[1]),
                              block->offset[2] + (int)(row / block->cells[1])};
        memcpy(mk_field_data(result) + row * block->cells[0],
               values + count + mk_box_position(whole.offset, whole.cells, start),
               (size_t)block->cells[0] * sizeof *values);
    }
    free(values);
    return status;
}

mk_status mk_field_diff(const mk_field *field, int axis, mk_field **result, mk_error *error) {
    const mk_grid *grid = mk_field_grid(field);
    const mk_block *block = mk_field_block(field);
    *result = NULL;
    mk_status status = mk_check_axis(grid, axis, error);
    if (status == MK_OK)
        status = mk_field_create_everywhere(grid, result, error);
    if (status != MK_OK)
        return status;
    mk_field_inherit(*result, mk_field_traits_of(field));
    if (block->ranks[axis] > 1 && grid->cells[axis] / block->ranks[axis] < STENCIL)
        status = diff_gathered(field, axis, *result, error);
    else
        status =
            diff_block(field, block, axis, mk_field_values(field), mk_field_data(*result), error);
    return mk_field_keep_if(status, result);
}
