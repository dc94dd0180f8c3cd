/* A plane of a field in colours, with its axes and colour bar. */
#ifndef MESHKOV_DRAW_HEATMAP_H
#define MESHKOV_DRAW_HEATMAP_H

#include "draw/raster.h"

/* Collective, for a checked configuration. */
mk_status mk_heatmap_write(const mk_field *field, const mk_view *view,
                           const mk_image_config *config, const char *path, mk_error *error);

#endif
