/* The inside of a simulation. */
#ifndef MESHKOV_SOLVER_SIMULATION_H
#define MESHKOV_SOLVER_SIMULATION_H

#include "solver/hierarchy.h"
#include "solver/warnings.h"

struct mk_simulation {
    solver_context context;
    arena memory; /* of the context */
    hierarchy state;
    mk_clock clock;
    warning_list warnings;
    bool busy; /* a callback may be running */
};

static inline mk_status refuse_if_busy(const mk_simulation *sim, const char *action,
                                       mk_error *error) {
    return !sim->busy ? MK_OK
                      : mk_fail(error, MK_INVALID,
                                "cannot %s a simulation from its own initial, boundary, source or "
                                "gravity function; use a hook",
                                action);
}

#endif
