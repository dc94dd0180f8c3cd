/* Filling ghost cells: from other ranks, across periodic sides, and by boundary conditions. */
#ifndef MESHKOV_SOLVER_BOUNDARY_H
#define MESHKOV_SOLVER_BOUNDARY_H

#include "solver/simulation.h"

typedef struct {
    double *values;
    double time;
    const double *gravity;
    /* Optional: other work to do while messages are under way, as in mk_exchange. */
    bool (*work)(void *user);
    void *user;
} ghost_job;

void mk_boundary_take_arrays(mk_simulation *sim);
void mk_boundary_keep_far_field(mk_simulation *sim);
bool mk_boundary_has_function(const mk_simulation *sim);
/* Collective, but the status is this rank's own: after a failure it still serves its neighbours. */
mk_status mk_fill_ghosts(mk_simulation *sim, const ghost_job *job, mk_error *error);
/* Fills the state's own ghost cells, with one verdict for all ranks, and gives the gravity now. */
mk_status mk_fill_present_ghosts(mk_simulation *sim, double gravity[3], mk_error *error);
/* Once the ghost cells are filled: whether this rank's would need a shorter step than the state,
   and, collectively, CFL over that step, or else 0. */
bool mk_inflow_is_faster(const mk_simulation *sim, const double *values);
double mk_inflow_rate(const mk_simulation *sim, const double *values);

/* halo.c */

/* One layer of cells across `direction`, with the ghosts of the axes filled before it. */
box mk_side_cells(const layout *l, int direction);

/* Where ghost layer g, from 0, copies from: interior layer first + step·g, from that same side. */
typedef struct {
    int first, step;
    unsigned negated; /* a bit for each variable that changes sign */
} layer_copy;

void mk_copy_layers(const mk_simulation *sim, const layout *l, double *values, int direction,
                    int side, layer_copy copy);
/* Fills the ghosts that are some block's interior cells. `l` is the layout of job->values. */
void mk_share_halo(const mk_simulation *sim, const layout *l, int direction, const ghost_job *job);
void mk_share_scalar_halos(const mk_simulation *sim, double *values);
size_t mk_halo_buffer_size(const mk_simulation *sim);
size_t mk_halo_bytes(const mk_simulation *sim);

/* conditions.c */

/* How the ghosts of a nonreflecting side differ from the edge cell. Slopes are changes from one
   cell to the next, going outwards. */
typedef struct {
    double jump;              /* of the pressure, in the wave that the far field sends in */
    double explained, bound;  /* the part of it that is not sent, and the most that this may be */
    double incoming_slope;    /* of the pressure, in that wave */
    double outgoing_slope;    /* of the pressure, in the wave that goes out */
    double velocity_slope[3]; /* in that wave and in the shear waves */
} side_waves;

/* A column of cells across a side: edge[n * inward] is interior cell n, and ghost g is at -1 - g.
 */
typedef struct {
    double *edge;
    ptrdiff_t inward;
    const int *cell; /* the edge cell's indices, by direction */
    int axis, side;
    const double *far_field;            /* conserved variables, side by side; or NULL */
    const atmosphere_layer *atmosphere; /* for each ghost; or NULL */
    const double *gravity;

    /* What one ghost leaves for those behind it. */
    bool knows_waves, shock_leaves;
    side_waves waves;
} ghost_column;

static inline bool is_wall(mk_boundary_kind kind) {
    return kind == MK_BOUNDARY_WALL || kind == MK_BOUNDARY_NOSLIP;
}

static inline mk_state far_state(const mk_simulation *sim, const ghost_column *column) {
    return mk_state_load(&sim->model.gases, sim->model.variables.dimension, column->far_field, 1);
}

static inline void scale_density(mk_state *state, double factor) {
    for (int k = 0; k < MK_MAX_GASES; k++)
        state->partial[k] *= factor;
}

/* The momenta that a wall reverses, as in layer_copy. */
unsigned mk_wall_negates(variable_set set, mk_boundary_kind kind, int axis);
bool mk_wall_is_mirror(const mk_condition *wall, double normal_gravity);
/* A column's ghosts must be filled in order, from 0. */
void mk_fill_ghost(const mk_simulation *sim, ghost_column *column, int ghost,
                   const mk_condition *condition);

/* open_side.c */

/* HLLC reflects much of a shock that stands whole on one face. So if a shock runs out into the
   state `outside`, this replaces that by the exact state behind the shock, and returns true. */
bool mk_let_shock_out(const mk_simulation *sim, const ghost_column *column, mk_state *outside);
side_waves mk_side_waves(const mk_simulation *sim, const ghost_column *column);
/* Needs column->waves. False if the edge cell will do as it is. */
bool mk_nonreflecting_state(const mk_simulation *sim, const ghost_column *column, int ghost,
                            mk_state *state);

/* atmosphere.c */

/* Writes a layer for each ghost, from the initial state. */
void mk_atmosphere_measure(const mk_simulation *sim, const ghost_column *column,
                           atmosphere_layer *layers);
/* Moves a state outwards at one temperature. `weight` is ∫ rho/(p + p_inf) on the way, in cells. */
void mk_add_weight(const mk_simulation *sim, const ghost_column *column, double weight,
                   mk_state *state);
/* Moves a state from the edge cell's height to a ghost's. */
void mk_atmosphere_continue(const mk_simulation *sim, const ghost_column *column, int ghost,
                            mk_state *state);

#endif
