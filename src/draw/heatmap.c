#include "draw/heatmap.h"

#include "base/c_locale.h"
#include "draw/colormap.h"
#include "draw/figure.h"
#include "field/bracket.h"
#include "meshkov/parallel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { BAR_POINTS = 14, BAR_LABEL_POINTS = 80, NOT_FINITE = 0xFF00FF, MOST_DECADES = 12 };

static const char *const AXIS_NAMES[] = {"x", "y", "z"};

/* The layout depends on no value of the field, so that all the frames of a film have one size. */
typedef struct {
    mk_figure figure;
    int width, height;
    mk_rectangle frame, bar;
    bool bar_below;
} layout;

static void view_ticks(const layout *page, const mk_view *view, int side, int length,
                       mk_ticks *ticks) {
    const mk_range range = {true, view->lo[side], view->hi[side]};
    mk_figure_ticks(&page->figure, mk_scale_for(range, range, false, 0),
                    side == 0 ? MK_BELOW : MK_LEFT, length, ticks);
}

static void place_bar(layout *page, int axis_depth) {
    const mk_figure *figure = &page->figure;
    const mk_rectangle frame = page->frame;
    const int margin = mk_figure_pixels(figure, MK_MARGIN_POINTS);
    const int thickness = mk_figure_pixels(figure, BAR_POINTS);
    page->height = frame.bottom + axis_depth + margin;
    if (page->bar_below) {
        const int inset = (frame.right - frame.left) / 5;
        page->bar = (mk_rectangle){frame.left + inset, page->height, frame.right - inset,
                                   page->height + thickness};
        page->height += thickness + mk_figure_axis_depth(figure, NULL, MK_BELOW, false) + margin;
    } else {
        page->bar = (mk_rectangle){frame.right + margin, frame.top,
                                   frame.right + margin + thickness, frame.bottom};
    }
    page->height += page->height % 2; /* video encoders want even sizes */
}

static layout lay_out(const mk_view *view, int width) {
    const double aspect = (view->hi[1] - view->lo[1]) / (view->hi[0] - view->lo[0]);
    const int usual = aspect < 0.55 ? 1200 : aspect < 1.4 ? 860 : aspect < 2.5 ? 640 : 480;
    layout page = {.width = width ? width : usual, .bar_below = aspect < 0.3};
    const mk_figure *figure = &page.figure;
    page.figure.point = mk_figure_point(page.width, (int)fmin(usual, 1000));
    const int margin = mk_figure_pixels(figure, MK_MARGIN_POINTS);
    const int right = page.bar_below
                          ? 2 * margin
                          : margin + mk_figure_pixels(figure, BAR_POINTS + BAR_LABEL_POINTS);
    const double thinnest = 24 * figure->point;
    const double tallest = fmin(900.0 * page.width / usual, 0.8 * MK_IMAGE_MAX_SIZE);
    mk_ticks ticks;
    view_ticks(&page, view, 1, (int)fmin(aspect * (page.width - right), tallest), &ticks);
    const int left = margin + mk_figure_axis_depth(figure, &ticks, MK_LEFT, true);
    const double room = fmax(page.width - left - right, thinnest);
    const int across = (int)round(fmax(fmin(room, tallest / aspect), thinnest));
    const int up = (int)round(fmax(fmin(across * aspect, tallest), thinnest));
    const int start = left + (int)(room - across) / 2;
    const int top = mk_figure_pixels(figure, MK_HEADING_POINTS);
    page.frame = (mk_rectangle){start, top, start + across, top + up};
    place_bar(&page, mk_figure_axis_depth(figure, NULL, MK_BELOW, true));
    return page;
}

typedef struct {
    int map;
    mk_scale scale;
} coloring;

static coloring choose_colors(const mk_image_config *config, mk_range seen) {
    const mk_range range = config->range.set ? config->range : seen;
    const bool both_signs =
        range.set && fmin(-range.lo, range.hi) > 0.2 * fmax(-range.lo, range.hi);
    coloring colors = {0};
    mk_colormap_find(config->colormap ? config->colormap
                     : both_signs     ? "coolwarm"
                                      : "viridis",
                     &colors.map, NULL);
    if (mk_colormap_diverges(colors.map) && seen.lo < 0 && seen.hi > 0) {
        seen.hi = fmax(-seen.lo, seen.hi);
        seen.lo = -seen.hi;
    }
    if (config->log)
        seen.lo = fmax(seen.lo, seen.hi * pow(10, -MOST_DECADES));
    else if (seen.set && seen.lo == 0 && seen.hi == 0 && !mk_colormap_diverges(colors.map))
        seen.hi = 1; /* so that a sensor that is off everywhere has the colour of "off" */
    colors.scale = mk_scale_for(config->range, seen, config->log, 0);
    return colors;
}

static void paint_values(layout *page, const mk_raster *raster, coloring colors) {
    for (int row = 0; row < raster->size[1]; row++) {
        for (int column = 0; column < raster->size[0]; column++) {
            const double value = raster->values[(size_t)row * raster->size[0] + column];
            const int x = page->frame.left + column, y = page->frame.bottom - 1 - row;
            mk_canvas_fill(&page->figure.canvas, (mk_rectangle){x, y, x + 1, y + 1},
                           isfinite(value) ? mk_colormap_color(
                                                 colors.map, mk_scale_fraction(colors.scale, value))
                                           : NOT_FINITE);
        }
    }
}

/* The level at the centre of a pixel of the frame, counted from its bottom left. */
static int level_at(const mk_mesh *mesh, const mk_view *view, const int size[2], int column,
                    int row) {
    const int normal = 3 - view->axis[0] - view->axis[1], pixel[2] = {column, row};
    double point[3];
    point[normal] = mk_grid_center(&mesh->lattices[mesh->levels - 1].grid, normal, view->layer);
    for (int side = 0; side < 2; side++)
        point[view->axis[side]] =
            view->lo[side] + (view->hi[side] - view->lo[side]) * (pixel[side] + 0.5) / size[side];
    int cell[3];
    return mk_level_at(mesh, point, cell);
}

/* Marks the pixels that have a coarser neighbour: white on dark colours, and black on light ones.
 */
static mk_status outline_levels(layout *page, const mk_mesh *mesh, const mk_view *view,
                                const int size[2], mk_error *error) {
    const size_t width = (size_t)size[0];
    uint8_t *levels = calloc(width, (size_t)size[1]);
    if (!levels)
        return mk_fail(error, MK_NO_MEMORY, "no memory for a picture");
    for (int row = 0; row < size[1]; row++)
        for (int column = 0; column < size[0]; column++)
            levels[row * width + column] = (uint8_t)level_at(mesh, view, size, column, row);
    mk_canvas *canvas = &page->figure.canvas;
    for (int row = 1; row < size[1] - 1; row++) {
        for (int column = 1; column < size[0] - 1; column++) {
            const uint8_t *own = &levels[row * width + column];
            if (own[-1] >= *own && own[1] >= *own && *(own - width) >= *own && own[width] >= *own)
                continue;
            const int x = page->frame.left + column, y = page->frame.bottom - 1 - row;
            const uint8_t *rgb = &canvas->pixels[3 * ((size_t)y * canvas->width + x)];
            const bool light = 3 * rgb[0] + 6 * rgb[1] + rgb[2] > 10 * 128;
            mk_canvas_fill(canvas, (mk_rectangle){x, y, x + 1, y + 1}, light ? 0x000000 : 0xFFFFFF);
        }
    }
    free(levels);
    return MK_OK;
}

static void draw_bar(layout *page, coloring colors) {
    const mk_rectangle bar = page->bar;
    const mk_edge edge = page->bar_below ? MK_BELOW : MK_RIGHT;
    const int length = page->bar_below ? bar.right - bar.left : bar.bottom - bar.top;
    for (int i = 0; i < length; i++) {
        const mk_rectangle stripe =
            page->bar_below
                ? (mk_rectangle){bar.left + i, bar.top, bar.left + i + 1, bar.bottom}
                : (mk_rectangle){bar.left, bar.bottom - i - 1, bar.right, bar.bottom - i};
        mk_canvas_fill(&page->figure.canvas, stripe,
                       mk_colormap_color(colors.map, (i + 0.5) / length));
    }
    mk_ticks ticks;
    mk_figure_ticks(&page->figure, colors.scale, edge, length, &ticks);
    mk_figure_outline(&page->figure, bar, MK_INK);
    mk_figure_axis(&page->figure, bar, edge, &ticks, NULL);
}

static void annotate(layout *page, const mk_grid *grid, const mk_view *view, const char *title,
                     const double *time) {
    const mk_rectangle frame = page->frame;
    mk_figure_outline(&page->figure, frame, MK_INK);
    for (int side = 0; side < 2; side++) {
        mk_ticks ticks;
        view_ticks(page, view, side,
                   side == 0 ? frame.right - frame.left : frame.bottom - frame.top, &ticks);
        mk_figure_axis(&page->figure, frame, side == 0 ? MK_BELOW : MK_LEFT, &ticks,
                       AXIS_NAMES[view->axis[side]]);
    }
    const int normal = 3 - view->axis[0] - view->axis[1];
    char slice[MK_LABEL_SIZE];
    mk_format(slice, sizeof slice, "%s = %.4g", AXIS_NAMES[normal],
              mk_grid_center(grid, normal, view->layer));
    mk_figure_heading(&page->figure, frame, title, grid->dimension == 3 ? slice : NULL, time);
}

mk_status mk_heatmap_write(const mk_field *field, const mk_view *view,
                           const mk_image_config *config, const char *path, mk_error *error) {
    layout page = lay_out(view, config->width);
    mk_raster raster = {
        .size = {page.frame.right - page.frame.left, page.frame.bottom - page.frame.top}};
    mk_status status = mk_raster_fill(&raster, field, view, config->log, error);
    const bool drawing = mk_parallel_rank() == 0;
    if (status == MK_OK && drawing)
        status = mk_canvas_create(&page.figure.canvas, page.width, page.height, error);
    if (status == MK_OK && drawing) {
        const double *time = config->show_time ? &config->time : NULL;
        const coloring colors = choose_colors(config, raster.seen);
        paint_values(&page, &raster, colors);
        if (config->show_levels && mk_field_mesh(field))
            status = outline_levels(&page, mk_field_mesh(field), view, raster.size, error);
        draw_bar(&page, colors);
        const mk_grid finest = mk_grid_refined(mk_field_grid(field), mk_field_levels(field) - 1);
        annotate(&page, &finest, view, config->title, time);
        if (status == MK_OK)
            status = mk_canvas_save(&page.figure.canvas, time, path, error);
    }
    mk_canvas_release(&page.figure.canvas);
    free(raster.values);
    return mk_parallel_agree(status, error);
}
