/* Cells of a level that must come from the coarser one: the ghost cells along its edge, or the
   cells that it gains when the mesh changes. */
#ifndef MESHKOV_SOLVER_INFILL_H
#define MESHKOV_SOLVER_INFILL_H

#include "solver/level.h"

typedef struct {
    int patch; /* its number */
    box cells;
    array_view kept[2]; /* the values at the start and at the end of the coarser level's step */
} infill_gap;

typedef struct {
    LIST(infill_gap) gaps; /* this rank's */
    array_view *under;     /* for each gap, a copy of the coarse cells around it */
    transfer fetch;
    mk_grid coarse_grid;
    arena memory;
} infill;

/* Plans the ghost cells of a level or, given the `earlier` mesh, the cells that it has gained.
   False if memory runs out. */
bool mk_infill_plan(infill *f, const solver_context *context, const mk_mesh *mesh, int level,
                    const mk_mesh *earlier);
void mk_infill_free(infill *f);

/* The next two are collective. This one goes from the coarse level's state to the fine one's. */
void mk_infill_now(const infill *f, const flow_model *model, const mesh_level *coarse,
                   const mesh_level *fine);
/* Keeps the values from the coarse register `before`, and from the coarse state. */
void mk_infill_keep(const infill *f, const flow_model *model, const mesh_level *coarse, int before,
                    int threads);
/* Writes to a fine register what lies a `share` of the way from the first kept values to the
 * second. */
void mk_infill_between(const infill *f, const mesh_level *fine, int target, double share);

#endif
