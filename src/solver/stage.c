/* One Runge-Kutta stage over all tiles, with the first-order fallback. */
#include "solver/boundary.h"

#include <math.h>
#include <omp.h>

typedef enum { ALL_TILES, INNER_TILES, OUTER_TILES } tile_choice;

typedef struct {
    mk_simulation *sim;
    const stage_plan *plan;
    stage_job job;
    bool skips_quiet;
    atomic_long cells_skipped;
} stage;

/* Computes `cells`: all of the tile that is not yet written. */
static void compute_tile(stage *s, long index, const box *tile, const box *cells) {
    mk_simulation *sim = s->sim;
    sim->results[index] = sim->kernel->run(&sim->model, &s->job, NULL, cells,
                                           thread_scratch(sim, omp_get_thread_num()));
    s->plan->output->uniform[index] =
        sim->config.skip_quiet ? mk_uniform_part(&sim->model.state, s->job.output, tile) : (box){0};
}

/* Counts cells that were skipped, and returns their rate. */
static double note_skipped(stage *s, const box *cells) {
    atomic_fetch_add_explicit(&s->cells_skipped, (long)box_count(cells), memory_order_relaxed);
    const int *lo = cells->lo;
    const box one_cell = {{lo[0], lo[1], lo[2]}, {lo[0] + 1, lo[1] + 1, lo[2] + 1}};
    return s->job.is_last ? s->sim->kernel->rate(&s->sim->model, s->job.output, &one_cell) : 0;
}

static void advance_tile(stage *s, long index, const box *tile) {
    mk_simulation *sim = s->sim;
    if (s->skips_quiet && mk_skip_tile(sim, s->plan, index, tile)) {
        s->plan->output->uniform[index] = *tile;
        sim->results[index] = (tile_result){.rate = note_skipped(s, tile)};
        return;
    }
    box cells = *tile, margin, largest = {0};
    double rate = 0;
    for (int d = sim->model.state.dimension - 1; d >= 0 && s->skips_quiet; d--)
        for (int side = 0; side < 2; side++) {
            if (!mk_skip_margin(sim, s->plan, index, d, side == 1, &cells, &margin))
                continue;
            rate = fmax(rate, note_skipped(s, &margin));
            if (box_count(&margin) > box_count(&largest))
                largest = margin;
        }
    compute_tile(s, index, tile, &cells);
    if (box_count(&s->plan->output->uniform[index]) == 0)
        s->plan->output->uniform[index] = largest;
    sim->results[index].rate = fmax(sim->results[index].rate, rate);
}

/* False when no tile of that kind is left. */
static bool advance_next(stage *s, tile_choice choice) {
    mk_simulation *sim = s->sim;
    for (;;) {
        const long index =
            mk_runs_next(&sim->tiles, sim->runs[choice == OUTER_TILES], omp_get_thread_num());
        if (index < 0)
            return false;
        const box tile = mk_tile(&sim->tiles, index);
        if (choice == ALL_TILES ||
            mk_tile_is_outer(&sim->model.state, &tile) == (choice == OUTER_TILES)) {
            advance_tile(s, index, &tile);
            return true;
        }
    }
}

static void advance_all(stage *s, tile_choice choice) {
    while (advance_next(s, choice)) {
    }
}

static bool advance_while_waiting(void *user) {
    stage *s = user;
    const double start = omp_get_wtime();
    const bool more = advance_next(s, INNER_TILES);
    s->sim->ghost_seconds -= omp_get_wtime() - start;
    return more;
}

static mk_status fill_ghosts(stage *s, bool overlaps, mk_error *error) {
    const double start = omp_get_wtime();
    const ghost_job job = {s->plan->input->values, s->plan->time, s->job.gravity,
                           overlaps ? advance_while_waiting : NULL, s};
    const mk_status status = mk_fill_ghosts(s->sim, &job, error);
    s->sim->ghost_seconds += omp_get_wtime() - start;
    return status;
}

/* Callbacks and messages belong to the calling thread, so meanwhile the others take the tiles that
   need no ghost cell. */
static mk_status first_pass(stage *s, mk_error *error) {
    mk_simulation *sim = s->sim;
    const bool is_compact = s->job.compression != NULL;
    const bool overlaps = !is_compact && (mk_parallel_size() > 1 || mk_boundary_has_function(sim));
    mk_status status = overlaps ? MK_OK : fill_ghosts(s, false, error);
    if (is_compact)
        mk_compact_compression(sim, s->job.input);
    mk_runs_reset(&sim->tiles, sim->runs[0]);
    mk_runs_reset(&sim->tiles, sim->runs[1]);
#pragma omp parallel num_threads(sim->tiles.threads)
    {
        if (overlaps) {
            if (omp_get_thread_num() == 0)
                status = fill_ghosts(s, true, error);
            advance_all(s, INNER_TILES);
#pragma omp barrier
        }
        advance_all(s, overlaps ? OUTER_TILES : ALL_TILES);
    }
    return status;
}

static bool borders_stamp(const mk_simulation *sim, const box *tile, double stamp) {
    const layout *l = &sim->model.scalar;
    for (int d = 0; d < l->dimension; d++)
        for (int side = 0; side < 2; side++) {
            box layer = *tile;
            layer.lo[d] = side == 0 ? tile->lo[d] - 1 : tile->hi[d];
            layer.hi[d] = layer.lo[d] + 1;
            int cell[3] = {layer.lo[0], layer.lo[1], layer.lo[2]};
            do
                if (sim->marks[layout_cell(l, cell)] == stamp)
                    return true;
            while (box_next(&layer, cell));
        }
    return false;
}

/* Redoes only the tiles that share a face with a cell marked in the pass before. */
static void fallback_pass(stage *s) {
    mk_simulation *sim = s->sim;
    mk_share_scalar_halos(sim, sim->marks);
    const double last_pass = s->job.pass;
    s->job.pass = ++sim->pass;
#pragma omp parallel for schedule(dynamic) num_threads(sim->tiles.threads)
    for (long index = 0; index < sim->tiles.count; index++) {
        const box tile = mk_tile(&sim->tiles, index);
        if (sim->results[index].fresh_marks > 0 || borders_stamp(sim, &tile, last_pass))
            compute_tile(s, index, &tile, &tile);
    }
}

enum { ERRORS, FRESH_MARKS, STUCK, FACE_FALLBACKS, FAST_INFLOWS, COUNTS };

static void count_up(const mk_simulation *sim, mk_status status, double counts[COUNTS]) {
    counts[ERRORS] = status != MK_OK;
    counts[FRESH_MARKS] = counts[STUCK] = counts[FACE_FALLBACKS] = 0;
    for (const tile_result *r = sim->results; r < sim->results + sim->tiles.count; r++) {
        counts[FRESH_MARKS] += r->fresh_marks;
        counts[STUCK] += r->stuck;
        counts[FACE_FALLBACKS] += r->face_fallbacks;
    }
    mk_parallel_reduce(counts, COUNTS, MK_REDUCE_SUM);
}

static double largest_rate(const mk_simulation *sim) {
    double rate = 0;
    for (long index = 0; index < sim->tiles.count; index++)
        rate = fmax(rate, sim->results[index].rate);
    mk_parallel_reduce(&rate, 1, MK_REDUCE_MAX);
    return rate;
}

mk_status mk_stage_run(mk_simulation *sim, const stage_plan *plan, stage_outcome *outcome,
                       mk_error *error) {
    sim->pass++;
    stage s = {sim, plan,
               .job = {.input = plan->input->values,
                       .start = sim->state.values,
                       .output = plan->output->values,
                       .dt = plan->dt,
                       .blend = plan->blend,
                       .is_last = plan->is_last,
                       .source = sim->source,
                       .compression = sim->model.senses_shocks ? sim->compression : NULL,
                       .walls = sim->walls,
                       .marks = sim->marks,
                       .first_pass = sim->pass,
                       .pass = sim->pass}};
    mk_status status = mk_gravity_at(sim, plan->time, s.job.gravity, error);
    if (status == MK_OK && sim->source)
        status = mk_source_evaluate(sim, s.job.input, plan->time, error);
    if (sim->source || sim->config.gravity_function)
        status = mk_parallel_agree(status, error);
    if (status != MK_OK)
        return status;
    s.skips_quiet = sim->config.skip_quiet && !sim->source && !has_gravity(&s.job);

    double counts[COUNTS];
    status = first_pass(&s, error);
    counts[FAST_INFLOWS] = status == MK_OK && mk_inflow_is_faster(sim, s.job.input);
    count_up(sim, status, counts);
    if (counts[ERRORS] > 0)
        return mk_parallel_agree(status, error);
    outcome->outside_rate = fmax(mk_gravity_rate(sim, s.job.gravity),
                                 counts[FAST_INFLOWS] > 0 ? mk_inflow_rate(sim, s.job.input) : 0);
    while (counts[FRESH_MARKS] > 0 && counts[STUCK] == 0 && sim->config.scheme.fallback) {
        outcome->cell_fallbacks += (int64_t)counts[FRESH_MARKS];
        fallback_pass(&s);
        count_up(sim, MK_OK, counts);
    }
    outcome->face_fallbacks += (int64_t)counts[FACE_FALLBACKS];
    outcome->rate = plan->is_last ? largest_rate(sim) : 0;
    outcome->failed = counts[FRESH_MARKS] + counts[STUCK] > 0 || !isfinite(outcome->rate);
    sim->cells_updated += (double)mk_block_count(&sim->block);
    sim->cells_skipped += (double)s.cells_skipped;
    return MK_OK;
}
