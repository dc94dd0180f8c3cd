/* A stroke font. The baseline is at y = 0, small letters are 10 high and capitals 14.

   A path is a list of:  x y                        a line to this point
                         ~ cx cy x y                a parabola to (x, y), drawn towards (cx, cy)
                         ( cx cy rx ry from to )    an arc of an ellipse, in degrees
                         |                          lifting the pen */
#ifndef MESHKOV_DRAW_GLYPHS_H
#define MESHKOV_DRAW_GLYPHS_H

#include <stdint.h>

typedef struct {
    const char *path;
    double scale, rise; /* of superscripts and subscripts */
    const char *accent; /* or NULL; drawn about x = 0 */
    double accent_rise;
} mk_glyph;

/* A box stands for a character that the font lacks. */
mk_glyph mk_glyph_of(uint32_t character);

#endif
