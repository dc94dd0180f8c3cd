/* Viscosity, walls, axisymmetry and failures, through the C API. */
#include "flows.h"

/* A weak wave of velocity along (1, -1, 0) that varies along (1, 1, 1), so that every normal and
   cross derivative takes part. */
static mk_state shear_wave(const double x[3], const double *unused) {
    (void)unused;
    const double speed = 1e-5 * sin(2 * M_PI * (x[0] + x[1] + x[2]));
    return mk_pure_state(0, 2, speed, -speed, 0, 1);
}

static double decay_rate_error(int cells, int dimension) {
    flow initial = {shear_wave, {0}};
    mk_simulation_config config =
        unit_box(cells, cells, dimension == 3 ? cells : 0, 1, MK_BOUNDARY_PERIODIC, &initial);
    set_viscosity(&config, 0.02);
    mk_simulation *before = after_steps(&config, 0), *after = at_time(&config, 0.2);
    const double decay = largest_departure(after, "u", 0) / largest_departure(before, "u", 0);
    mk_simulation_destroy(before);
    mk_simulation_destroy(after);
    return fabs(-log(decay) / (0.02 / 2 * dimension * 4 * M_PI * M_PI * 0.2) - 1);
}

static void a_shear_wave_decays_at_the_exact_rate(void **unused) {
    (void)unused;
    const double coarse = decay_rate_error(32, 2), fine = decay_rate_error(64, 2);
    assert_below(fine, 2e-3);
    assert_below(fabs(log2(coarse / fine) - 2), 0.1);
    assert_below(decay_rate_error(24, 3), 2e-2);
}

/* The shortest waves, which diffusion damps fastest, on a cube of density parameters[0]. */
static mk_state noise(const double x[3], const double *parameters) {
    uint64_t seed = (uint64_t)(1e9 * (x[0] + 0.5) + 1e6 * (x[1] + 0.5) + 1e3 * (x[2] + 0.5));
    const bool heavy = fmax(fabs(x[0]), fmax(fabs(x[1]), fabs(x[2]))) < 0.25;
    mk_state state = mk_pure_state(heavy, heavy ? parameters[0] : 1, 0, 0, 0, 1);
    for (int axis = 0; axis < 3; axis++)
        state.velocity[axis] = 1e-3 * (2 * next_random(&seed) - 1);
    return state;
}

/* Twice the sum over the cells. Noise at uniform pressure can only lose it. */
static double kinetic_energy(mk_simulation *sim) {
    mk_field *rho = field_of(sim, "rho");
    double sum = 0;
    for (const char *name = "uvw"; *name; name++) {
        mk_field *u = field_of(sim, (const char[]){*name, 0});
        for (size_t n = 0; n < cell_count(sim); n++)
            sum += mk_field_values(rho)[n] * mk_field_values(u)[n] * mk_field_values(u)[n];
        mk_field_destroy(u);
    }
    mk_field_destroy(rho);
    return sum;
}

static void viscous_steps_are_stable(void **unused) {
    (void)unused;
    /* mu = 0.03 puts the two limits close together; the last has equal kinematic viscosities. */
    static const double trials[][3] = {
        {1, 10, 10}, {1, 0.03, 0.03}, {1000, 1, 1}, {1000, 0.01, 10}};
    for (int trial = 0; trial < 4; trial++) {
        flow initial = {noise, {trials[trial][0]}};
        mk_simulation_config config = unit_box(12, 12, 12, 2, MK_BOUNDARY_PERIODIC, &initial);
        config.gases[0].mu = trials[trial][1];
        config.gases[1].mu = trials[trial][2];
        mk_simulation *sim = after_steps(&config, 0);
        const double at_start = kinetic_energy(sim);
        for (int step = 0; step < 200; step++) {
            assert_ok(mk_simulation_step(sim, INFINITY, &error));
            assert_below(kinetic_energy(sim), at_start);
        }
        assert_int_equal(mk_simulation_clock(sim).cell_fallbacks, 0);
        mk_simulation_destroy(sim);
    }
}

static mk_state hot_spot(const double x[3], const double *unused) {
    (void)unused;
    const bool inside = hypot(x[0] - 0.1, x[1] - 0.2) < 0.3;
    return mk_pure_state(inside, inside ? 0.3 : 1, 0, 0, 0, inside ? 4 : 1);
}

static void assert_conserved(const mk_simulation_config *config, const int *variables, int count) {
    mk_simulation *before = after_steps(config, 0), *after = after_steps(config, 150);
    for (int n = 0; n < count; n++)
        assert_below(fabs(mean_of(after, variables[n]) / mean_of(before, variables[n]) - 1), 1e-13);
    assert_true(largest_departure(after, "v", 0) > 0.01);
    mk_simulation_destroy(before);
    mk_simulation_destroy(after);
}

static void walls_let_no_mass_through(void **unused) {
    (void)unused;
    flow initial = {hot_spot, {0}};
    mk_simulation_config config = unit_box(24, 20, 0, 2, MK_BOUNDARY_NOSLIP, &initial);
    set_viscosity(&config, 2e-3);
    for (int k = 0; k < 2; k++)
        config.gases[k].R = 1 + k, config.gases[k].prandtl = 0.7;
    config.gravity[0] = 0.5, config.gravity[1] = -2;
    config.boundary[0][0].condition.wall_temperature = 3;
    config.boundary[1][1].condition.wall_velocity[0] = 0.4;
    assert_conserved(&config, (const int[]){0, 1}, 2);
}

static void rings_conserve_mass_and_energy(void **unused) {
    (void)unused;
    for (int thin = 0; thin < 2; thin++) { /* a thin grid has its radius along the lanes */
        flow initial = {hot_spot, {0}};
        mk_simulation_config config = unit_box(thin ? 8 : 32, 24, 0, 2, MK_BOUNDARY_WALL, &initial);
        config.grid.geometry = MK_AXISYMMETRIC;
        config.grid.lo[1] = 0, config.grid.hi[1] = 0.7;
        set_viscosity(&config, 0.01);
        assert_conserved(&config, (const int[]){0, 1, 4}, 3);
    }
}

/* u = J₀(kr) along a pipe, or the radial sound wave v = J₁(kr), with J₁(k) = 0 at its wall. */
#define BESSEL_ROOT 3.8317059702075125

static mk_state pipe_mode(const double x[3], const double *radial) {
    const double kr = BESSEL_ROOT * x[1];
    return mk_pure_state(0, 1, *radial ? 0 : 1e-6 * j0(kr), *radial ? 1e-6 * j1(kr) : 0, 0,
                         1 / 1.4);
}

static void viscous_modes_of_a_pipe_decay_at_their_exact_rates(void **unused) {
    (void)unused;
    const double mu = 0.01, k2 = BESSEL_ROOT * BESSEL_ROOT;
    for (int radial = 0; radial < 2; radial++) {
        flow initial = {pipe_mode, {radial}};
        mk_simulation_config config = unit_box(4, 64, 0, 1, MK_BOUNDARY_WALL, &initial);
        set_boundaries(&config, 0, MK_BOUNDARY_PERIODIC);
        config.grid.geometry = MK_AXISYMMETRIC;
        config.grid.lo[1] = 0, config.grid.hi[1] = 1;
        set_viscosity(&config, mu);
        const double rate = (radial ? 2.0 / 3 : 1) * mu * k2;
        const double two_periods = 4 * M_PI / sqrt(k2 - rate * rate);
        mk_simulation *before = after_steps(&config, 0), *after = at_time(&config, two_periods);
        const char *name = radial ? "v" : "u";
        const double decay = largest_departure(after, name, 0) / largest_departure(before, name, 0);
        assert_below(fabs(-log(decay) / (rate * two_periods) - 1), 5e-3);
        mk_simulation_destroy(before);
        mk_simulation_destroy(after);
    }
}

static mk_state swelling_mixture(const double x[3], const double *unused) {
    (void)unused;
    return (mk_state){.partial = {0.3, 1.4}, .alpha = {0.3, 0.7}, .velocity = {x[0], x[1]}, .p = 1};
}

/* The hoop strain equals the other two, so the viscous stress is zero. */
static void an_even_swelling_of_rings_feels_no_stress_and_keeps_its_fractions(void **unused) {
    (void)unused;
    flow initial = {swelling_mixture, {0}};
    mk_simulation_config config = unit_box(24, 24, 0, 2, MK_BOUNDARY_OUTFLOW, &initial);
    config.grid.geometry = MK_AXISYMMETRIC;
    config.grid.lo[1] = 0.5, config.grid.hi[1] = 1.5;
    config.dt = 1e-5;
    mk_state middle[2];
    for (int viscous = 0; viscous < 2; viscous++) {
        set_viscosity(&config, viscous);
        mk_simulation *sim = after_steps(&config, 1);
        assert_ok(mk_simulation_cell(sim, (int[]){12, 12, 0}, &middle[viscous], &error));
        assert_below(fabs(middle[viscous].alpha[0] - 0.3), 1e-14);
        mk_simulation_destroy(sim);
    }
    assert_below(fabs(middle[1].velocity[1] - middle[0].velocity[1]), 1e-6 * config.dt);
}

static mk_status heat_one_cell(void *user, const mk_points *points, const mk_state *states,
                               mk_rates *rates, mk_error *error) {
    (void)error;
    const double *power = user; /* a constant, and a multiple of p */
    for (size_t n = 0; n < points->count; n++)
        if (fabs(points->position[n][0] - 0.15) < 0.01 &&
            fabs(points->position[n][1] + 0.25) < 0.01)
            rates[n].energy = power[0] + power[1] * states[n].p;
    return MK_OK;
}

static void a_failure_names_its_cell_and_keeps_the_state(void **unused) {
    (void)unused;
    static const struct {
        double power[2];
        mk_status status;
        const char *words[2];
    } trials[] = {{{-1e4, 0}, MK_UNPHYSICAL, {"unphysical", "cell (7, 3) at x = 0.15, y = -0.25"}},
                  {{1e30, 0}, MK_UNPHYSICAL, {"try: ", "its last good state: rho = "}},
                  {{NAN, 0}, MK_CALLBACK, {"energy is nan", "x = 0.15, y = -0.25, t = 0"}}};
    for (int trial = 0; trial < 3; trial++) {
        flow initial = {hot_spot, {0}};
        mk_simulation_config config = unit_box(10, 10, 0, 2, MK_BOUNDARY_WALL, &initial);
        config.source = heat_one_cell;
        config.source_user = (void *)trials[trial].power;
        mk_simulation *sim = after_steps(&config, 0);
        mk_error failure;
        assert_int_equal(mk_simulation_run(sim, 1, &failure), trials[trial].status);
        for (int n = 0; n < 2; n++)
            if (!strstr(failure.message, trials[trial].words[n]))
                fail_msg("\"%s\" lacks \"%s\"", failure.message, trials[trial].words[n]);
        assert_same_bits(sim, after_steps(&config, (int)mk_simulation_clock(sim).step));
        mk_simulation_destroy(sim);
    }
}

static mk_state wind(const double x[3], const double *unused) {
    (void)x, (void)unused;
    return mk_pure_state(0, 1, 1, 0, 0, 1);
}

static mk_status dig_hole(void *rho, const mk_points *points, mk_state *states, mk_error *error) {
    (void)error;
    for (size_t n = 0; n < points->count; n++)
        if (fabs(points->position[n][0]) < 0.1)
            states[n].partial[1] = *(const double *)rho - states[n].partial[0];
    return MK_OK;
}

static void only_deep_holes_in_the_density_get_first_order_faces(void **unused) {
    (void)unused;
    for (int deep = 0; deep < 2; deep++) {
        flow initial = {wind, {0}};
        mk_simulation_config config = unit_box(40, 0, 0, 2, MK_BOUNDARY_PERIODIC, &initial);
        set_scheme(&config, "hy-thinc");
        mk_simulation *sim = after_steps(&config, 0);
        double rho = deep ? 0.1 : 0.3; /* of gross masses 1.9 and 1.7 */
        assert_ok(mk_simulation_paint(sim, dig_hole, &rho, &error));
        assert_ok(mk_simulation_run(sim, 0.05, &error));
        assert_int_equal(mk_simulation_clock(sim).cell_fallbacks > 0, deep);
        assert_int_equal(mk_simulation_clock(sim).step_retries, 0);
        assert_below(largest_departure(sim, "p", 1), 1e-12);
        mk_simulation_destroy(sim);
    }
}

/* Fractions from 1e-5 to 0.1, with masses that are in turn slightly negative, tiny and ordinary. */
static mk_status scatter_traces(void *seed, const mk_points *points, mk_state *states,
                                mk_error *error) {
    (void)error;
    for (size_t n = 0; n < points->count; n++) {
        states[n].alpha[1] = pow(10, -1 - 4 * next_random(seed));
        states[n].alpha[0] = 1 - states[n].alpha[1];
        states[n].partial[1] = n % 3 == 0 ? -1e-4 : n % 3 == 1 ? 1e-8 : states[n].alpha[1];
    }
    return MK_OK;
}

static void tied_takes_no_more_from_a_cell_than_it_holds(void **unused) {
    (void)unused;
    flow initial = {wind, {0}};
    const mk_simulation_config config = unit_box(400, 0, 0, 2, MK_BOUNDARY_PERIODIC, &initial);
    mk_simulation *sim = after_steps(&config, 0);
    uint64_t seed = 1;
    assert_ok(mk_simulation_paint(sim, scatter_traces, &seed, &error));
    for (int step = 0; step < 10; step++) {
        assert_ok(mk_simulation_step(sim, INFINITY, &error));
        assert_below(largest_departure(sim, "partial_b", 1) - 1, 1.0001e-4); /* minus the lowest */
    }
    mk_simulation_destroy(sim);
}

static void a_huge_grid_is_refused_with_its_size(void **unused) {
    (void)unused;
    flow initial = {hot_spot, {0}};
    const mk_simulation_config config =
        unit_box(40000, 40000, 40000, 2, MK_BOUNDARY_WALL, &initial);
    mk_simulation *sim = NULL;
    mk_error failure;
    assert_int_equal(mk_simulation_create(&config, &sim, &failure), MK_NO_MEMORY);
    assert_non_null(strstr(failure.message, "1.08e+07 GB")); /* 6.4e13 cells · 3 · 7 · 8 bytes */
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shear_wave_decays_at_the_exact_rate),
        cmocka_unit_test(viscous_steps_are_stable),
        cmocka_unit_test(walls_let_no_mass_through),
        cmocka_unit_test(rings_conserve_mass_and_energy),
        cmocka_unit_test(viscous_modes_of_a_pipe_decay_at_their_exact_rates),
        cmocka_unit_test(an_even_swelling_of_rings_feels_no_stress_and_keeps_its_fractions),
        cmocka_unit_test(a_failure_names_its_cell_and_keeps_the_state),
        cmocka_unit_test(only_deep_holes_in_the_density_get_first_order_faces),
        cmocka_unit_test(tied_takes_no_more_from_a_cell_than_it_holds),
        cmocka_unit_test(a_huge_grid_is_refused_with_its_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
