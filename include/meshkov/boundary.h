/* What happens at the sides of a grid. */
#ifndef MESHKOV_BOUNDARY_H
#define MESHKOV_BOUNDARY_H

#include "meshkov/gas.h"
#include "meshkov/status.h"

#include <stdbool.h>
#include <stddef.h>

/* Callbacks get batches of points, on the thread that called the library and only for this rank's
   cells. They fail by returning mk_fail(error, MK_CALLBACK, ...), never by longjmp. The solver
   checks what they return. */
typedef struct {
    size_t count;
    const double (*position)[3]; /* 0 along missing axes */
    double time;
    int level; /* of the mesh */
} mk_points;

typedef enum {
    MK_BOUNDARY_UNSET,
    MK_BOUNDARY_PERIODIC,
    MK_BOUNDARY_WALL, /* slip, or symmetry */
    MK_BOUNDARY_NOSLIP,
    MK_BOUNDARY_OUTFLOW,
    MK_BOUNDARY_FIXED,         /* the nearest interior cell's initial state */
    MK_BOUNDARY_NONREFLECTING, /* waves leave; what enters comes from that same initial state */
    MK_BOUNDARY_STATE,
    MK_BOUNDARY_FUNCTION
} mk_boundary_kind;

typedef struct {
    mk_boundary_kind kind;
    mk_state state;          /* of MK_BOUNDARY_STATE */
    double wall_velocity[3]; /* of a no-slip wall, along it */
    double wall_temperature; /* of either wall; 0 is adiabatic */
} mk_condition;

/* Picks a condition, other than periodic or a function, for each ghost cell. `inside` holds the
   nearest interior states. `conditions` arrives zeroed. */
typedef mk_status (*mk_boundary_fn)(void *user, const mk_points *points, const mk_state *inside,
                                    mk_condition *conditions, mk_error *error);

/* A layer inside the grid, along one side, where the flow relaxes to a state. */
typedef struct {
    double width;    /* 0 for none */
    double strength; /* the rate at the side, in 1/time; 0 picks one from the sound speed */
    bool has_state;  /* otherwise each cell relaxes to its initial state */
    mk_state state;
} mk_sponge;

typedef struct {
    mk_condition condition;
    mk_boundary_fn function; /* of MK_BOUNDARY_FUNCTION */
    void *user;
    mk_sponge sponge;
} mk_boundary;

#endif
