/* Colour maps whose lightness changes evenly with the value. */
#ifndef MESHKOV_DRAW_COLORMAP_H
#define MESHKOV_DRAW_COLORMAP_H

#include "draw/canvas.h"

#include <stdbool.h>

/* The number of the map called `name`, in any letter case. */
mk_status mk_colormap_find(const char *name, int *map, mk_error *error);
/* Whether the map's middle is meant for zero. */
bool mk_colormap_diverges(int map);
/* Fractions beyond 0 and 1 take the colours of the ends. */
mk_color mk_colormap_color(int map, double fraction);

#endif
