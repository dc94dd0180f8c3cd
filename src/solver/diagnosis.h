/* Messages for a run that cannot go on: when, where, what state, and what to try. Both are
 * collective. */
#ifndef MESHKOV_SOLVER_DIAGNOSIS_H
#define MESHKOV_SOLVER_DIAGNOSIS_H

#include "solver/simulation.h"

/* After the stage on `level` that wrote the register `output` has failed. */
mk_status mk_explain_failed_stage(const mk_simulation *sim, const mesh_level *level, int output,
                                  double dt, mk_error *error);
mk_status mk_explain_collapse(const mk_simulation *sim, double dt, mk_error *error);

#endif
