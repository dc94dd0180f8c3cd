/* Checks a simulation's configuration before anything is allocated. */
#ifndef MESHKOV_SOLVER_CONFIG_H
#define MESHKOV_SOLVER_CONFIG_H

#include "meshkov/simulation.h"

mk_status mk_config_check(const mk_simulation_config *config, mk_error *error);

#endif
