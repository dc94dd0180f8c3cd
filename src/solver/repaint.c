#include "solver/repaint.h"

#include "solver/paint.h"
#include "solver/reference.h"
#include "solver/step.h"

#include <math.h>
#include <string.h>

/* Keeps the new state if it was written on every rank and has a stable step. */
static mk_status adopt(mk_simulation *sim, mk_status status, mk_error *error) {
    status = mk_parallel_agree(status, error);
    mesh_level *level = sim->state.levels[0];
    mk_level_survey(&sim->context, level);
    if (status == MK_OK && !(level->rate > 0 && level->rate < INFINITY))
        status = mk_fail(error, MK_INVALID, "the new state has a cell with no finite sound speed");
    hierarchy_settle(&sim->state, status == MK_OK);
    return status;
}

static mk_status paint_level(mesh_level *level, const painter *brush, mk_error *error) {
    level->state = spare_register(level, -1);
    mk_status status = MK_OK;
    for (int n = 0; n < level->patch_count && status == MK_OK; n++) {
        const level_patch *patch = &level->patches[n];
        const wrapped_box cells = mk_own_cells(&patch->kernel);
        if (brush->paints_over)
            memcpy(patch_state(level, patch), patch->registers[level->start].values,
                   patch->kernel.state.size * sizeof(double));
        status = mk_paint_cells(&patch->kernel, &cells, brush, patch_state(level, patch), error);
    }
    return status;
}

static mk_status repaint(mk_simulation *sim, const painter *brush, mk_error *error) {
    mk_error unreported;
    error = error ? error : &unreported;
    sim->busy = true;
    const mk_status status = adopt(sim, paint_level(sim->state.levels[0], brush, error), error);
    sim->busy = false;
    return status;
}

static void set_references(mk_simulation *sim, double rho, double p) {
    mk_scheme *scheme = &sim->context.config.scheme;
    sim->clock.reference_rho = scheme->reference_rho = rho;
    sim->clock.reference_p = scheme->reference_p = p;
    sim->context.model.scheme = *scheme;
}

mk_status mk_paint_initial(mk_simulation *sim, mk_error *error) {
    solver_context *context = &sim->context;
    const mk_simulation_config *config = &context->config;
    const mk_status status =
        repaint(sim, &(painter){config->initial, config->initial_user, 0, false}, error);
    if (status != MK_OK)
        return status;
    const reference_scales found = mk_measure_references(context, &sim->state);
    const mk_scheme *given = &config->scheme;
    set_references(sim, given->reference_rho > 0 ? given->reference_rho : found.rho,
                   given->reference_p > 0 ? given->reference_p : found.p);
    context->sound_speed = found.sound_speed;
    const mesh_level *base = sim->state.levels[0];
    level_patch *patch = base->patches;
    const array_view *views = base->views[base->state];
    mk_transfer_run(&base->halo, views, views, patch->kernel.state.variables, base->threads, NULL);
    mk_sides_remember(&patch->sides, patch_state(base, patch));
    if (patch->sponge.target)
        memcpy(patch->sponge.target, patch_state(base, patch),
               patch->kernel.state.size * sizeof(double));
    mk_sponge_prepare(patch->sponge, &patch->kernel, config->boundary, context->sound_speed);
    mk_note_first_step(sim);
    return MK_OK;
}

mk_status mk_simulation_paint(mk_simulation *simulation, mk_paint_fn paint, void *user,
                              mk_error *error) {
    mk_status status = refuse_if_busy(simulation, "repaint", error);
    if (status == MK_OK)
        status = repaint(simulation, &(painter){paint, user, simulation->clock.time, true}, error);
    if (status == MK_OK)
        mk_note_first_step(simulation);
    return status;
}

mk_status mk_simulation_restore(mk_simulation *simulation, const mk_clock *clock,
                                mk_restore_fn restore, void *user, mk_error *error) {
    mk_simulation *sim = simulation;
    mk_status status = refuse_if_busy(sim, "restore", error);
    if (status != MK_OK)
        return status;
    if (!isfinite(clock->time + clock->reference_rho + clock->reference_p) || clock->step < 0 ||
        !(clock->reference_rho > 0 && clock->reference_p > 0))
        return mk_fail(error, MK_INVALID, "the stored time, step or reference scales are invalid");
    mesh_level *level = sim->state.levels[0];
    level->state = spare_register(level, -1);
    mk_field *field = NULL;
    status = mk_parallel_agree(mk_field_create(&sim->context.config.grid, &field, error), error);
    sim->busy = true;
    array_view to = level->views[level->state][level->patches->number];
    for (int v = 0; v < level->patches->kernel.state.variables && status == MK_OK; v++) {
        status = mk_parallel_agree(restore(user, v, field, error), error);
        const array_view from = packed_view(mk_field_data(field), to.cells);
        mk_copy_cells(&to, &from, &to.cells, (int[3]){0}, 1);
        to.first += to.variable_stride;
    }
    sim->busy = false;
    mk_field_destroy(field);
    status = adopt(sim, status, error);
    if (status == MK_OK) {
        sim->clock = *clock;
        set_references(sim, clock->reference_rho, clock->reference_p);
    }
    return status;
}
