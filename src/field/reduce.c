/* Extremes, sums and profiles that do not depend on the order of the cells.

   A sum scales its terms by a power of two, so that the largest is near 1, and cuts each into three
   pieces on fixed, ever finer lattices. The lattices are coarse enough that adding up the pieces
   on one never rounds, so lanes, threads and ranks may add them in any order. What is cut off after
   the third piece is under 2^-90 of the largest term on a million cells, and 2^-60 on a billion. */
#include "field/loops.h"

#include <math.h>
#include <stdlib.h>

enum { FOLDS = 3, STRIP = 256 };

/* All members grow by taking maxima, so that one reduction serves them. */
typedef struct {
    double minus_lo, hi, has_nan;
} extent;

static const extent EMPTY = {-INFINITY, -INFINITY, 0};

static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline extent merged(extent a, extent b) {
    return (extent){larger(b.minus_lo, a.minus_lo), larger(b.hi, a.hi),
                    larger(b.has_nan, a.has_nan)};
}

static inline extent extent_of_value(double value) {
    return (extent){-value, value, isnan(value) ? 1.0 : 0.0};
}

static extent extent_of_run(const double *values, int64_t count) {
    enum { LANES = 32 };
    double lo[LANES], hi[LANES], bad[LANES];
    extent total = EMPTY;
    const int64_t whole = count - count % LANES;
    for (int64_t i = whole; i < count; i++)
        total = merged(total, extent_of_value(values[i]));
    if (whole == 0)
        return total;
    for (int lane = 0; lane < LANES; lane++)
        lo[lane] = hi[lane] = bad[lane] = values[lane];
    for (int64_t i = LANES; i < whole; i += LANES) {
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            const double value = values[i + lane];
            lo[lane] = lo[lane] < value ? lo[lane] : value;
            hi[lane] = hi[lane] > value ? hi[lane] : value;
            bad[lane] = fabs(bad[lane]) + fabs(value); /* may overflow, but is NaN only from NaN */
        }
    }
    for (int lane = 0; lane < LANES; lane++)
        total = merged(total, (extent){-lo[lane], hi[lane], isnan(bad[lane]) ? 1.0 : 0.0});
    return total;
}

static void share_extents(extent *extents, size_t count) {
    mk_parallel_reduce((double *)extents, 3 * count, MK_REDUCE_MAX);
}

static extent extent_of_field(const mk_field *field) {
    const double *values = mk_field_values(field);
    const int64_t count = mk_block_count(mk_field_block(field));
    extent total = EMPTY;
#pragma omp parallel num_threads(mk_field_threads(field))
    {
        extent mine = EMPTY;
#pragma omp for schedule(static) nowait
        for (int64_t start = 0; start < count; start += MK_RUN_LENGTH)
            mine = merged(mine, extent_of_run(values + start, mk_run_length(start, count)));
#pragma omp critical(mk_field_extent)
        total = merged(total, mine);
    }
    share_extents(&total, 1);
    return total;
}

/* Both give +0 for either zero, since which of the two comes first depends on the split. */
double mk_field_min(const mk_field *field) {
    const extent range = extent_of_field(field);
    return range.has_nan > 0 ? NAN : 0.0 - range.minus_lo;
}

double mk_field_max(const mk_field *field) {
    const extent range = extent_of_field(field);
    return range.has_nan > 0 ? NAN : range.hi + 0.0;
}

/* Adding and subtracting rounder[fold] rounds a number to that fold's lattice. */
typedef struct {
    double rounder[FOLDS];
} lattices;

static lattices lattices_for(int64_t terms) {
    const int headroom = ilogb((double)terms) + 1;
    lattices result;
    int bound = 2; /* the terms are below 2^bound */
    for (int fold = 0; fold < FOLDS; fold++) {
        result.rounder[fold] = ldexp(1.5, bound + headroom);
        bound += headroom - 52;
    }
    return result;
}

static bool is_finite(extent range) {
    return range.has_nan == 0 && isfinite(range.minus_lo) && isfinite(range.hi);
}

static double scale_for(extent range) {
    const double largest = larger(range.minus_lo, range.hi);
    return is_finite(range) && largest > 0 ? ldexp(1, -(int)fmax(logb(largest) - 1, -1000)) : 1;
}

static inline double cut_piece(double *term, double rounder) {
    const double piece = (*term + rounder) - rounder;
    *term -= piece;
    return piece;
}

static void add_run(const double *values, int64_t count, double scale, double weight, lattices cuts,
                    double sums[FOLDS]) {
    double coarse = 0, middle = 0, fine = 0;
    const double first = cuts.rounder[0], second = cuts.rounder[1], third = cuts.rounder[2];
#pragma omp simd reduction(+ : coarse, middle, fine)
    for (int64_t i = 0; i < count; i++) {
        const double term = values[i] * scale * weight;
        const double piece = (term + first) - first, rest = term - piece;
        const double next = (rest + second) - second;
        coarse += piece;
        middle += next;
        fine += (rest - next + third) - third;
    }
    sums[0] += coarse;
    sums[1] += middle;
    sums[2] += fine;
}

/* The sum, divided by `divisor` before the scale is undone so that a mean cannot overflow. */
static double finish_sum(const double sums[FOLDS], extent range, double divisor) {
    if (!is_finite(range))
        return range.has_nan > 0 ? NAN : range.hi - range.minus_lo;
    return (sums[0] + sums[1] + sums[2]) / divisor / scale_for(range);
}

/* The volume of a cell in this rank's row `row`, relative to one at the largest radius. */
static double row_weight(const mk_field *field, int64_t row) {
    const mk_grid *grid = mk_field_grid(field);
    if (grid->geometry != MK_AXISYMMETRIC)
        return 1;
    return mk_grid_center(grid, 1, mk_field_block(field)->offset[1] + (int)row) / grid->hi[1];
}

static double mean_weight(const mk_grid *grid) {
    return grid->geometry == MK_AXISYMMETRIC ? 0.5 * (grid->lo[1] + grid->hi[1]) / grid->hi[1] : 1;
}

static double sum_of_field(const mk_field *field, bool by_volume, double divisor) {
    const mk_grid *grid = mk_field_grid(field);
    const double *values = mk_field_values(field);
    const int64_t count = mk_block_count(mk_field_block(field));
    const bool by_rows = by_volume && grid->geometry == MK_AXISYMMETRIC && count > 0;
    const int64_t run = by_rows ? mk_field_block(field)->cells[0] : MK_RUN_LENGTH;
    const extent range = extent_of_field(field);
    const double scale = scale_for(range);
    const lattices cuts = lattices_for(mk_grid_count(grid));
    double sums[FOLDS] = {0};
#pragma omp parallel for schedule(static) reduction(+ : sums) num_threads(mk_field_threads(field))
    for (int64_t start = 0; start < count; start += run)
        add_run(values + start, by_rows ? run : mk_run_length(start, count), scale,
                by_rows ? row_weight(field, start / run) : 1, cuts, sums);
    mk_parallel_reduce(sums, FOLDS, MK_REDUCE_SUM);
    return finish_sum(sums, range, divisor);
}

double mk_field_sum(const mk_field *field) {
    return sum_of_field(field, false, 1);
}

double mk_field_mean(const mk_field *field) {
    const mk_grid *grid = mk_field_grid(field);
    return sum_of_field(field, true, (double)mk_grid_count(grid) * mean_weight(grid));
}

double mk_field_integral(const mk_field *field) {
    const mk_grid *grid = mk_field_grid(field);
    double volume = grid->geometry == MK_AXISYMMETRIC ? 2 * M_PI * grid->hi[1] : 1;
    for (int axis = 0; axis < grid->dimension; axis++)
        volume *= grid->hi[axis] - grid->lo[axis];
    return sum_of_field(field, true, (double)mk_grid_count(grid)) * volume;
}

/* One entry of a profile for each cell along the axis, from this rank's first. */
typedef struct {
    const mk_field *field;
    mk_layers layers;
    lattices cuts;
    extent *ranges;
    double (*sums)[FOLDS];
} profile_task;

typedef void (*profile_pass)(const profile_task *task, int64_t first, int64_t count);

static void measure_entries(const profile_task *task, int64_t first, int64_t count) {
    const mk_layers layers = task->layers;
    for (int64_t outer = 0; outer < layers.outer; outer++) {
        const double *slab = mk_field_values(task->field) + outer * layers.along * layers.inner;
        for (int64_t i = first; i < first + count; i++) {
            const double *run = slab + i * layers.inner;
            task->ranges[i] =
                merged(task->ranges[i], layers.inner == 1 ? extent_of_value(*run)
                                                          : extent_of_run(run, layers.inner));
        }
    }
}

/* Along x, where neighbouring cells belong to different entries. */
static void add_columns(const profile_task *task, int64_t first, int64_t count) {
    double scale[STRIP];
    for (int64_t i = 0; i < count; i++)
        scale[i] = scale_for(task->ranges[first + i]);
    const lattices cuts = task->cuts;
    for (int64_t row = 0; row < task->layers.outer; row++) {
        const double *values = mk_field_values(task->field) + row * task->layers.along + first;
        const double weight = row_weight(task->field, row);
        for (int64_t i = 0; i < count; i++) {
            double term = values[i] * scale[i] * weight;
            for (int fold = 0; fold < FOLDS; fold++)
                task->sums[first + i][fold] += cut_piece(&term, cuts.rounder[fold]);
        }
    }
}

static void add_layers(const profile_task *task, int64_t first, int64_t count) {
    const mk_layers layers = task->layers;
    for (int64_t i = first; i < first + count; i++) {
        const double scale = scale_for(task->ranges[i]);
        for (int64_t outer = 0; outer < layers.outer; outer++)
            add_run(mk_field_values(task->field) + (outer * layers.along + i) * layers.inner,
                    layers.inner, scale, 1, task->cuts, task->sums[i]);
    }
}

static void run_pass(const profile_task *task, profile_pass pass) {
    const int64_t along = task->layers.along, strip = task->layers.inner == 1 ? STRIP : 1;
#pragma omp parallel for schedule(static) num_threads(mk_field_threads(task->field))
    for (int64_t first = 0; first < along; first += strip)
        pass(task, first, along - first < strip ? along - first : strip);
}

mk_status mk_field_profile(const mk_field *field, int axis, double *profile, mk_error *error) {
    const mk_grid *grid = mk_field_grid(field);
    mk_status status = mk_check_axis(grid, axis, error);
    if (status != MK_OK)
        return status;
    const size_t entries = (size_t)grid->cells[axis];
    const int64_t terms = mk_grid_count(grid) / grid->cells[axis];
    extent *ranges = malloc(entries * sizeof *ranges);
    double(*sums)[FOLDS] = calloc(entries, sizeof *sums);
    status = mk_agree_on_memory(ranges && sums, "a profile", error);
    if (status == MK_OK) {
        const mk_block *block = mk_field_block(field);
        const profile_task task = {field, mk_layers_of(block, axis), lattices_for(terms),
                                   ranges + block->offset[axis], sums + block->offset[axis]};
        for (size_t i = 0; i < entries; i++)
            ranges[i] = EMPTY;
        run_pass(&task, measure_entries);
        share_extents(ranges, entries);
        run_pass(&task, axis == 0 ? add_columns : add_layers);
        mk_parallel_reduce((double *)sums, FOLDS * entries, MK_REDUCE_SUM);
        const double divisor = (double)terms * (axis == 0 ? mean_weight(grid) : 1);
        for (size_t i = 0; i < entries; i++)
            profile[i] = finish_sum(sums[i], ranges[i], divisor);
    }
    free(ranges);
    free(sums);
    return status;
}
