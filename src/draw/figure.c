#include "draw/figure.h"

#include "base/c_locale.h"

#include <math.h>
#include <stdio.h>

enum { TICK_POINTS = 5, GAP_POINTS = 6, NAME_POINTS = 12, TITLE_POINTS = 14 };

mk_status mk_figure_check_size(int pixels, const char *name, mk_error *error) {
    if (pixels != 0 && (pixels < MK_IMAGE_MIN_SIZE || pixels > MK_IMAGE_MAX_SIZE))
        return mk_fail(error, MK_INVALID, "%s is %d, but must be from %d to %d pixels", name,
                       pixels, MK_IMAGE_MIN_SIZE, MK_IMAGE_MAX_SIZE);
    return MK_OK;
}

/* Text shrinks more slowly than a small picture, so that it stays legible. */
double mk_figure_point(int width, int usual) {
    const double ratio = (double)width / usual;
    return ratio < 1 ? fmax(sqrt(ratio), 0.6) : fmax(0.8 * ratio, 1);
}

int mk_figure_pixels(const mk_figure *figure, double points) {
    return (int)fmax(round(points * figure->point), 1);
}

static double widest_label(const mk_figure *figure, const mk_ticks *ticks) {
    double widest = 0;
    for (int i = 0; i < ticks->count; i++)
        widest = fmax(widest, mk_text_width(ticks->at[i].label, MK_LABEL_POINTS * figure->point));
    return widest;
}

void mk_figure_ticks(const mk_figure *figure, mk_scale scale, mk_edge edge, int length,
                     mk_ticks *ticks) {
    const double pitch = (edge == MK_BELOW ? 70 : length < 250 * figure->point ? 30 : 45);
    mk_scale_ticks(scale, length / (pitch * figure->point), ticks);
    const double needed = widest_label(figure, ticks) + 20 * figure->point;
    if (edge == MK_BELOW && needed > pitch * figure->point)
        mk_scale_ticks(scale, length / needed, ticks);
}

int mk_figure_axis_depth(const mk_figure *figure, const mk_ticks *ticks, mk_edge edge, bool named) {
    const double labels = edge == MK_BELOW ? MK_LABEL_POINTS * figure->point
                                           : fmin(widest_label(figure, ticks), 110 * figure->point);
    const int name = named ? 2 * GAP_POINTS + NAME_POINTS : 0;
    return (int)ceil(labels + (TICK_POINTS + GAP_POINTS + name) * figure->point);
}

void mk_figure_outline(mk_figure *figure, mk_rectangle frame, mk_color color) {
    const int line = mk_figure_pixels(figure, 0.8);
    const mk_rectangle outer = {frame.left - line, frame.top - line, frame.right + line,
                                frame.bottom + line};
    const mk_rectangle sides[] = {{outer.left, outer.top, outer.right, frame.top},
                                  {outer.left, frame.bottom, outer.right, outer.bottom},
                                  {outer.left, outer.top, frame.left, outer.bottom},
                                  {frame.right, outer.top, outer.right, outer.bottom}};
    for (int side = 0; side < 4; side++)
        mk_canvas_fill(&figure->canvas, sides[side], color);
}

/* The first pixel of a line at `fraction`, which continues the outline at either end. */
static int tick_place(int from, int to, double fraction, int line) {
    return from - line + (int)round(fraction * (to - from + line));
}

static void draw_tick(mk_figure *figure, mk_rectangle frame, mk_edge edge, double fraction,
                      const char *label) {
    mk_canvas *canvas = &figure->canvas;
    const int line = mk_figure_pixels(figure, 0.8);
    const int length = line + mk_figure_pixels(figure, label[0] ? TICK_POINTS - 1 : 2);
    const double offset = (TICK_POINTS + GAP_POINTS) * figure->point;
    mk_text_style style = {.size = MK_LABEL_POINTS * figure->point, .align = 0.5};
    if (edge == MK_BELOW) {
        const int x = tick_place(frame.left, frame.right, fraction, line);
        const double half = mk_text_width(label, style.size) / 2 + 2;
        const mk_point anchor = {fmin(fmax(x + 0.5 * line, half), canvas->width - half),
                                 frame.bottom + offset + style.size / 2};
        mk_canvas_fill(canvas, (mk_rectangle){x, frame.bottom, x + line, frame.bottom + length},
                       MK_INK);
        mk_text_draw(canvas, label, anchor, style, MK_INK);
        return;
    }
    const bool left = edge == MK_LEFT;
    const int y = tick_place(frame.top, frame.bottom, 1 - fraction, line);
    const int x = left ? frame.left - length : frame.right;
    const mk_point anchor = {left ? frame.left - offset : frame.right + offset, y + 0.5 * line};
    style.align = left ? 1 : 0;
    style.room = left ? 110 * figure->point : canvas->width - anchor.x - 2;
    mk_canvas_fill(canvas, (mk_rectangle){x, y, x + length, y + line}, MK_INK);
    mk_text_draw(canvas, label, anchor, style, MK_INK);
}

void mk_figure_axis(mk_figure *figure, mk_rectangle frame, mk_edge edge, const mk_ticks *ticks,
                    const char *name) {
    for (int i = 0; i < ticks->count; i++)
        draw_tick(figure, frame, edge, ticks->at[i].fraction, ticks->at[i].label);
    const double size = NAME_POINTS * figure->point;
    const double depth = mk_figure_axis_depth(figure, ticks, edge, true) - size / 2;
    const bool below = edge == MK_BELOW;
    const mk_point anchor = {below ? 0.5 * (frame.left + frame.right) : frame.left - depth,
                             below ? frame.bottom + depth : 0.5 * (frame.top + frame.bottom)};
    const int room = below ? frame.right - frame.left : frame.bottom - frame.top;
    mk_text_draw(&figure->canvas, name, anchor, (mk_text_style){size, 0.5, room, !below}, MK_INK);
}

void mk_figure_heading(mk_figure *figure, mk_rectangle frame, const char *title, const char *remark,
                       const double *time) {
    char note[160];
    const int length =
        snprintf(note, sizeof note, "%.80s%s", remark ? remark : "", remark && time ? ",  " : "");
    if (time)
        mk_format(note + length, sizeof note - (size_t)length, "t = %.6g", *time);
    const int margin = mk_figure_pixels(figure, MK_MARGIN_POINTS);
    if (frame.right - frame.left < figure->canvas.width / 2) {
        frame.left = margin;
        frame.right = figure->canvas.width - margin;
    }
    const double y = frame.top - 20 * figure->point, width = frame.right - frame.left;
    const mk_text_style style = {NAME_POINTS * figure->point, 1, title ? 0.6 * width : width,
                                 false};
    const double taken = note[0] ? fmin(mk_text_width(note, style.size), style.room) + margin : 0;
    mk_text_draw(&figure->canvas, note, (mk_point){frame.right, y + figure->point}, style, MK_INK);
    mk_text_draw(&figure->canvas, title, (mk_point){frame.left, y},
                 (mk_text_style){TITLE_POINTS * figure->point, 0, width - taken, false}, MK_INK);
}
