/* Small simulations for the solver's tests, through the public C API alone. */
#ifndef MESHKOV_TESTS_FLOWS_H
#define MESHKOV_TESTS_FLOWS_H

#include "meshkov/simulation.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define assert_below(value, limit)                                                                 \
    do {                                                                                           \
        const double checked = (value);                                                            \
        if (!(checked < (limit)))                                                                  \
            fail_msg("%s is %.6g, not below %.6g", #value, checked, (double)(limit));              \
    } while (0)

#define assert_ok(call)                                                                            \
    do {                                                                                           \
        mk_error error;                                                                            \
        if ((call) != MK_OK)                                                                       \
            fail_msg("%s", error.message);                                                         \
    } while (0)

/* An initial state as a function of position. */
typedef struct {
    mk_state (*at)(const double x[3], const double *parameters);
    double parameters[4];
} flow;

static inline mk_state two_gas_tube(const double x[3], const double *unused) {
    (void)unused;
    return x[0] < 0 ? mk_pure_state(0, 1, 0, 0, 0, 1) : mk_pure_state(1, 0.125, 0, 0, 0, 0.1);
}

static inline mk_state moving_slab(const double x[3], const double *unused) {
    (void)unused;
    const bool inside = fabs(x[0]) < 0.25;
    return mk_pure_state(inside, inside ? 10 : 1, 0.5, 0, 0, 1 / 1.4);
}

static inline mk_status paint_flow(void *user, const mk_points *points, mk_state *states,
                                   mk_error *error) {
    (void)error;
    const flow *f = user;
    for (size_t n = 0; n < points->count; n++)
        states[n] = f->at(points->position[n], f->parameters);
    return MK_OK;
}

static inline void set_boundaries(mk_simulation_config *config, int axis, mk_boundary_kind kind) {
    config->boundary[axis][0].condition.kind = config->boundary[axis][1].condition.kind = kind;
}

/* The box [-1/2, 1/2] on each axis that has cells, with gammas 1.4, 1.6, 1.5, … */
static inline mk_simulation_config unit_box(int nx, int ny, int nz, int gases,
                                            mk_boundary_kind boundary, flow *initial) {
    static const double gammas[] = {1.4, 1.6, 1.5, 1.1, 1.3, 5.0 / 3, 1.2, 1.25};
    mk_simulation_config config = mk_simulation_defaults();
    config.grid = (mk_grid){.dimension = 1 + (ny > 0) + (nz > 0),
                            .cells = {nx, ny, nz},
                            .lo = {-0.5, -0.5, -0.5},
                            .hi = {0.5, 0.5, 0.5}};
    config.gas_count = gases;
    for (int k = 0; k < gases; k++)
        config.gases[k] = (mk_gas){.name = {(char)('a' + k)}, .gamma = gammas[k]};
    for (int axis = 0; axis < 3; axis++)
        set_boundaries(&config, axis, boundary);
    config.initial = paint_flow;
    config.initial_user = initial;
    return config;
}

static inline void set_viscosity(mk_simulation_config *config, double mu) {
    for (int k = 0; k < config->gas_count; k++)
        config->gases[k].mu = mu;
}

static inline void set_scheme(mk_simulation_config *config, const char *name) {
    assert_ok(mk_scheme_preset(name, &config->scheme, &error));
}

static inline mk_simulation *after_steps(const mk_simulation_config *config, int steps) {
    mk_simulation *sim = NULL;
    assert_ok(mk_simulation_create(config, &sim, &error));
    for (int step = 0; step < steps; step++)
        assert_ok(mk_simulation_step(sim, INFINITY, &error));
    return sim;
}

static inline mk_simulation *at_time(const mk_simulation_config *config, double time) {
    mk_simulation *sim = after_steps(config, 0);
    assert_ok(mk_simulation_run(sim, time, &error));
    return sim;
}

static inline size_t cell_count(const mk_simulation *sim) {
    return (size_t)mk_grid_count(&mk_simulation_settings(sim)->grid);
}

static inline mk_field *field_of(mk_simulation *sim, const char *name) {
    mk_field *field = NULL;
    assert_ok(mk_simulation_field(sim, name, &field, &error));
    return field;
}

static inline mk_field *variable_of(mk_simulation *sim, int variable) {
    mk_field *field = NULL;
    assert_ok(mk_simulation_variable(sim, variable, &field, &error));
    return field;
}

/* The largest |value - from|; NaN if there is one. */
static inline double largest_departure(mk_simulation *sim, const char *name, double from) {
    mk_field *field = field_of(sim, name);
    double largest = 0;
    for (size_t n = 0; n < cell_count(sim) && !isnan(largest); n++)
        if (!(fabs(mk_field_values(field)[n] - from) <= largest))
            largest = fabs(mk_field_values(field)[n] - from);
    mk_field_destroy(field);
    return largest;
}

/* The mean of a conserved variable, by volume. */
static inline double mean_of(mk_simulation *sim, int variable) {
    const bool rings = mk_simulation_settings(sim)->grid.geometry == MK_AXISYMMETRIC;
    mk_field *field = variable_of(sim, variable), *y = field_of(sim, "y");
    long double sum = 0, volume = 0;
    for (size_t n = 0; n < cell_count(sim); n++) {
        const double weight = rings ? mk_field_values(y)[n] : 1;
        sum += weight * mk_field_values(field)[n];
        volume += weight;
    }
    mk_field_destroy(field);
    mk_field_destroy(y);
    return (double)(sum / volume);
}

/* Destroys `b`. */
static inline void assert_same_bits(mk_simulation *a, mk_simulation *b) {
    for (int v = 0; v < mk_simulation_variable_count(a); v++) {
        mk_field *left = variable_of(a, v), *right = variable_of(b, v);
        if (memcmp(mk_field_values(left), mk_field_values(right), cell_count(a) * sizeof(double)) !=
            0)
            fail_msg("conserved variable %d differs", v);
        mk_field_destroy(left);
        mk_field_destroy(right);
    }
    const mk_clock left = mk_simulation_clock(a), right = mk_simulation_clock(b);
    assert_true(left.time == right.time);
    assert_int_equal(left.face_fallbacks, right.face_fallbacks);
    assert_int_equal(left.cell_fallbacks, right.cell_fallbacks);
    assert_int_equal(left.step_retries, right.step_retries);
    mk_simulation_destroy(b);
}

/* SplitMix64, in [0, 1). */
static inline double next_random(uint64_t *seed) {
    uint64_t z = *seed += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

#endif
