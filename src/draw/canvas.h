/* An RGB picture with anti-aliased strokes. The origin is the top left corner, and the centre of
   the first pixel is (0.5, 0.5). */
#ifndef MESHKOV_DRAW_CANVAS_H
#define MESHKOV_DRAW_CANVAS_H

#include "meshkov/status.h"

#include <stdint.h>

typedef uint32_t mk_color; /* 0xRRGGBB */

typedef struct {
    double x, y;
} mk_point;

/* Whole pixels, without the right and bottom ends. */
typedef struct {
    int left, top, right, bottom;
} mk_rectangle;

typedef struct {
    int width, height;
    uint8_t *pixels;
    /* Strokes gather here until they are inked, so that their overlaps come out no darker. */
    uint8_t *coverage;
    mk_rectangle traced;
} mk_canvas;

/* The canvas starts white. Release it after a failure too. */
mk_status mk_canvas_create(mk_canvas *canvas, int width, int height, mk_error *error);
void mk_canvas_release(mk_canvas *canvas);

void mk_canvas_fill(mk_canvas *canvas, mk_rectangle area, mk_color color);
/* Traces a line with round ends, which must lie on or near the canvas. */
void mk_canvas_trace(mk_canvas *canvas, mk_point from, mk_point to, double thickness);
/* Paints all that was traced since the last call. */
void mk_canvas_ink(mk_canvas *canvas, mk_color color);

/* Writes a PNG file. `time` may be NULL; otherwise it is stored under the keyword "Time". */
mk_status mk_canvas_save(const mk_canvas *canvas, const double *time, const char *path,
                         mk_error *error);

#endif
