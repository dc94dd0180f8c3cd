/* Which mesh a state asks for. The mesh changes only between steps of the base level, on all levels
   at once. So each flagged cell gets a margin that no wave can cross before the next change. */
#ifndef MESHKOV_SOLVER_REMESH_H
#define MESHKOV_SOLVER_REMESH_H

#include "solver/hierarchy.h"

/* A step starts again if the waves on a finer level outrun their Courant number by this factor. */
#define MOST_SPEED_UP 1.15

/* What the user's region says of the blocks of each level; see mk_region_fn. NULL if there is none.
 */
typedef struct {
    bool *forced[MK_MAX_LEVELS], *allowed[MK_MAX_LEVELS];
} fixed_regions;

/* Collective, like mk_wanted_mesh. `mesh` gives the lattices. */
mk_status mk_fixed_regions(const mk_refinement *refine, const mk_mesh *mesh, arena *memory,
                           fixed_regions *regions, mk_error *error);

/* The base steps from one change of the mesh to the next. */
int mk_remesh_interval(const mk_refinement *refine);

typedef struct {
    const fixed_regions *regions;
    const mk_field *flags; /* the user's, on the present mesh; or NULL */
    const mk_mesh
        *kept; /* a mesh with the same lattices, all of whose blocks are to stay; or NULL */
} mesh_wishes;

/* The state's ghost cells must be filled. The caller releases the mesh. */
mk_status mk_wanted_mesh(const solver_context *context, const hierarchy *h,
                         const mesh_wishes *wishes, const mk_mesh **wanted, mk_error *error);

#endif
