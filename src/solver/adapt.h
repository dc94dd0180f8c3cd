/* Changing a simulation's mesh. All of this is collective. */
#ifndef MESHKOV_SOLVER_ADAPT_H
#define MESHKOV_SOLVER_ADAPT_H

#include "solver/simulation.h"

/* Fills the ghost cells of the present state, and gives the gravity now. */
mk_status mk_fill_present_ghosts(mk_simulation *sim, double gravity[3], mk_error *error);
/* The mesh that the present state asks for, joined with `kept` unless that is NULL. The user's
   function has a say if `asks_user`. The caller releases the mesh. */
mk_status mk_ask_for_mesh(mk_simulation *sim, bool asks_user, const mk_mesh *kept,
                          const mk_mesh **wanted, mk_error *error);
/* Moves the state to that mesh. A failure changes nothing. */
mk_status mk_adapt_mesh(mk_simulation *sim, bool asks_user, mk_error *error);

#endif
