#include "draw/plot.h"

#include "draw/figure.h"
#include "meshkov/parallel.h"

#include <math.h>

enum { USUAL_WIDTH = 800, GRID_COLOR = 0xE6E6E6, ROW_POINTS = 20, SAMPLE_POINTS = 26 };

/* After Okabe and Ito's palette, which people with any kind of colour vision can tell apart. */
static const mk_color PALETTE[] = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7,
                                   0xE69F00, 0x56B4E9, 0x7A7A7A, 0x5B3A94};

typedef struct {
    const mk_plot_config *config;
    bool reference;
    mk_figure figure;
    mk_rectangle frame;
    mk_scale x, y;
} chart;

static void fit_scales(chart *plot) {
    const mk_plot_config *config = plot->config;
    const mk_range window = config->x.range;
    mk_range xs = {0}, ys = {0};
    bool marked = false;
    for (const mk_curve *curve = config->curves; curve != config->curves + config->curve_count;
         curve++) {
        marked = marked || curve->style != MK_CURVE_LINE;
        for (size_t i = 0; i < curve->count; i++) {
            mk_range_include(&xs, curve->x[i], config->x.log);
            if (!window.set || (curve->x[i] >= window.lo && curve->x[i] <= window.hi))
                mk_range_include(&ys, curve->y[i], config->y.log);
        }
    }
    plot->x = mk_scale_for(window, xs, config->x.log, marked ? 0.04 : 0);
    plot->y = mk_scale_for(config->y.range, ys, config->y.log, 0.05);
}

/* As fractions of the frame. False for a point that the scales cannot show. */
static bool locate(const chart *plot, const mk_curve *curve, size_t i, mk_point *point) {
    *point = (mk_point){mk_scale_fraction(plot->x, curve->x[i]),
                        mk_scale_fraction(plot->y, curve->y[i])};
    const bool shown = isfinite(point->x) && isfinite(point->y);
    *point = (mk_point){fmin(fmax(point->x, -1e9), 1e9), fmin(fmax(point->y, -1e9), 1e9)};
    return shown;
}

static mk_point in_pixels(const chart *plot, mk_point point) {
    const mk_rectangle frame = plot->frame;
    return (mk_point){frame.left + point.x * (frame.right - frame.left),
                      frame.bottom - point.y * (frame.bottom - frame.top)};
}

/* Narrows [enter, leave] to where from + t (to - from) is between 0 and 1. */
static void clip(double from, double to, double *enter, double *leave) {
    if (from == to) {
        if (from < 0 || from > 1)
            *leave = -1;
        return;
    }
    const double at_zero = from / (from - to), at_one = (from - 1) / (from - to);
    *enter = fmax(*enter, fmin(at_zero, at_one));
    *leave = fmin(*leave, fmax(at_zero, at_one));
}

static mk_point between(mk_point from, mk_point to, double t) {
    return (mk_point){from.x + t * (to.x - from.x), from.y + t * (to.y - from.y)};
}

static void trace_clipped(chart *plot, mk_point from, mk_point to, double thickness) {
    double enter = 0, leave = 1;
    clip(from.x, to.x, &enter, &leave);
    clip(from.y, to.y, &enter, &leave);
    if (enter <= leave)
        mk_canvas_trace(&plot->figure.canvas, in_pixels(plot, between(from, to, enter)),
                        in_pixels(plot, between(from, to, leave)), thickness);
}

typedef struct {
    mk_color color;
    double line, dot; /* thicknesses, or 0 for none */
} look;

static look look_of(const chart *plot, size_t index) {
    const mk_curve *curve = &plot->config->curves[index];
    const bool reference = plot->reference && index == 0;
    const double line = reference || curve->style == MK_CURVE_LINE_POINTS ? 1.2 : 1.8;
    const double dot = curve->count > 60 ? 4 : 7;
    const size_t hue = (index - plot->reference) % (sizeof PALETTE / sizeof *PALETTE);
    return (look){reference ? MK_INK : PALETTE[hue],
                  curve->style != MK_CURVE_POINTS ? line * plot->figure.point : 0,
                  curve->style != MK_CURVE_LINE || curve->count == 1 ? dot * plot->figure.point
                                                                     : 0};
}

static void draw_curve(chart *plot, size_t index) {
    const mk_curve *curve = &plot->config->curves[index];
    const look style = look_of(plot, index);
    mk_point last = {0}, point;
    bool joined = false;
    for (size_t i = 0; i < curve->count; i++) {
        const bool shown = locate(plot, curve, i, &point);
        if (shown && style.line > 0)
            trace_clipped(plot, joined ? last : point, point, style.line);
        if (shown && style.dot > 0)
            trace_clipped(plot, point, point, style.dot);
        last = point;
        joined = shown;
    }
    mk_canvas_ink(&plot->figure.canvas, style.color);
}

static void draw_grid(chart *plot, const mk_ticks *ticks, bool upright) {
    const int line = mk_figure_pixels(&plot->figure, 0.8);
    for (int i = 0; i < ticks->count; i++) {
        const double fraction = ticks->at[i].fraction;
        const mk_point place = in_pixels(plot, (mk_point){fraction, fraction});
        const int start = (int)round((upright ? place.x : place.y) - 0.5 * line);
        const mk_rectangle frame = plot->frame;
        if (ticks->at[i].label[0])
            mk_canvas_fill(&plot->figure.canvas,
                           upright ? (mk_rectangle){start, frame.top, start + line, frame.bottom}
                                   : (mk_rectangle){frame.left, start, frame.right, start + line},
                           GRID_COLOR);
    }
}

static int inked_pixels(const mk_canvas *canvas, mk_rectangle area) {
    int count = 0;
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            const uint8_t *pixel = canvas->pixels + 3 * ((size_t)y * canvas->width + x);
            count += pixel[0] + pixel[1] + pixel[2] < 3 * (GRID_COLOR & 0xFF);
        }
    }
    return count;
}

/* The place, at a corner or the middle of a side, that hides the least. */
static mk_rectangle place_legend(const chart *plot, int width, int height) {
    static const mk_point places[] = {{1, 0},   {0, 0},   {1, 1},   {0, 1},
                                      {1, 0.5}, {0, 0.5}, {0.5, 0}, {0.5, 1}};
    const mk_rectangle frame = plot->frame;
    const int inset = mk_figure_pixels(&plot->figure, 8);
    mk_rectangle best = {0};
    int least = INT32_MAX;
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        const int spare_x = frame.right - frame.left - 2 * inset - width;
        const int spare_y = frame.bottom - frame.top - 2 * inset - height;
        const int left = frame.left + inset + (int)(places[i].x * spare_x);
        const int top = frame.top + inset + (int)(places[i].y * spare_y);
        const mk_rectangle area = {left, top, left + width, top + height};
        const int hidden = inked_pixels(&plot->figure.canvas, area);
        if (hidden < least) {
            least = hidden;
            best = area;
        }
    }
    return best;
}

static void draw_legend_row(chart *plot, size_t index, mk_point start, double room) {
    mk_canvas *canvas = &plot->figure.canvas;
    const double point = plot->figure.point;
    const look style = look_of(plot, index);
    const mk_point end = {start.x + (SAMPLE_POINTS - 6) * point, start.y};
    if (style.line > 0)
        mk_canvas_trace(canvas, start, end, style.line);
    if (style.dot > 0)
        mk_canvas_trace(canvas, between(start, end, 0.5), between(start, end, 0.5), style.dot);
    mk_canvas_ink(canvas, style.color);
    mk_text_draw(canvas, plot->config->curves[index].label,
                 (mk_point){start.x + SAMPLE_POINTS * point, start.y},
                 (mk_text_style){MK_LABEL_POINTS * point, 0, room, false}, MK_INK);
}

static void draw_legend(chart *plot) {
    const mk_plot_config *config = plot->config;
    const double point = plot->figure.point, pad = 6 * point, row = ROW_POINTS * point;
    const int most = (int)((plot->frame.bottom - plot->frame.top - 4 * pad) / row);
    int rows = 0;
    double room = 0;
    for (size_t i = 0; i < config->curve_count; i++) {
        const double width = mk_text_width(config->curves[i].label, MK_LABEL_POINTS * point);
        rows += width > 0 && rows < most;
        room = fmax(room, fmin(width, 0.45 * (plot->frame.right - plot->frame.left)));
    }
    if (rows == 0)
        return;
    const mk_rectangle box =
        place_legend(plot, (int)(room + SAMPLE_POINTS * point + 3 * pad), (int)(rows * row + pad));
    mk_canvas_fill(&plot->figure.canvas, box, 0xFFFFFF);
    mk_figure_outline(&plot->figure, box, 0xC8C8C8);
    int drawn = 0;
    for (size_t i = 0; i < config->curve_count && drawn < rows; i++)
        if (mk_text_width(config->curves[i].label, 1) > 0)
            draw_legend_row(
                plot, i,
                (mk_point){box.left + 1.5 * pad, box.top + pad / 2 + (drawn++ + 0.5) * row}, room);
}

static void draw_chart(chart *plot) {
    const mk_plot_config *config = plot->config;
    mk_figure *figure = &plot->figure;
    mk_rectangle *frame = &plot->frame;
    const int margin = mk_figure_pixels(figure, MK_MARGIN_POINTS);
    const bool headed = config->title || config->show_time;
    mk_ticks xs = {0}, ys;
    frame->top = headed ? mk_figure_pixels(figure, MK_HEADING_POINTS) : margin;
    frame->bottom = figure->canvas.height - margin -
                    mk_figure_axis_depth(figure, &xs, MK_BELOW, config->x.label != NULL);
    mk_figure_ticks(figure, plot->y, MK_LEFT, frame->bottom - frame->top, &ys);
    frame->left = margin + mk_figure_axis_depth(figure, &ys, MK_LEFT, config->y.label != NULL);
    frame->right = figure->canvas.width - 2 * margin;
    mk_figure_ticks(figure, plot->x, MK_BELOW, frame->right - frame->left, &xs);

    draw_grid(plot, &xs, true);
    draw_grid(plot, &ys, false);
    for (size_t i = 0; i < config->curve_count; i++)
        draw_curve(plot, i);
    draw_legend(plot);
    mk_figure_outline(figure, *frame, MK_INK);
    mk_figure_axis(figure, *frame, MK_BELOW, &xs, config->x.label);
    mk_figure_axis(figure, *frame, MK_LEFT, &ys, config->y.label);
    mk_figure_heading(figure, *frame, config->title, NULL,
                      config->show_time ? &config->time : NULL);
}

mk_status mk_plot_draw(const mk_plot_config *config, bool reference, const char *path,
                       mk_error *error) {
    const int width = config->width ? config->width : USUAL_WIDTH;
    const int height = config->height ? config->height : (int)fmax(round(0.3125 * width), 100) * 2;
    chart plot = {.config = config, .reference = reference};
    plot.figure.point = mk_figure_point(width < 2 * height ? width : 2 * height, USUAL_WIDTH);
    fit_scales(&plot);
    mk_status status = mk_canvas_create(&plot.figure.canvas, width, height, error);
    if (status == MK_OK) {
        draw_chart(&plot);
        status = mk_canvas_save(&plot.figure.canvas, config->show_time ? &config->time : NULL, path,
                                error);
    }
    mk_canvas_release(&plot.figure.canvas);
    return status;
}

mk_status mk_curve_check(const mk_curve *curve, mk_error *error) {
    if (curve->count > 0 && (!curve->x || !curve->y))
        return mk_fail(error, MK_INVALID, "a curve of %zu points lacks its x or y", curve->count);
    if ((unsigned)curve->style > MK_CURVE_LINE_POINTS)
        return mk_fail(error, MK_INVALID, "there is no curve style number %d", (int)curve->style);
    return MK_OK;
}

mk_status mk_plot_write(const mk_plot_config *config, const char *path, mk_error *error) {
    mk_status status = mk_figure_check_size(config->width, "width", error);
    if (status == MK_OK)
        status = mk_figure_check_size(config->height, "height", error);
    if (status == MK_OK)
        status = mk_range_check(config->x.range, config->x.log, "the range of x", error);
    if (status == MK_OK)
        status = mk_range_check(config->y.range, config->y.log, "the range of y", error);
    if (status == MK_OK && (config->curve_count == 0 || !config->curves))
        return mk_fail(error, MK_INVALID, "a plot needs at least one curve");
    for (size_t i = 0; i < config->curve_count && status == MK_OK; i++)
        status = mk_curve_check(&config->curves[i], error);
    if (status == MK_OK && mk_parallel_rank() == 0)
        status = mk_plot_draw(config, false, path, error);
    return mk_parallel_agree(status, error);
}
