/* Switches that tests/reference does not have, each just below and just above its threshold. */
#include "flows.h"

/* The pressure jumps by this ratio along x, and the density varies along y. */
static mk_state layered_jump(const double x[3], const double *ratio) {
    return mk_pure_state(0, x[1] < 0 ? 1 : 1.5, 0, 0, 0, x[0] < 0 ? *ratio : 1);
}

static double density_after_an_instant(double ratio, mk_riemann riemann) {
    flow initial = {layered_jump, {ratio}};
    mk_simulation_config config = unit_box(8, 8, 0, 1, MK_BOUNDARY_PERIODIC, &initial);
    config.scheme.riemann = riemann;
    config.dt = 1e-5;
    mk_simulation *sim = after_steps(&config, 1);
    mk_state state;
    assert_ok(mk_simulation_cell(sim, (int[]){3, 3, 0}, &state, &error));
    mk_simulation_destroy(sim);
    return state.partial[0];
}

static void hll_takes_over_where_the_pressure_doubles(void **unused) {
    (void)unused;
    assert_true(density_after_an_instant(1.99, MK_RIEMANN_HLLC_HLL) ==
                density_after_an_instant(1.99, MK_RIEMANN_HLLC));
    /* HLL smears the contact, which brings mass into the lighter layer. */
    assert_true(density_after_an_instant(2.01, MK_RIEMANN_HLLC_HLL) >
                density_after_an_instant(2.01, MK_RIEMANN_HLLC) + 1e-6);
}

static mk_state drifting_trace(const double x[3], const double *fraction) {
    const double trace = x[0] < 0 ? *fraction : 0;
    return (mk_state){.partial = {trace, 1}, .alpha = {trace, 1}, .velocity = {1}, .p = 1};
}

static void only_a_trace_stays_in_its_cells(void **unused) {
    (void)unused;
    for (int trial = 0; trial < 4; trial++) {
        const bool moves = trial % 2;
        flow initial = {drifting_trace, {moves ? 2e-20 : 0.5e-20}};
        mk_simulation_config config = unit_box(16, 0, 0, 2, MK_BOUNDARY_PERIODIC, &initial);
        set_scheme(&config, trial < 2 ? "tied" : "mp5");
        mk_simulation *sim = after_steps(&config, 1);
        mk_state downstream;
        assert_ok(mk_simulation_cell(sim, (int[]){8, 0, 0}, &downstream, &error));
        assert_int_equal(downstream.partial[0] > 0, moves);
        mk_simulation_destroy(sim);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(hll_takes_over_where_the_pressure_doubles),
                                       cmocka_unit_test(only_a_trace_stays_in_its_cells)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
