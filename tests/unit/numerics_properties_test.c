/* Random stencils and states through the reconstructions and fluxes: bounds, symmetry, and
   agreement with the formulas as published, which the kernel rearranges. */
#include "flows.h"

#include "numerics/riemann.h"
#include "numerics/thinc.h"
#include "simd/power.h"

enum { TRIALS = 20000 };

/* Smooth, rough and flat stretches, at magnitudes from 1e-6 to 1e6. Returns the magnitude. */
static double random_stencil(uint64_t *seed, double w[6]) {
    const double size = pow(10, 12 * next_random(seed) - 6), slope = 2 * next_random(seed) - 1;
    const double noise = pow(10, -3 * next_random(seed));
    for (int n = 0; n < 6; n++)
        w[n] = n > 0 && next_random(seed) < 0.1
                   ? w[n - 1]
                   : size * (slope * n / 5 + noise * next_random(seed));
    return size;
}

static differences differences_of(const double w[6], bool mirrored) {
    differences d;
    for (int n = 0; n < 5; n++)
        d.d[n] = vset(mirrored ? w[4 - n] - w[5 - n] : w[n + 1] - w[n]);
    return d;
}

static double minmod2(double a, double b) {
    return a * b <= 0 ? 0 : fabs(a) < fabs(b) ? a : b;
}

static double published_mp5(const double *w) {
    const double linear = (2 * w[-2] - 13 * w[-1] + 47 * w[0] + 27 * w[1] - 3 * w[2]) / 60;
    double d[3], D[2];
    for (int j = -1; j <= 1; j++)
        d[j + 1] = w[j - 1] - 2 * w[j] + w[j + 1];
    for (int j = 0; j < 2; j++)
        D[j] = minmod2(minmod2(4 * d[1] - d[2 * j], 4 * d[2 * j] - d[1]), minmod2(d[1], d[2 * j]));
    const double UL = w[0] + 4 * (w[0] - w[-1]), MD = (w[0] + w[1] - D[1]) / 2;
    const double LC = (3 * w[0] - w[-1]) / 2 + 4 * D[0] / 3;
    const double lo = fmax(fmin(fmin(w[0], w[1]), MD), fmin(fmin(w[0], UL), LC));
    const double hi = fmin(fmax(fmax(w[0], w[1]), MD), fmax(fmax(w[0], UL), LC));
    return linear + minmod2(lo - linear, hi - linear);
}

static double published_thinc(const double *w, double beta) {
    if ((w[1] - w[0]) * (w[0] - w[-1]) <= 0)
        return w[0];
    const double a = (w[1] + w[-1]) / 2, d = (w[1] - w[-1]) / 2;
    const double k1 = tanh(beta / 2), k2 = tanh(beta / 2 * (w[0] - a) / d);
    return a + d * (k1 + k2 / k1) / (1 + k2);
}

static void reconstructions_follow_their_formulas_and_bounds(void **unused) {
    (void)unused;
    uint64_t seed = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
        double w[6];
        const double size = random_stencil(&seed, w), beta = 1 + 2 * next_random(&seed);
        const differences d = differences_of(w, false);
        const thinc_profile profile = mk_thinc_profile(beta);
        const double sharp = w[2] + thinc(d, &profile).left[0];
        assert_below(fabs(w[2] + mp5(d, 1).left[0] - published_mp5(w + 2)), 1e-14 * size);
        assert_below(fabs(sharp - published_thinc(w + 2, beta)), 1e-14 * size);
        const double middle = (w[0] - 8 * w[1] + 37 * w[2] + 37 * w[3] - 8 * w[4] + w[5]) / 60;
        assert_below(fabs(w[3] + central(d).right[0] - middle), 1e-14 * size);
        const double bounded[] = {sharp, w[2] + base_scheme(MK_BASE_MUSCL, d, 1).left[0]};
        for (int n = 0; n < 2; n++)
            assert_below(fmax(bounded[n] - fmax(w[2], w[3]), fmin(w[2], w[3]) - bounded[n]),
                         1e-14 * size);
    }
}

static sides by_rule(int rule, differences d) {
    const thinc_profile profile = mk_thinc_profile(1.9);
    if (rule <= MK_BASE_TENO5)
        return base_scheme((mk_base)rule, d, 1);
    return rule == 4 ? thinc(d, &profile) : rule == 5 ? upwind(d) : central(d);
}

static void reconstructions_mirror_exactly_and_keep_lines(void **unused) {
    (void)unused;
    uint64_t seed = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        double w[6];
        const int rule = trial % 7;
        const double slope = random_stencil(&seed, w);
        const sides plain = by_rule(rule, differences_of(w, false));
        const sides mirrored = by_rule(rule, differences_of(w, true));
        assert_true(plain.left[0] == mirrored.right[0] && plain.right[0] == mirrored.left[0]);
        const vec s = vset(slope), flat = vzero();
        assert_true(by_rule(rule, (differences){{flat, flat, flat, flat, flat}}).left[0] == 0);
        if (rule != 4) /* THINC steepens a line */
            assert_below(fabs(by_rule(rule, (differences){{s, s, s, s, s}}).left[0] / slope - 0.5),
                         1e-15);
    }
}

static face_state gas_state(double rho, double u, double p, double gamma) {
    return (face_state){vset(rho),
                        vset(u),
                        vset(p),
                        vset(sqrt(gamma * p / rho)),
                        vset(gamma / (gamma - 1) * p + rho * u * u / 2),
                        vset((gamma + 1) / 2)};
}

static face_state random_state(uint64_t *seed) {
    const double rho = pow(10, 4 * next_random(seed) - 2), p = pow(10, 4 * next_random(seed) - 2);
    const double mach = 6 * next_random(seed) - 3;
    return gas_state(rho, mach * sqrt(p / rho), p, 1.1 + next_random(seed));
}

static face_state reversed(face_state state) {
    state.u = -state.u;
    return state;
}

static void assert_flux(double got, double expected, double scale) {
    assert_below(fabs(got - expected), 1e-11 * scale);
}

/* F = F(U_K) + s(Q* - Q_K) */
static void assert_published_hllc(const face_state *L, const face_state *R, hllc_flux F) {
    const wave_speeds outer = outer_waves(L, R);
    const double SL = outer.left[0], SR = outer.right[0];
    const double a = L->rho[0] * (SL - L->u[0]), b = R->rho[0] * (SR - R->u[0]);
    const double star = (R->p[0] - L->p[0] + a * L->u[0] - b * R->u[0]) / (a - b);
    const face_state *K = star > 0 ? L : R;
    const double S = star > 0 ? SL : SR, s = star > 0 ? fmin(0, SL) : fmax(0, SR);
    const double rho = K->rho[0], u = K->u[0], p = K->p[0], E = K->total_enthalpy[0] - p;
    const double chi = (S - u) / (S - star), speed = fmax(fabs(SL), fabs(SR)) * (1 + fabs(chi));
    const double pressure = L->total_enthalpy[0] + R->total_enthalpy[0] + rho * speed * speed;
    assert_flux(F.velocity[0], u + s * (chi - 1), speed);
    assert_flux(F.momentum[0], rho * u * u + p + s * rho * (chi * star - u), pressure);
    assert_flux(F.energy[0],
                (E + p) * u + s * (chi * (E + (star - u) * (rho * star + p / (S - u))) - E),
                pressure * speed);
}

static void fluxes_follow_their_formulas_and_mirror_exactly(void **unused) {
    (void)unused;
    uint64_t seed = 3;
    for (int trial = 0; trial < TRIALS; trial++) {
        const face_state L = random_state(&seed), R = random_state(&seed);
        const face_state mirror_L = reversed(R), mirror_R = reversed(L);
        const hllc_flux F = hllc(&L, &R), G = hllc(&mirror_L, &mirror_R);
        assert_published_hllc(&L, &R, F);
        assert_true(F.velocity[0] == -G.velocity[0] && F.momentum[0] == G.momentum[0] &&
                    F.energy[0] == -G.energy[0]);
        const hll_flux H = hll(&L, &R), J = hll(&mirror_L, &mirror_R);
        assert_true(H.carry_left[0] == -J.carry_right[0] && H.momentum[0] == J.momentum[0] &&
                    H.energy[0] == -J.energy[0]);
    }
}

static void fluxes_are_consistent_and_hold_a_contact_still(void **unused) {
    (void)unused;
    uint64_t seed = 4;
    for (int trial = 0; trial < TRIALS; trial++) {
        const face_state U = random_state(&seed);
        const double u = U.u[0], c = U.c[0], H = U.total_enthalpy[0], p = U.p[0];
        const hllc_flux F = hllc(&U, &U);
        const hll_flux G = hll(&U, &U);
        const double both[2][3] = {
            {F.velocity[0], F.momentum[0], F.energy[0]},
            {G.carry_left[0] + G.carry_right[0], G.momentum[0], G.energy[0]}};
        for (int n = 0; n < 2; n++) {
            assert_flux(both[n][0], u, c);
            assert_flux(both[n][1], U.rho[0] * u * u + p, H);
            assert_flux(both[n][2], H * u, H * c);
        }
        const face_state L = gas_state(U.rho[0], 0, p, 1.4),
                         R = gas_state(next_random(&seed) + 0.1, 0, p, 1.6);
        const hllc_flux still = hllc(&L, &R);
        assert_true(still.velocity[0] == 0 && still.momentum[0] == p && still.energy[0] == 0);
    }
}

/* How much the exact wave into `state` changes the velocity, if the pressure behind it is p. */
static double velocity_jump(const face_state *state, double p) {
    const double gamma = 2 * state->shock_slope[0] - 1, ratio = p / state->p[0], c = state->c[0];
    if (ratio < 1)
        return 2 * c / (gamma - 1) * (pow(ratio, (gamma - 1) / (2 * gamma)) - 1);
    return c * (ratio - 1) * sqrt(2 / (gamma * ((gamma + 1) * ratio + gamma - 1)));
}

/* The speed of that wave's head through the gas. */
static double head_speed(const face_state *state, double p) {
    const double slope = state->shock_slope[0], excess = fmax(p / state->p[0] - 1, 0);
    return state->c[0] * sqrt(1 + slope / (2 * slope - 1) * excess);
}

static void bouchuts_speeds_enclose_the_shocks_of_a_collision(void **unused) {
    (void)unused;
    uint64_t seed = 6;
    for (int trial = 0; trial < TRIALS; trial++) {
        const face_state L = random_state(&seed), other = random_state(&seed);
        const face_state R =
            gas_state(other.rho[0], other.u[0], L.p[0], 2 * other.shock_slope[0] - 1);
        double lo = 1e-30, hi = 1e30;
        for (int n = 0; n < 60; n++) {
            const double p = sqrt(lo * hi);
            *(velocity_jump(&L, p) + velocity_jump(&R, p) < L.u[0] - R.u[0] ? &lo : &hi) = p;
        }
        const wave_speeds S = enclosing_waves(&L, &R);
        assert_below(head_speed(&L, lo), (L.u[0] - S.left[0]) * (1 + 1e-9));
        assert_below(head_speed(&R, lo), (S.right[0] - R.u[0]) * (1 + 1e-9));
    }
}

static void the_fast_power_is_accurate(void **unused) {
    (void)unused;
    uint64_t seed = 5;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double x = pow(10, 24 * next_random(&seed) - 12), y = 12 * next_random(&seed) - 6;
        assert_below(fabs(vpow(vset(x), vset(y))[0] / pow(x, y) - 1), 1e-9);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reconstructions_follow_their_formulas_and_bounds),
        cmocka_unit_test(reconstructions_mirror_exactly_and_keep_lines),
        cmocka_unit_test(fluxes_follow_their_formulas_and_mirror_exactly),
        cmocka_unit_test(fluxes_are_consistent_and_hold_a_contact_still),
        cmocka_unit_test(bouchuts_speeds_enclose_the_shocks_of_a_collision),
        cmocka_unit_test(the_fast_power_is_accurate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
