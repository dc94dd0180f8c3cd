/* The inside of a simulation. */
#ifndef MESHKOV_SOLVER_SIMULATION_H
#define MESHKOV_SOLVER_SIMULATION_H

#include "solver/remesh.h"
#include "solver/warnings.h"

struct mk_simulation {
    solver_context context;
    arena memory; /* of the context */
    hierarchy state;
    fixed_regions regions;
    double given_rho, given_p; /* the reference scales that the user set, or 0 */
    mk_clock clock;
    warning_list warnings;
    bool busy;     /* a callback may be running */
    bool flagging; /* so may the one of refine.flag, which can read the state but not change it */
};

static inline mk_status refuse_if_busy(const mk_simulation *sim, const char *action,
                                       mk_error *error) {
    return !sim->busy ? MK_OK
                      : mk_fail(error, MK_INVALID,
                                "cannot %s a simulation from its own initial, boundary, source or "
                                "gravity function; use a hook",
                                action);
}

static inline mk_status refuse_change(const mk_simulation *sim, const char *action,
                                      mk_error *error) {
    return sim->flagging
               ? mk_fail(error, MK_INVALID,
                         "cannot %s a simulation from a criterion of its refine.on; use a hook",
                         action)
               : refuse_if_busy(sim, action, error);
}

#endif
