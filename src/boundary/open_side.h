/* The ghost states of sides through which waves leave. */
#ifndef MESHKOV_BOUNDARY_OPEN_SIDE_H
#define MESHKOV_BOUNDARY_OPEN_SIDE_H

#include "boundary/ghost.h"

/* HLLC reflects much of a shock that stands whole on one face. So if a shock runs out into the
   state `outside`, this replaces that by the exact state behind the shock, and returns true. */
bool mk_let_shock_out(const ghost_column *column, mk_state *outside);
side_waves mk_side_waves(const ghost_column *column);
/* Needs column->waves. False if the edge cell will do as it is. */
bool mk_nonreflecting_state(const ghost_column *column, int ghost, mk_state *state);

#endif
