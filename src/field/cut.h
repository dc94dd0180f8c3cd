/* A mesh cut into boxes in a way that depends only on its cells, and never on the ranks. Files and
   pictures follow this cut, so they come out the same on any number of ranks. */
#ifndef MESHKOV_FIELD_CUT_H
#define MESHKOV_FIELD_CUT_H

#include "mesh/mesh.h"

typedef struct {
    int level;
    box cells;
    bool leaves; /* otherwise the next level covers all of it */
} mk_cut_box;

typedef LIST(mk_cut_box) mk_cut;

/* All cells, level by level. No box is larger than 16384 cells in 1D, 1024^2 in 2D or 128^3 in 3D.
   The caller frees the items, and must look whether the list has failed. */
mk_cut mk_cut_mesh(const mk_mesh *mesh);

#endif
