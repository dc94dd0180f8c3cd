/* What colour maps and line plots share: a heading, frames and axes. Lengths that are not whole
   pixels are in points, which grow with the picture. */
#ifndef MESHKOV_DRAW_FIGURE_H
#define MESHKOV_DRAW_FIGURE_H

#include "draw/scale.h"
#include "draw/text.h"

enum { MK_INK = 0x202020, MK_LABEL_POINTS = 11, MK_HEADING_POINTS = 44, MK_MARGIN_POINTS = 14 };

typedef enum { MK_BELOW, MK_LEFT, MK_RIGHT } mk_edge;

typedef struct {
    mk_canvas canvas;
    double point; /* in pixels */
} mk_figure;

/* MK_INVALID unless `pixels` is 0 or a size that a picture can have. */
mk_status mk_figure_check_size(int pixels, const char *name, mk_error *error);
/* The point for a picture that is `width` pixels wide and was designed for `usual`. */
double mk_figure_point(int width, int usual);
int mk_figure_pixels(const mk_figure *figure, double points);

/* Ticks whose labels fit along `edge` of a frame, where that is `length` pixels long. */
void mk_figure_ticks(const mk_figure *figure, mk_scale scale, mk_edge edge, int length,
                     mk_ticks *ticks);
/* The pixels that an axis takes beside its frame. */
int mk_figure_axis_depth(const mk_figure *figure, const mk_ticks *ticks, mk_edge edge, bool named);

/* A line just outside `frame`. */
void mk_figure_outline(mk_figure *figure, mk_rectangle frame, mk_color color);
/* `name` may be NULL. */
void mk_figure_axis(mk_figure *figure, mk_rectangle frame, mk_edge edge, const mk_ticks *ticks,
                    const char *name);
/* The title above the frame on the left, and on the right a remark and the time; each may be NULL.
 */
void mk_figure_heading(mk_figure *figure, mk_rectangle frame, const char *title, const char *remark,
                       const double *time);

#endif
