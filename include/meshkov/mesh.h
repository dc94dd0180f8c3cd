/* Meshes: a base grid, which is level 0, and finer levels that each halve its spacing over a part
   of it. A uniform grid is a mesh with one level. A mesh never changes, and is the same on all
   ranks. */
#ifndef MESHKOV_MESH_H
#define MESHKOV_MESH_H

#include "meshkov/grid.h"

enum { MK_MAX_LEVELS = 13 }; /* the base grid included */

/* Cells from lo up to but not including hi. Missing axes run from 0 to 1. */
typedef struct {
    int lo[3], hi[3];
} mk_box;

/* A box of one level's cells, by axis, that one rank holds. */
typedef struct {
    int level, rank;
    mk_box cells;
} mk_patch;

typedef struct mk_mesh mk_mesh;

/* The uniform grid that has the spacing of `level`. */
mk_grid mk_grid_refined(const mk_grid *grid, int level);

/* Collective. The mesh whose finer levels cover `boxes`, rounded out to whole blocks of `block`
   cells; their ranks are ignored. Each level must lie inside the one before, by a few cells. */
mk_status mk_mesh_create(const mk_grid *grid, int levels, const int block[3], const mk_patch *boxes,
                         int count, const mk_mesh **mesh, mk_error *error);
/* A mesh is freed when it has been released once more than it has been retained. NULL is allowed.
 */
const mk_mesh *mk_mesh_retain(const mk_mesh *mesh);
void mk_mesh_release(const mk_mesh *mesh);

const mk_grid *mk_mesh_grid(const mk_mesh *mesh);
/* The levels that it may have, the base grid included. The finest may be empty. */
int mk_mesh_levels(const mk_mesh *mesh);
const int *mk_mesh_block(const mk_mesh *mesh);
/* All ranks' patches, level by level. Those of one level do not overlap, and finer ones cover
   coarser ones. How a level is cut into patches depends on the number of ranks. */
const mk_patch *mk_mesh_patches(const mk_mesh *mesh, int *count);
/* The cells that no finer level covers. */
int64_t mk_mesh_cells(const mk_mesh *mesh);
bool mk_mesh_equal(const mk_mesh *a, const mk_mesh *b);

#endif
