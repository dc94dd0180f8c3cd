/* A plane of a field, averaged onto pixels. */
#ifndef MESHKOV_DRAW_RASTER_H
#define MESHKOV_DRAW_RASTER_H

#include "field/cut.h"
#include "meshkov/image.h"

/* A rectangle of a grid, in one layer of cells. */
typedef struct {
    int axis[2]; /* across and up */
    double lo[2], hi[2];
    int layer; /* along the remaining axis, on the finest level */
} mk_view;

typedef struct {
    int size[2];
    double *values; /* rows from the bottom up, on rank 0; the caller frees them */
    mk_range seen;  /* of the cells, as mk_range_include gathers it */
} mk_raster;

/* The boxes that a picture is put together from: a mesh's cut, or all of a uniform grid. */
mk_cut mk_boxes_to_draw(const mk_field *field);

/* Collective. Fills a raster whose size is set. Ranks share only a band of cells at a time. */
mk_status mk_raster_fill(mk_raster *raster, const mk_field *field, const mk_view *view, bool log,
                         mk_error *error);

#endif
