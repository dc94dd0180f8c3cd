/* Making and destroying simulations. */
#include "solver/simulation.h"

#include "base/memory.h"
#include "solver/boundary.h"

#include <stdlib.h>

static void take_optional_arrays(mk_simulation *sim) {
    const mk_simulation_config *config = &sim->config;
    const layout *l = &sim->model.state;
    arena *memory = &sim->memory;
    const size_t number = sizeof(double), margins = (size_t)3 * ROW_MARGIN;
    if (config->source)
        sim->source = mk_arena_take(memory, l->size, number);
    if (mk_has_sponge(config)) {
        sim->sponge_target = mk_arena_take(memory, l->size, number);
        for (int d = 0; d < l->dimension; d++)
            sim->sponge_rate[d] = mk_arena_take(memory, (size_t)l->cells[d] + margins, number);
    }
    if (config->grid.geometry == MK_AXISYMMETRIC)
        sim->inverse_radius =
            mk_arena_take(memory, (size_t)l->cells[l->direction[1]] + margins, number);
    if (config->scheme.compact_gradients) {
        sim->compression = mk_arena_take(memory, sim->model.scalar.size, number);
        sim->compact_work = mk_arena_take(memory, mk_compact_work_size(sim), number);
    }
}

static void take_arrays(mk_simulation *sim) {
    arena *memory = &sim->memory;
    const size_t tiles = (size_t)sim->tiles.count, threads = (size_t)sim->tiles.threads;
    state_register *registers[] = {&sim->state, &sim->spare[0], &sim->spare[1]};
    for (int n = 0; n < 3; n++) {
        registers[n]->values = mk_arena_take(memory, sim->model.state.size, sizeof(double));
        registers[n]->uniform = mk_arena_take(memory, tiles, sizeof(box));
    }
    sim->results = mk_arena_take(memory, tiles, sizeof(tile_result));
    for (int n = 0; n < 2; n++)
        sim->runs[n] = mk_arena_take(memory, threads, sizeof(tile_run));
    sim->scratch = mk_arena_take(memory, threads, sim->scratch_bytes);
    sim->marks = mk_arena_take_sparse(memory, sim->model.scalar.size);
    mk_boundary_take_arrays(sim);
    take_optional_arrays(sim);
}

/* Everything but the arrays, of which it only counts the bytes. */
static mk_status plan(mk_simulation *sim, const mk_simulation_config *config, mk_error *error) {
    mk_status status = mk_config_check(config, error);
    if (status == MK_OK)
        status = mk_kernel_choose(config->isa ? config->isa : getenv("MESHKOV_ISA"), &sim->kernel,
                                  error);
    if (status != MK_OK)
        return status;
    sim->config = *config;
    sim->config.isa = sim->kernel->name;
    sim->block = mk_grid_block(&config->grid);
    sim->model = mk_flow_model(&sim->config, &sim->block);
    sim->tiles = mk_tiling(&sim->model.state, config->tile, config->threads);
    sim->scratch_bytes =
        (sim->kernel->scratch_bytes(&sim->model, sim->tiles.size) / 4096 + 1) * 4096;
    sim->memory = (arena){.only_counts = true};
    take_arrays(sim);
    double gravity[3];
    return config->gravity_function ? MK_OK : mk_gravity_at(sim, 0, gravity, error);
}

mk_status mk_simulation_estimate(const mk_simulation_config *config, size_t *bytes,
                                 mk_error *error) {
    mk_simulation sim = {0};
    const mk_status status = mk_parallel_agree(plan(&sim, config, error), error);
    *bytes = sim.memory.bytes;
    return status;
}

/* Each thread touches the stretch that holds its own tiles, so it lands in that thread's memory. */
static void touch_first(const mk_simulation *sim, double *values) {
    const size_t page = 4096 / sizeof(double), size = sim->model.state.size;
#pragma omp parallel for schedule(static) num_threads(sim->tiles.threads)
    for (size_t index = 0; index < size; index += page)
        values[index] = 0;
}

static mk_status allocate(mk_simulation *sim, mk_error *error) {
    const double needed = (double)sim->memory.bytes, limit = mk_memory_limit();
    sim->memory = (arena){.failed = needed > limit};
    take_arrays(sim);
    if (sim->memory.failed)
        return mk_fail(error, MK_NO_MEMORY,
                       "grid.cells makes %lld cells, which need %.3g GB of memory%s; this machine "
                       "has %.3g GB in all",
                       (long long)mk_grid_count(&sim->config.grid), 1e-9 * needed,
                       mk_parallel_size() > 1 ? " on each rank" : "", 1e-9 * limit);
    touch_first(sim, sim->state.values);
    touch_first(sim, sim->spare[0].values);
    touch_first(sim, sim->spare[1].values);
    return MK_OK;
}

static void set_radii(mk_simulation *sim) {
    const layout *l = &sim->model.state;
    const int d = l->direction[1];
    double *inverse = sim->inverse_radius + ROW_MARGIN;
    for (int j = -1; j <= l->cells[d]; j++) {
        const double radius = mk_grid_center(&sim->config.grid, 1, l->offset[d] + j);
        inverse[j] = radius != 0 ? 1 / radius : 0;
    }
    sim->model.inverse_radius[d] = inverse;
}

mk_status mk_simulation_create(const mk_simulation_config *config, mk_simulation **simulation,
                               mk_error *error) {
    *simulation = NULL;
    mk_simulation *sim = calloc(1, sizeof *sim);
    if (!sim)
        return mk_parallel_agree(mk_fail(error, MK_NO_MEMORY, "out of memory"), error);
    mk_status status = plan(sim, config, error);
    if (status == MK_OK)
        status = allocate(sim, error);
    status = mk_parallel_agree(status, error);
    if (status == MK_OK)
        status = mk_paint_initial(sim, error);
    if (status != MK_OK) {
        mk_simulation_destroy(sim);
        return status;
    }
    const double sound_speed = mk_measure_references(sim);
    if (sim->sponge_target)
        mk_sponge_prepare(sim, sound_speed);
    if (sim->inverse_radius)
        set_radii(sim);
    mk_boundary_keep_far_field(sim);
    mk_note_first_step(sim);
    *simulation = sim;
    return MK_OK;
}

void mk_simulation_destroy(mk_simulation *simulation) {
    if (simulation)
        mk_arena_free(&simulation->memory);
    free(simulation);
}

mk_status mk_refuse_if_busy(const mk_simulation *sim, const char *action, mk_error *error) {
    if (!sim->busy)
        return MK_OK;
    return mk_fail(error, MK_INVALID,
                   "cannot %s a simulation from its own initial, boundary, source or gravity "
                   "function; use a hook",
                   action);
}

const mk_simulation_config *mk_simulation_settings(const mk_simulation *simulation) {
    return &simulation->config;
}

mk_clock mk_simulation_clock(const mk_simulation *simulation) {
    return simulation->clock;
}

mk_simulation_info mk_simulation_describe(const mk_simulation *simulation) {
    const mk_simulation *sim = simulation;
    mk_simulation_info info = {
        .isa = sim->kernel->name,
        .lanes = sim->kernel->lanes,
        .threads = sim->tiles.threads,
        .bytes = sim->memory.bytes,
        .quiet_fraction = sim->cells_updated > 0 ? sim->cells_skipped / sim->cells_updated : 0,
        .ghost_seconds = sim->ghost_seconds,
        .halo_bytes = mk_halo_bytes(sim)};
    for (int d = 0; d < 3; d++)
        info.tile[sim->model.state.axis[d]] = sim->tiles.size[d];
    return info;
}
