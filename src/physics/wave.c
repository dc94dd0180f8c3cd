/* The relations are those of Toro's "Riemann Solvers", chapter 4, with p + p_inf in place of p. */
#include "physics/wave.h"

#include <math.h>

static double pressure_ratio(const gas_column *gas, double p) {
    return (p + gas->p_inf) / (gas->p + gas->p_inf);
}

static double shock_compression(double gamma, double ratio) {
    return ((gamma + 1) * ratio + gamma - 1) / ((gamma - 1) * ratio + gamma + 1);
}

static double shock_mach(double gamma, double ratio) {
    return sqrt(1 + (gamma + 1) / (2 * gamma) * (ratio - 1));
}

/* Also gives the kick's derivative by p. */
static double kick(const gas_column *gas, double p, double *slope) {
    const double gamma = gas->gamma, ratio = pressure_ratio(gas, p), impedance = gas->rho * gas->c;
    if (ratio >= 1) {
        const double mach = shock_mach(gamma, ratio);
        *slope = (1 + 1 / (mach * mach)) / (2 * impedance * mach);
        return (p - gas->p) / (impedance * mach);
    }
    const double cooling = expm1((gamma - 1) / (2 * gamma) * log(ratio));
    *slope = (1 + cooling) / (ratio * impedance);
    return 2 * gas->c / (gamma - 1) * cooling;
}

double mk_wave_kick(const gas_column *gas, double p) {
    double slope = 0;
    return kick(gas, p, &slope);
}

double mk_wave_compression(const gas_column *gas, double p) {
    const double ratio = pressure_ratio(gas, p);
    return ratio >= 1 ? shock_compression(gas->gamma, ratio) : pow(ratio, 1 / gas->gamma);
}

double mk_wave_speed(const gas_column *gas, double p) {
    const double ratio = pressure_ratio(gas, p);
    return gas->u + (ratio >= 1 ? gas->c * shock_mach(gas->gamma, ratio)
                                : gas->c + (gas->gamma + 1) / 2 * mk_wave_kick(gas, p));
}

gas_column mk_wave_undone(const gas_column *gas, double p, double u) {
    const double ratio = pressure_ratio(gas, p);
    const double rho =
        gas->rho * (ratio <= 1 ? shock_compression(gas->gamma, ratio) : pow(ratio, 1 / gas->gamma));
    return (gas_column){rho,        u,         p, sqrt(gas->gamma * (p + gas->p_inf) / rho),
                        gas->gamma, gas->p_inf};
}

/* The mismatch of the velocities rises with p and is concave, so Newton's method can only overshoot
   downwards. There it is kept above the vacuum. */
double mk_star_pressure(const gas_column *left, const gas_column *right) {
    const double vacuum = -fmin(left->p_inf, right->p_inf);
    double p = left->p > vacuum ? left->p : right->p;
    for (int turn = 0; turn < 24; turn++) {
        double left_slope = 0, right_slope = 0;
        const double mismatch =
            kick(left, p, &left_slope) + kick(right, p, &right_slope) + (right->u - left->u);
        const double change = fmax(-mismatch / (left_slope + right_slope), 0.75 * (vacuum - p));
        p += change;
        if (fabs(change) < 1e-6 * (p - vacuum))
            break;
    }
    return p;
}
