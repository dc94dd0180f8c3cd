/* Finding the cells around a point, and interpolating linearly between them. A point beyond an end
   of the grid is moved to that end, or to its periodic image. */
#ifndef MESHKOV_FIELD_BRACKET_H
#define MESHKOV_FIELD_BRACKET_H

#include "mesh/transfer.h"

enum { MK_CORNERS = 8 };

/* Along each axis: two cells and how far the point is from the first to the second, or one cell
   and 0. The first is in the grid, and the second may be just beyond a periodic end. */
typedef struct {
    box cells;
    double fraction[3];
} mk_bracket;

mk_bracket mk_bracket_around(const mk_grid *grid, const double point[3]);
double mk_interpolate(const mk_bracket *around, const array_view *values);

/* Whether a level has a cell, which must lie in that level's grid. */
bool mk_level_has(const mk_mesh *mesh, int level, const int cell[3]);
/* The level of the leaf that holds a point, and that leaf. */
int mk_level_at(const mk_mesh *mesh, const double point[3], int cell[3]);

#endif
