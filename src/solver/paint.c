/* Replacing the state: by painting it, or from stored variables. The new state is built in a spare
   register and adopted only once all of it is valid. */
#include "solver/simulation.h"

#include <math.h>
#include <string.h>

void mk_batch_gather(const mk_simulation *sim, const double *values, size_t first,
                     cell_batch *batch) {
    const layout *l = &sim->model.state;
    const int *cells = sim->block.cells;
    const box by_axis = {{0, 0, 0}, {cells[0], cells[1], cells[2]}};
    const size_t left = box_count(&by_axis) - first;
    batch->count = left < BATCH ? left : BATCH;
    if (!values)
        memset(batch->states, 0, batch->count * sizeof *batch->states);
    int at[3];
    box_cell(&by_axis, first, at);
    double position[3];
    for (size_t n = 0; n < batch->count; n++, box_next(&by_axis, at)) {
        const int cell[3] = {at[l->axis[0]], at[l->axis[1]], at[l->axis[2]]};
        if (n == 0 || at[0] == 0)
            mk_layout_position(l, &sim->config.grid, cell, position);
        batch->position[n][0] = mk_grid_center(&sim->config.grid, 0, sim->block.offset[0] + at[0]);
        batch->position[n][1] = position[1];
        batch->position[n][2] = position[2];
        batch->index[n] = layout_cell(l, cell);
        if (values)
            batch->states[n] = state_of(sim, values + batch->index[n]);
    }
}

static bool same_state(const mk_state *a, const mk_state *b) {
    bool same = a->p == b->p;
    for (int k = 0; k < MK_MAX_GASES; k++)
        same = same && a->partial[k] == b->partial[k] && a->alpha[k] == b->alpha[k];
    for (int axis = 0; axis < 3; axis++)
        same = same && a->velocity[axis] == b->velocity[axis];
    return same;
}

/* `old` is the state to paint over, or NULL for none. */
static mk_status paint_spare(mk_simulation *sim, const double *old, mk_paint_fn paint, void *user,
                             mk_error *error) {
    const layout *l = &sim->model.state;
    double *values = sim->spare[0].values;
    if (old)
        memcpy(values, old, l->size * sizeof *values);
    cell_batch batch;
    mk_state painted[BATCH];
    for (size_t first = 0; first < (size_t)mk_block_count(&sim->block); first += batch.count) {
        mk_batch_gather(sim, old, first, &batch);
        memcpy(painted, batch.states, batch.count * sizeof *painted);
        const mk_points points = {batch.count, (const double(*)[3])batch.position, sim->clock.time};
        const mk_status status = paint(user, &points, painted, error);
        if (status != MK_OK)
            return status;
        for (size_t n = 0; n < batch.count; n++) {
            if (old && same_state(&painted[n], &batch.states[n]))
                continue;
            if (mk_state_check(&sim->model.gases, l->dimension, &painted[n], !old, error) != MK_OK)
                return mk_fail_at(sim, MK_INVALID, old ? "the new state" : "initial",
                                  batch.position[n], NAN, error);
            store_state(sim, &painted[n], values + batch.index[n]);
        }
    }
    return MK_OK;
}

/* Makes the first spare the state, if it was written on every rank and has a stable step. */
static mk_status adopt_spare(mk_simulation *sim, mk_status status, mk_error *error) {
    const state_register fresh = sim->spare[0];
    memset(fresh.uniform, 0, (size_t)sim->tiles.count * sizeof(box));
    status = mk_parallel_agree(status, error);
    if (status != MK_OK)
        return status;
    double rate = 0;
#pragma omp parallel for reduction(max : rate) num_threads(sim->tiles.threads)
    for (long index = 0; index < sim->tiles.count; index++) {
        const box tile = mk_tile(&sim->tiles, index);
        fresh.uniform[index] = mk_uniform_part(&sim->model.state, fresh.values, &tile);
        rate = fmax(rate, sim->kernel->rate(&sim->model, fresh.values, &tile));
    }
    mk_parallel_reduce(&rate, 1, MK_REDUCE_MAX);
    if (!(rate > 0 && rate < INFINITY))
        return mk_fail(error, MK_INVALID, "the new state has a cell with no finite sound speed");
    sim->spare[0] = sim->state;
    sim->state = fresh;
    sim->rate = rate;
    return MK_OK;
}

static mk_status repaint(mk_simulation *sim, const double *old, mk_paint_fn paint, void *user,
                         mk_error *error) {
    mk_error unreported;
    error = error ? error : &unreported;
    sim->busy = true;
    const mk_status status = adopt_spare(sim, paint_spare(sim, old, paint, user, error), error);
    sim->busy = false;
    if (status == MK_OK && old)
        mk_note_first_step(sim);
    return status;
}

mk_status mk_paint_initial(mk_simulation *sim, mk_error *error) {
    return repaint(sim, NULL, sim->config.initial, sim->config.initial_user, error);
}

mk_status mk_simulation_paint(mk_simulation *simulation, mk_paint_fn paint, void *user,
                              mk_error *error) {
    const mk_status status = mk_refuse_if_busy(simulation, "repaint", error);
    return status != MK_OK ? status
                           : repaint(simulation, simulation->state.values, paint, user, error);
}

static void copy_into_spare(mk_simulation *sim, int variable, const double *values) {
    const layout *l = &sim->model.state;
    double *origin = sim->spare[0].values + l->origin + variable * l->variable_stride;
    for (int z = 0; z < sim->block.cells[2]; z++)
        for (int y = 0; y < sim->block.cells[1]; y++)
            for (int x = 0; x < sim->block.cells[0]; x++)
                origin[x * l->stride[l->direction[0]] + y * l->stride[l->direction[1]] +
                       z * l->stride[l->direction[2]]] = *values++;
}

mk_status mk_simulation_restore(mk_simulation *simulation, const mk_clock *clock,
                                mk_restore_fn restore, void *user, mk_error *error) {
    mk_simulation *sim = simulation;
    mk_status status = mk_refuse_if_busy(sim, "restore", error);
    if (status != MK_OK)
        return status;
    if (!isfinite(clock->time + clock->reference_rho + clock->reference_p) || clock->step < 0 ||
        !(clock->reference_rho > 0 && clock->reference_p > 0))
        return mk_fail(error, MK_INVALID, "the stored time, step or reference scales are invalid");
    mk_field *field = NULL;
    status = mk_parallel_agree(mk_field_create(&sim->config.grid, &field, error), error);
    sim->busy = true;
    for (int v = 0; v < sim->model.state.variables && status == MK_OK; v++) {
        status = mk_parallel_agree(restore(user, v, field, error), error);
        if (status == MK_OK)
            copy_into_spare(sim, v, mk_field_values(field));
    }
    sim->busy = false;
    mk_field_destroy(field);
    status = adopt_spare(sim, status, error);
    if (status == MK_OK) {
        sim->clock = *clock;
        mk_set_references(sim, clock->reference_rho, clock->reference_p);
    }
    return status;
}
