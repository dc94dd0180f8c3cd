/* One-dimensional flows against exact solutions. The sizes of the errors are regression figures. */
#include "flows.h"

/* The density of the two-gas tube at x/t, with the star pressure found by bisection. */
static double exact_tube(double speed) {
    const double c_left = sqrt(1.4), ratio = 0.6 / 2.6;
    double lo = 0.1, hi = 1, u = 0;
    for (int n = 0; n < 60; n++) {
        const double p = (lo + hi) / 2;
        u = 5 * c_left * (1 - pow(p, 1 / 7.0));
        *(u > (p - 0.1) * sqrt(2 / (2.6 * 0.125) / (p + ratio * 0.1)) ? &lo : &hi) = p;
    }
    const double shocked = 0.125 * (lo / 0.1 + ratio) / (ratio * lo / 0.1 + 1);
    if (speed > u)
        return speed > shocked * u / (shocked - 0.125) ? 0.125 : shocked;
    return fmax(pow(lo, 1 / 1.4), fmin(1, pow((1 - 0.2 * speed / c_left) / 1.2, 5)));
}

static double density_error(const char *scheme, bool is_tube) {
    flow initial = {is_tube ? two_gas_tube : moving_slab, {0}};
    mk_simulation_config config =
        unit_box(200, 0, 0, 2, is_tube ? MK_BOUNDARY_OUTFLOW : MK_BOUNDARY_PERIODIC, &initial);
    set_scheme(&config, scheme);
    config.scheme.reference_rho = config.scheme.reference_p = 1;
    mk_simulation *sim = at_time(&config, is_tube ? 0.2 : 2);
    mk_field *rho = field_of(sim, "rho");
    double sum = 0;
    for (int i = 0; i < 200; i++) {
        const double x = mk_grid_center(&config.grid, 0, i);
        const double exact = is_tube ? exact_tube(x / 0.2) : fabs(x) < 0.25 ? 10 : 1;
        sum += fabs(mk_field_values(rho)[i] - exact);
    }
    if (!is_tube) {
        assert_below(largest_departure(sim, "p", 1 / 1.4), 1e-12);
        assert_below(largest_departure(sim, "u", 0.5), 1e-12);
    }
    mk_field_destroy(rho);
    mk_simulation_destroy(sim);
    return sum / 200;
}

static void tube_and_slab_match_their_figures(void **unused) {
    (void)unused;
    static const struct {
        const char *scheme;
        double tube, slab;
    } figures[] = {{"mp5", 1.775e-3, 0.1092},
                   {"wenoz", 2.041e-3, 0.1203},
                   {"hy-thinc", 1.382e-3, 0.0458},
                   {"tied", 1.286e-3, 0.0426}};
    for (int n = 0; n < 4; n++) {
        assert_below(fabs(density_error(figures[n].scheme, true) / figures[n].tube - 1), 0.02);
        assert_below(fabs(density_error(figures[n].scheme, false) / figures[n].slab - 1), 0.02);
    }
}

static void steps_land_exactly_and_leave_no_sliver(void **unused) {
    (void)unused;
    flow initial = {moving_slab, {0}};
    mk_simulation_config config = unit_box(8, 0, 0, 2, MK_BOUNDARY_PERIODIC, &initial);
    config.dt = 1e-4;
    mk_simulation *sim = at_time(&config, 3);
    assert_int_equal(mk_simulation_clock(sim).step, 30000);
    assert_true(mk_simulation_clock(sim).time == 3);
    assert_ok(mk_simulation_run(sim, 3 + 1e-14, &error));
    assert_int_equal(mk_simulation_clock(sim).step, 30000);
    assert_int_equal(mk_simulation_run(sim, 2, NULL), MK_INVALID);
    mk_simulation_destroy(sim);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(tube_and_slab_match_their_figures),
                                       cmocka_unit_test(steps_land_exactly_and_leave_no_sliver)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
