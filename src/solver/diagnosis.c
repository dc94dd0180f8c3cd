/* Messages for a run that cannot go on: when, where, what state, and what to try. */
#include "solver/simulation.h"

#include <math.h>
#include <stdio.h>

enum { TEXT_SIZE = 1024 };

static void format_position(int dimension, const double position[3], char text[TEXT_SIZE]) {
    int used = 0;
    for (int axis = 0; axis < dimension && axis < 3; axis++)
        used +=
            snprintf(text + used, 40, "%s%c = %.6g", axis ? ", " : "", "xyz"[axis], position[axis]);
}

mk_status mk_fail_at(const mk_simulation *sim, mk_status status, const char *what,
                     const double position[3], double time, mk_error *error) {
    char place[TEXT_SIZE], when[40] = "";
    format_position(sim->config.grid.dimension, position, place);
    if (!isnan(time))
        snprintf(when, sizeof when, ", t = %.9g", time);
    return mk_fail(error, status, "%s at %s%s: %s", what, place, when, error->message);
}

/* Cells are numbered from 1, as in field:get. */
static mk_status fail_in_cell(const mk_simulation *sim, const int cell[3], const char *trouble,
                              const char *advice, mk_error *error) {
    const layout *l = &sim->model.state;
    char indices[TEXT_SIZE], place[TEXT_SIZE], values[TEXT_SIZE];
    int used = 0;
    for (int axis = 0; axis < l->dimension && axis < 3; axis++) {
        const int d = l->direction[axis];
        used += snprintf(indices + used, 16, "%s%d", axis ? ", " : "", l->offset[d] + cell[d] + 1);
    }
    double position[3];
    mk_layout_position(l, &sim->config.grid, cell, position);
    format_position(l->dimension, position, place);
    const mk_state state = state_of(sim, sim->state.values + layout_cell(l, cell));
    mk_state_format(&sim->model.gases, l->dimension, &state, values, sizeof values);
    return mk_fail(error, MK_UNPHYSICAL,
                   "at t = %.9g, after step %lld, %s in cell (%s) at %s\n"
                   "  its last good state: %s\n  try: %s",
                   sim->clock.time, (long long)sim->clock.step, trouble, indices, place, values,
                   advice);
}

/* With the fallbacks on, a failed step has been halved many times, so a smaller cfl helps only a
   run that was unstable before. */
static const char *advice_for(const mk_simulation *sim) {
    const mk_simulation_config *config = &sim->config;
    if (*sim->warnings[WARNING_SOURCE].text)
        return "the shorter step that the warning about the stiff source gives";
    if (*sim->warnings[WARNING_COURANT].text)
        return config->dt > 0 ? "a smaller dt, or cfl in its place" : "the default cfl, 0.4";
    if (!config->scheme.fallback)
        return "scheme.fallback = true";
    if (config->source)
        return "a weaker source there: it may drain more mass or energy than the cell has";
    if (config->dt > 0)
        return "cfl in place of dt";
    if (!config->scheme.tied)
        return "the default scheme \"tied\"";
    if (sim->model.gases.stiffened)
        return "a higher ambient pressure or weaker waves: the model has no cavitation, so a "
               "liquid or its mixture with gas fails under strong tension";
    return "a higher pressure or density in the thinnest initial and boundary states: a vacuum, or "
           "a pressure under 1e-12 of the kinetic energy, is lost in round-off";
}

/* Narrows the block down, by halves, to the cell that limits the step. */
static double fastest_cell(const mk_simulation *sim, const double *values, int cell[3]) {
    box cells = layout_interior(&sim->model.state);
    const double rate = sim->kernel->rate(&sim->model, values, &cells);
    for (int d = 2; d >= 0; d--) {
        while (box_extent(&cells, d) > 1) {
            box half = cells;
            half.hi[d] = cells.lo[d] + box_extent(&cells, d) / 2;
            if (sim->kernel->rate(&sim->model, values, &half) == rate)
                cells = half;
            else
                cells.lo[d] = half.hi[d];
        }
        cell[d] = cells.lo[d];
    }
    return rate;
}

mk_status mk_explain_failed_stage(const mk_simulation *sim, double dt, mk_error *error) {
    char trouble[TEXT_SIZE];
    snprintf(trouble, sizeof trouble,
             "a step of dt = %.3g gives an unphysical state (a density or pressure that is not "
             "positive)",
             dt);
    const tile_result *worst = NULL;
    bool overflowed = false;
    for (const tile_result *r = sim->results; r < sim->results + sim->tiles.count; r++) {
        overflowed |= !isfinite(r->rate);
        if (!worst && (r->stuck > 0 || (r->fresh_marks > 0 && !sim->config.scheme.fallback)))
            worst = r;
    }
    int cell[3] = {0, 0, 0};
    mk_status status = MK_OK;
    if (!worst && overflowed)
        fastest_cell(sim, sim->spare[0].values, cell);
    if (worst || overflowed)
        status =
            fail_in_cell(sim, worst ? worst->failed_cell : cell, trouble, advice_for(sim), error);
    return mk_parallel_agree(status, error);
}

mk_status mk_explain_collapse(const mk_simulation *sim, double dt, mk_error *error) {
    char trouble[TEXT_SIZE];
    snprintf(trouble, sizeof trouble, "the time step has collapsed from dt = %.3g to %.3g",
             sim->clock.first_dt, dt);
    int cell[3];
    mk_status status = MK_OK;
    if (fastest_cell(sim, sim->state.values, cell) == sim->rate)
        status = fail_in_cell(sim, cell, trouble, advice_for(sim), error);
    return mk_parallel_agree(status, error);
}
