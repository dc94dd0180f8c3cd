/* The blocks that a refined level is made of. They lie on a fixed lattice, so a level's shape
   depends only on where it is wanted, and never on threads or ranks. Where the grid is no whole
   number of blocks, the middle block takes up the rest, which keeps the lattice mirror-symmetric.
 */
#ifndef MESHKOV_MESH_LATTICE_H
#define MESHKOV_MESH_LATTICE_H

#include "mesh/box.h"

typedef struct {
    mk_grid grid; /* of the level */
    int size[3];  /* of a block, in cells; even along the grid's axes */
    box blocks;   /* the indices of all blocks */
    bool *present;
} lattice;

/* The lattice without its array, which is enough to find blocks and their cells. */
lattice mk_lattice(const mk_grid *base, int level, const int block[3]);
/* The cells of a box of blocks. */
box mk_lattice_cells(const lattice *l, const box *blocks);
/* The blocks that a box of cells within the grid touches. */
box mk_lattice_blocks(const lattice *l, const box *cells);
/* Makes present the blocks that `cells` touch. The box may reach beyond the grid, periodic or not.
 */
void mk_lattice_mark(lattice *l, const box *cells);

/* The parts of a box that lie in the grid or in its periodic images, up to 27. Each part's cells
   are within the grid, and `shift` takes them back to where the box has them. */
typedef struct {
    box cells;
    int shift[3];
} wrapped_box;

int mk_wrap(const mk_grid *grid, const box *cells, wrapped_box parts[27]);

#endif
