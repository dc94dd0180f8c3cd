/* Time steps: their length, the three stages of SSP-RK3, and retries. */
#include "solver/boundary.h"

#include <float.h>
#include <math.h>
#include <omp.h>

enum { MOST_HALVINGS = 12 };

static bool may_have_gravity(const mk_simulation_config *config) {
    return config->gravity_function || config->gravity[0] != 0 || config->gravity[1] != 0 ||
           config->gravity[2] != 0;
}

/* The step of the cells' own signals, and of gravity if that is a constant. */
static double step_without_callbacks(mk_simulation *sim) {
    if (may_have_gravity(&sim->config))
        sim->least_heat = mk_least_heat(sim);
    const double falling =
        sim->config.gravity_function ? 0 : mk_gravity_rate(sim, sim->config.gravity);
    return sim->config.cfl / fmax(sim->rate, falling);
}

static mk_status find_stable_step(mk_simulation *sim, double *dt, mk_step_limit *limit,
                                  mk_error *error) {
    double gravity[3];
    *dt = step_without_callbacks(sim);
    const mk_status status = mk_fill_present_ghosts(sim, gravity, error);
    if (status != MK_OK)
        return status;
    const double falling = mk_gravity_rate(sim, gravity);
    const double inflow = mk_inflow_rate(sim, sim->state.values);
    *dt = sim->config.cfl / fmax(sim->rate, fmax(falling, inflow));
    *limit = falling > fmax(sim->rate, inflow) ? MK_LIMIT_GRAVITY
             : inflow > sim->rate              ? MK_LIMIT_INFLOW
             : sim->rate > mk_wave_rate(sim)   ? MK_LIMIT_DIFFUSION
                                               : MK_LIMIT_WAVES;
    return MK_OK;
}

void mk_note_first_step(mk_simulation *sim) {
    mk_step_limit limit = MK_LIMIT_WAVES;
    if (sim->config.gravity_function || mk_boundary_has_function(sim))
        sim->clock.first_dt = step_without_callbacks(sim);
    else
        find_stable_step(sim, &sim->clock.first_dt, &limit, &(mk_error){0});
    if (sim->clock.step == 0)
        sim->clock.dt = sim->config.dt > 0 ? sim->config.dt : sim->clock.first_dt;
}

static void warn_of_instability(mk_simulation *sim, double dt) {
    sim->busy = true;
    mk_warn_of_courant(sim);
    mk_warn_of_source(sim, dt);
    sim->busy = false;
}

static void warn_of_outside(mk_simulation *sim, double stable) {
    if (sim->config.dt > stable * 1.43 / sim->config.cfl)
        mk_warn(sim, WARNING_COURANT,
                "dt = %g is too long for the inflow or gravity at t = %.6g, so the result can be "
                "wrong; use about %.2g, or cfl in its place",
                sim->config.dt, sim->clock.time, stable);
}

mk_status mk_simulation_next_step(mk_simulation *simulation, double *dt, mk_step_limit *limit,
                                  mk_error *error) {
    mk_simulation *sim = simulation;
    mk_error unreported;
    error = error ? error : &unreported;
    mk_status status = mk_refuse_if_busy(sim, "find the step of", error);
    if (status == MK_OK)
        status = find_stable_step(sim, dt, limit, error);
    if (status != MK_OK)
        return status;
    warn_of_instability(sim, sim->config.dt > 0 ? sim->config.dt : *dt);
    if (*limit == MK_LIMIT_INFLOW || *limit == MK_LIMIT_GRAVITY)
        warn_of_outside(sim, *dt);
    if (sim->config.dt > 0) {
        *dt = sim->config.dt;
        *limit = MK_LIMIT_DT;
    }
    return MK_OK;
}

/* Inflow, gravity functions and sources show what step they need only in the stages. What acts
   from the start gets its step at once; what sets in later is approached by halves. */
static double step_after_stage(mk_simulation *sim, const stage_plan *stage,
                               const stage_outcome *outcome) {
    const double dt = stage->dt, cfl = sim->config.cfl, allowed = cfl / outcome->outside_rate;
    if (sim->config.dt > 0) {
        if (outcome->outside_rate > sim->rate)
            warn_of_outside(sim, allowed);
        return dt;
    }
    if (stage->input == &sim->state)
        return dt > 1.001 * allowed ? allowed : dt;
    const bool has_heated = sim->source && !outcome->failed && dt * outcome->rate > 2 * cfl;
    return dt > 1.5 * allowed || has_heated ? dt / 2 : dt;
}

/* Leaves the new state in the first spare, unless outcome->failed or `wanted` is below dt. */
static mk_status attempt(mk_simulation *sim, double dt, stage_outcome *outcome, double *wanted,
                         mk_error *error) {
    const double t = sim->clock.time;
    state_register *spare = sim->spare;
    const stage_plan stages[] = {{&sim->state, &spare[0], t, dt, 0, false},
                                 {&spare[0], &spare[1], t + dt, dt, 3.0 / 4, false},
                                 {&spare[1], &spare[0], t + dt / 2, dt, 1.0 / 3, true}};
    outcome->failed = false;
    *wanted = dt;
    for (int n = 0; n < 3 && !outcome->failed && *wanted == dt; n++) {
        sim->busy = true;
        const mk_status status = mk_stage_run(sim, &stages[n], outcome, error);
        sim->busy = false;
        if (status != MK_OK)
            return status;
        const double shorter = step_after_stage(sim, &stages[n], outcome);
        if (t + shorter > t)
            *wanted = shorter;
    }
    return MK_OK;
}

/* Lands on the time `end`, unless the step has to be shortened. */
static mk_status take_step(mk_simulation *sim, double dt, double end, mk_error *error) {
    stage_outcome outcome = {0};
    int halvings = 0;
    for (;;) {
        const stage_outcome before = outcome;
        double wanted = dt;
        const mk_status status = attempt(sim, dt, &outcome, &wanted, error);
        if (status != MK_OK)
            return status;
        if (wanted < dt) {
            outcome = before;
        } else if (outcome.failed) {
            if (halvings == 0)
                warn_of_instability(sim, dt);
            if (!sim->config.scheme.fallback || halvings++ == MOST_HALVINGS ||
                sim->clock.time + dt / 2 == sim->clock.time)
                return mk_explain_failed_stage(sim, dt, error);
            wanted = dt / 2;
        } else {
            break;
        }
        dt = wanted;
        end = sim->clock.time + dt;
        if (sim->clock.step == 0 && halvings == 0)
            sim->clock.first_dt = fmin(sim->clock.first_dt, dt);
    }
    if (halvings > 0 && sim->config.dt > 0)
        mk_warn(sim, WARNING_CUT,
                "dt = %g was cut to %.3g at t = %.6g, because it made a cell unphysical; use a "
                "smaller dt, or cfl in its place",
                sim->config.dt, dt, sim->clock.time);
    const state_register old = sim->state;
    sim->state = sim->spare[0];
    sim->spare[0] = old;
    sim->rate = outcome.rate;
    sim->clock.time = end;
    sim->clock.dt = dt;
    sim->clock.step++;
    sim->clock.face_fallbacks += outcome.face_fallbacks;
    sim->clock.cell_fallbacks += outcome.cell_fallbacks;
    sim->clock.step_retries += halvings;
    return MK_OK;
}

/* A step that has shrunk a thousandfold is given up if it cannot reach its goal either. */
static bool has_collapsed(const mk_clock *clock, double stable, double until) {
    const double shrinkage = stable / clock->first_dt;
    return shrinkage < 1e-8 ||
           (shrinkage < 1e-3 && isfinite(until) && until - clock->time > 1e7 * stable);
}

mk_status mk_simulation_step(mk_simulation *simulation, double until, mk_error *error) {
    mk_simulation *sim = simulation;
    mk_error unreported;
    error = error ? error : &unreported;
    mk_status status = mk_refuse_if_busy(sim, "step", error);
    if (status != MK_OK)
        return status;
    const double time = sim->clock.time, remaining = until - time;
    const double stable = step_without_callbacks(sim),
                 dt = sim->config.dt > 0 ? sim->config.dt : stable;
    /* A fixed step is meant to divide the interval, so its rounding errors leave no sliver. */
    const double drift =
        sim->config.dt > 0 ? DBL_EPSILON * fabs(time) * (double)sim->clock.step : 0;
    const double slack = 1e-9 * dt + fmin(drift, 1e-3 * dt);
    if (!(remaining >= -slack))
        return mk_fail(error, MK_INVALID, "cannot step to t = %.9g from t = %.9g", until, time);
    if (remaining <= 1e-9 * dt) {
        sim->clock.time = until;
        return MK_OK;
    }
    if (has_collapsed(&sim->clock, stable, until) || time + dt == time)
        return mk_explain_collapse(sim, fmin(dt, stable), error);

    const bool lands = remaining - dt < slack;
    const double start = omp_get_wtime();
    status = take_step(sim, lands ? remaining : dt, lands ? until : time + dt, error);
    /* A look at the source costs two calls of it, so after the first steps it is taken rarely. */
    const int64_t step = sim->clock.step;
    if (status == MK_OK && (step % 32 == 0 || (step & (step - 1)) == 0 || (lands && step < 32)))
        warn_of_instability(sim, sim->clock.dt);
    sim->clock.seconds += omp_get_wtime() - start;
    return status;
}

mk_status mk_simulation_run(mk_simulation *simulation, double until, mk_error *error) {
    if (!isfinite(until))
        return mk_fail(error, MK_INVALID, "the end time is %g, but must be finite", until);
    mk_status status = MK_OK;
    do
        status = mk_simulation_step(simulation, until, error);
    while (status == MK_OK && simulation->clock.time < until);
    return status;
}
