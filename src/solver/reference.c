#include "solver/reference.h"

#include <math.h>

/* Logarithms are summed as integers, exponents apart from mantissas. The mean is then the same on
   any split, and scales exactly with a power of two. */
#define QUANTUM 0x1p-28

typedef struct {
    int64_t exponents, mantissas;
    double last; /* most cells repeat their neighbour's value */
    int last_exponent;
    int64_t last_mantissa;
} log_sum;

static void add_log(log_sum *sum, double value) {
    if (value != sum->last) {
        sum->last = value;
        sum->last_mantissa = (int64_t)(log2(2 * frexp(value, &sum->last_exponent)) / QUANTUM);
    }
    sum->exponents += sum->last_exponent - 1;
    sum->mantissas += sum->last_mantissa;
}

static double geometric_mean(const log_sum *sum, double cells) {
    double parts[] = {(double)sum->exponents, (double)(sum->mantissas >> 28),
                      (double)(sum->mantissas & ((1 << 28) - 1))};
    mk_parallel_reduce(parts, 3, MK_REDUCE_SUM);
    const double whole = floor(parts[0] / cells);
    const double rest = (parts[0] - whole * cells) + (parts[1] + parts[2] * QUANTUM);
    return ldexp(exp2(rest / cells), (int)whole);
}

typedef struct {
    log_sum rho, p;
    double sound_speed;
} survey;

static void survey_cells(const kernel *k, const kernel_patch *patch, const double *values,
                         const box *cells, survey *found) {
    const box rows = box_side(*cells, 0, 0, 1);
    const int count = box_extent(cells, 0);
    double rho[ROW_PITCH], c[ROW_PITCH], gamma[ROW_PITCH];
    EACH_CELL (first, rows) {
        const double *row = values + layout_cell(&patch->state, first);
        k->measure(patch, row, count, (quantity){QUANTITY_RHO, 0}, rho);
        k->measure(patch, row, count, (quantity){QUANTITY_C, 0}, c);
        k->measure(patch, row, count, (quantity){QUANTITY_GAMMA, 0}, gamma);
        for (int i = 0; i < count; i++) {
            add_log(&found->rho, rho[i]);
            add_log(&found->p, rho[i] * c[i] * c[i] / gamma[i]); /* p + p_inf */
            found->sound_speed = c[i] > found->sound_speed ? c[i] : found->sound_speed;
        }
    }
}

static void add_sums(log_sum *total, const log_sum *part) {
    total->exponents += part->exponents;
    total->mantissas += part->mantissas;
}

reference_scales mk_measure_references(const solver_context *context, const hierarchy *h) {
    const mesh_level *level = h->levels[0];
    survey all = {.sound_speed = 0};
#pragma omp parallel for num_threads(level->threads)
    for (long index = 0; index < level->tile_count; index++) {
        const level_tile *tile = &level->tiles[index];
        survey found = {.rho.last = NAN, .p.last = NAN};
        survey_cells(context->kernel, &tile->patch->kernel, patch_state(level, tile->patch),
                     &tile->cells, &found);
#pragma omp critical(mk_survey)
        {
            add_sums(&all.rho, &found.rho);
            add_sums(&all.p, &found.p);
            all.sound_speed = fmax(all.sound_speed, found.sound_speed);
        }
    }
    const double cells = (double)mk_grid_count(&level->patches->kernel.grid);
    mk_parallel_reduce(&all.sound_speed, 1, MK_REDUCE_MAX);
    const double rho = geometric_mean(&all.rho, cells), p = geometric_mean(&all.p, cells);
    return (reference_scales){rho, p, all.sound_speed};
}
