/* An atmosphere beyond an open side. */
#ifndef MESHKOV_BOUNDARY_ATMOSPHERE_H
#define MESHKOV_BOUNDARY_ATMOSPHERE_H

#include "boundary/ghost.h"

enum { ATMOSPHERE_SAMPLES = 6 }; /* the cells of a column that its profile is taken from */

/* Writes a layer for each ghost, from the initial state. */
void mk_atmosphere_measure(const ghost_column *column, bool gravity_varies,
                           atmosphere_layer *layers);
/* Moves a state outwards at one temperature. `weight` is ∫ rho/(p + p_inf) on the way, in cells. */
void mk_add_weight(const ghost_column *column, double weight, mk_state *state);
/* Moves a state from the edge cell's height to a ghost's. */
void mk_atmosphere_continue(const ghost_column *column, int ghost, mk_state *state);

#endif
