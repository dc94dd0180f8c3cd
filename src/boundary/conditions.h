/* What each boundary condition puts in a ghost cell. */
#ifndef MESHKOV_BOUNDARY_CONDITIONS_H
#define MESHKOV_BOUNDARY_CONDITIONS_H

#include "boundary/ghost.h"

/* A condition that a function has returned is not `strict`; see mk_state_check. */
mk_status mk_condition_check(const gas_table *gases, int dimension, int axis,
                             const mk_condition *condition, bool strict, mk_error *error);
/* The momenta that a wall reverses, as one bit for each variable. */
unsigned mk_wall_negates(variable_set set, mk_boundary_kind kind, int axis);
bool mk_wall_is_mirror(const mk_condition *wall, double normal_gravity);
/* A column's ghosts must be filled in order, from 0. */
void mk_fill_ghost(ghost_column *column, int ghost, const mk_condition *condition);

#endif
