/* Time steps: their length, the three stages of SSP-RK3 (Shu and Osher 1988), and retries. */
#ifndef MESHKOV_SOLVER_STEP_H
#define MESHKOV_SOLVER_STEP_H

#include "solver/simulation.h"

/* Collective. Notes the step that a new state would take, as far as no callback is needed to know.
 */
void mk_note_first_step(mk_simulation *sim);

#endif
