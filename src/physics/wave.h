/* Exact shocks and rarefactions of a mixture, along one line. */
#ifndef MESHKOV_PHYSICS_WAVE_H
#define MESHKOV_PHYSICS_WAVE_H

typedef struct {
    double rho, u, p, c;
    double gamma, p_inf;
} gas_column;

/* What a wave that runs forwards, and takes `gas` to the pressure p, adds to its velocity. */
double mk_wave_kick(const gas_column *gas, double p);
/* The density behind that wave, over the density ahead. */
double mk_wave_compression(const gas_column *gas, double p);
/* The speed of that wave's rear. */
double mk_wave_speed(const gas_column *gas, double p);
/* What `gas` was at the pressure p and velocity u, if one wave has brought it from there. */
gas_column mk_wave_undone(const gas_column *gas, double p, double u);
/* The pressure between the waves of a Riemann problem; nearly the least possible for a vacuum. */
double mk_star_pressure(const gas_column *left, const gas_column *right);

#endif
