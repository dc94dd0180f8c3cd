/* One line of text on a canvas. */
#ifndef MESHKOV_DRAW_TEXT_H
#define MESHKOV_DRAW_TEXT_H

#include "draw/canvas.h"

#include <stdbool.h>

typedef struct {
    double size;  /* the height of capitals, in pixels */
    double align; /* where the anchor is along the line: 0 at its start, 1 at its end */
    double room;  /* if positive, longer text shrinks to fit, and is cut short as a last resort */
    bool upward;
} mk_text_style;

double mk_text_width(const char *text, double size);
/* `anchor` is half way up the capitals. NULL draws nothing. */
void mk_text_draw(mk_canvas *canvas, const char *text, mk_point anchor, mk_text_style style,
                  mk_color color);

#endif
