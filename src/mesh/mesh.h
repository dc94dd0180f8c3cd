/* The inside of a mesh. Level 0 has one patch for each rank that holds any of the base grid, which
   is that rank's mk_block. A finer level is a set of blocks of its lattice, joined into patches. */
#ifndef MESHKOV_MESH_MESH_H
#define MESHKOV_MESH_MESH_H

#include "base/list.h"
#include "mesh/lattice.h"

#include <stdatomic.h>

typedef LIST(box) box_list;

struct mk_mesh {
    atomic_int references;
    int levels;
    int block[3];
    lattice lattices[MK_MAX_LEVELS]; /* level 0 has only its grid */
    LIST(mk_patch) patches;
    int first[MK_MAX_LEVELS + 1]; /* the patches of level l are first[l] up to first[l + 1] */
};

/* A mesh is made in two steps, between which its lattices are marked. The first gives NULL and the
   second false if memory runs out. */
mk_mesh *mk_mesh_begin(const mk_grid *grid, int levels, const int block[3]);
bool mk_mesh_finish(mk_mesh *mesh);

/* Adds the parts of `cells` that no patch of `level` covers, nor any periodic image of one. Cells
   beyond a side that is not periodic are left out. The parts keep the coordinates of `cells`. */
void mk_mesh_gaps(const mk_mesh *mesh, int level, const box *cells, box_list *gaps);
/* Whether there are no such parts. */
bool mk_mesh_covers(const mk_mesh *mesh, int level, const box *cells);
/* Adds the parts of a patch that no finer level covers. */
void mk_mesh_leaves(const mk_mesh *mesh, const mk_patch *patch, box_list *leaves);
/* The finest patch over a cell of the finest level's uniform grid. */
const mk_patch *mk_mesh_find(const mk_mesh *mesh, const int finest_cell[3]);

#endif
