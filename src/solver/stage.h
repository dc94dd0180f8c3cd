/* One Runge-Kutta stage over all tiles of a level. Where it makes a cell unphysical, the tiles
   around that cell are redone with first-order faces, until no new cell fails. */
#ifndef MESHKOV_SOLVER_STAGE_H
#define MESHKOV_SOLVER_STAGE_H

#include "solver/level.h"

/* The output is the input advanced by dt, and then moved by `blend` towards the level's state. */
typedef struct {
    int input, output; /* registers */
    double time, dt, blend;
    bool is_last;
    double present_rate;     /* an inflow counts only if it is faster than this */
    const tap_list *taps[2]; /* for each tile, as in stage_job; or NULL */
} stage_plan;

typedef struct {
    bool failed;              /* a cell stayed unphysical, on some rank */
    double rate, inflow_rate; /* on all ranks; the first only after a last stage */
    double gravity[3];
    int64_t face_fallbacks, cell_fallbacks;
} stage_outcome;

/* Collective. Adds its counts to `outcome`. */
mk_status mk_stage_run(solver_context *context, mesh_level *level, const stage_plan *plan,
                       stage_outcome *outcome, mk_error *error);
/* On this rank, CFL over the step that the ghost cells of a register ask for, if that is clearly
   above `present_rate`; otherwise 0. */
double mk_inflow_rate(const solver_context *context, const mesh_level *level, int target,
                      double present_rate);
/* Fills patch->compression from a register, if the scheme takes compact gradients. */
void mk_stage_compression(const solver_context *context, const mesh_level *level, int input);

#endif
