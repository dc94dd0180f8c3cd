/* Replacing the state: by painting it, or from stored variables. The new state is built in a spare
   register, and adopted only once all of it is valid. */
#ifndef MESHKOV_SOLVER_REPAINT_H
#define MESHKOV_SOLVER_REPAINT_H

#include "solver/simulation.h"

/* Collective. Paints the first state, and takes from it all that must be remembered. */
mk_status mk_paint_initial(mk_simulation *sim, mk_error *error);

#endif
