/* What bounds a time step besides the cells' own signals, and warnings of an unstable one. */
#include "solver/boundary.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* The least of (E - kinetic energy - p_inf)/rho: what a cell can lose before it is unphysical. */
double mk_least_heat(const mk_simulation *sim) {
    const layout *l = &sim->model.state;
    double least = INFINITY;
#pragma omp parallel for reduction(min : least) num_threads(sim->tiles.threads)
    for (long index = 0; index < sim->tiles.count; index++) {
        const box tile = mk_tile(&sim->tiles, index);
        const int count = box_extent(&tile, 0);
        double c[ROW_PITCH], gamma[ROW_PITCH];
        for (int k = tile.lo[2]; k < tile.hi[2]; k++)
            for (int j = tile.lo[1]; j < tile.hi[1]; j++) {
                const double *row = sim->state.values + layout_index(l, tile.lo[0], j, k);
                sim->kernel->measure(&sim->model, row, count, (quantity){QUANTITY_C, 0}, c);
                sim->kernel->measure(&sim->model, row, count, (quantity){QUANTITY_GAMMA, 0}, gamma);
                for (int i = 0; i < count; i++) {
                    const double heat = c[i] * c[i] / (gamma[i] * (gamma[i] - 1));
                    least = heat < least ? heat : least;
                }
            }
    }
    mk_parallel_reduce(&least, 1, MK_REDUCE_MIN);
    return least;
}

/* The speed gained in a step may add a quarter to the Courant number. And each stage borrows
   (g dt)²/2 of kinetic energy from the heat, which must last for two stages. */
double mk_gravity_rate(const mk_simulation *sim, const double gravity[3]) {
    const double cfl = sim->config.cfl;
    double rate = 0, squared = 0;
    for (int axis = 0; axis < sim->config.grid.dimension; axis++) {
        rate = fmax(rate, 2 * sqrt(cfl * fabs(gravity[axis]) * sim->model.inverse_spacing[axis]));
        squared += gravity[axis] * gravity[axis];
    }
    return squared > 0 ? fmax(rate, fmax(0.5, cfl / 0.8) * sqrt(squared / sim->least_heat)) : 0;
}

static double rate_by(const mk_simulation *sim, const flow_model *model) {
    double rate = 0;
#pragma omp parallel for reduction(max : rate) num_threads(sim->tiles.threads)
    for (long index = 0; index < sim->tiles.count; index++) {
        const box tile = mk_tile(&sim->tiles, index);
        rate = fmax(rate, sim->kernel->rate(model, sim->state.values, &tile));
    }
    mk_parallel_reduce(&rate, 1, MK_REDUCE_MAX);
    return rate;
}

double mk_wave_rate(const mk_simulation *sim) {
    flow_model inviscid = sim->model;
    if (!inviscid.gases.viscous && !inviscid.gases.conducting)
        return sim->rate;
    inviscid.gases.viscous = inviscid.gases.conducting = false;
    return rate_by(sim, &inviscid);
}

/* The rate at which diffusion damps the shortest wave: cell_rate, with its other terms off. */
static double diffusion_damping(const mk_simulation *sim) {
    flow_model model = sim->model;
    model.viscous_bound = 0;
    model.inverse_spacing[0] = model.inverse_spacing[1] = model.inverse_spacing[2] = 0;
    return 2.2 / 0.4 * rate_by(sim, &model);
}

static int resolved_axes(const mk_grid *grid) {
    int count = 0;
    for (int axis = 0; axis < grid->dimension; axis++)
        count += grid->cells[axis] > 1;
    return count > 0 ? count : 1;
}

/* Under SSP-RK3 the Courant numbers of all axes may add up to 1.43 with fifth-order upwinding, and
   to 1.25 with first-order, which MUSCL is on the shortest wave. Damping may reach 2.51. */
double mk_longest_stable_step(const mk_simulation *sim) {
    const double waves = resolved_axes(&sim->config.grid) * mk_wave_rate(sim);
    const double step = (sim->config.scheme.base == MK_BASE_MUSCL ? 1.25 : 1.43) / waves;
    if (!sim->model.gases.viscous && !sim->model.gases.conducting)
        return step;
    const double damped = 2.51 / (1.1 * waves + diffusion_damping(sim));
    return fmin(step, fmax(damped, 0.4 * 2.51 / 2.2 / sim->rate));
}

void mk_warn(mk_simulation *sim, warning_kind kind, const char *format, ...) {
    char *text = sim->warnings[kind].text;
    if (*text)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof sim->warnings[kind].text, format, arguments);
    va_end(arguments);
    if (!sim->config.holds_warnings && mk_parallel_rank() == 0)
        fprintf(stderr, "meshkov: warning: %s\n", text);
}

const char *mk_simulation_take_warning(mk_simulation *simulation) {
    for (int kind = 0; kind < WARNING_KINDS; kind++)
        if (*simulation->warnings[kind].text && !simulation->warnings[kind].taken) {
            simulation->warnings[kind].taken = true;
            return simulation->warnings[kind].text;
        }
    return NULL;
}

/* So that the number in a piece of advice is itself within the limit. */
static double rounded_down(double value) {
    const double unit = pow(10, floor(log10(value)) - 1);
    return floor(value / unit + 1e-9) * unit;
}

void mk_warn_of_courant(mk_simulation *sim) {
    const mk_simulation_config *config = &sim->config;
    const double courant = config->dt > 0 ? config->dt * sim->rate : config->cfl;
    if (courant <= 0.41 || *sim->warnings[WARNING_COURANT].text)
        return;
    const double longest = mk_longest_stable_step(sim), limit = longest * sim->rate;
    if (courant <= limit * (1 + 1e-9))
        return;
    if (config->dt > 0)
        mk_warn(sim, WARNING_COURANT,
                "dt = %g is beyond the stable step at t = %.6g, so noise can grow and spoil the "
                "result; use at most %.2g, or cfl in its place",
                config->dt, sim->clock.time, rounded_down(longest));
    else
        mk_warn(sim, WARNING_COURANT,
                "cfl = %g is beyond this scheme's stable limit in %dD, so noise can grow and spoil "
                "the result; use at most %.2g",
                config->cfl, resolved_axes(&config->grid), rounded_down(limit));
}

/* SSP-RK3 follows an oscillation only up to rate·dt = √3, and overshoots a decay from 1.6 on. */
void mk_warn_of_source(mk_simulation *sim, double dt) {
    if (!sim->source || *sim->warnings[WARNING_SOURCE].text)
        return;
    const double stiffness = mk_source_stiffness(sim, dt);
    if (stiffness * dt <= 1.7)
        return;
    const bool is_fixed = sim->config.dt > 0;
    mk_warn(sim, WARNING_SOURCE,
            "source is too stiff for the step of %.3g at t = %.6g: it acts within a time of %.3g, "
            "so the result can be wrong; use %s = %.2g or less",
            dt, sim->clock.time, 1 / stiffness, is_fixed ? "dt" : "cfl",
            rounded_down((is_fixed ? 1 : sim->config.cfl / dt) / stiffness));
}
