#include "draw/canvas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static mk_rectangle nothing_on(const mk_canvas *canvas) {
    return (mk_rectangle){canvas->width, canvas->height, 0, 0};
}

mk_status mk_canvas_create(mk_canvas *canvas, int width, int height, mk_error *error) {
    const size_t count = (size_t)width * (size_t)height;
    *canvas = (mk_canvas){width, height, malloc(3 * count), calloc(count, 1), {0}};
    if (!canvas->pixels || !canvas->coverage)
        return mk_fail(error, MK_NO_MEMORY, "no memory for a picture of %d by %d pixels", width,
                       height);
    memset(canvas->pixels, 0xFF, 3 * count);
    canvas->traced = nothing_on(canvas);
    return MK_OK;
}

void mk_canvas_release(mk_canvas *canvas) {
    free(canvas->pixels);
    free(canvas->coverage);
}

static int lesser(int a, int b) {
    return a < b ? a : b;
}

static int greater(int a, int b) {
    return a > b ? a : b;
}

static mk_rectangle cropped(const mk_canvas *canvas, mk_rectangle area) {
    return (mk_rectangle){greater(area.left, 0), greater(area.top, 0),
                          lesser(area.right, canvas->width), lesser(area.bottom, canvas->height)};
}

static void blend(uint8_t pixel[3], mk_color color, unsigned opacity) {
    for (int channel = 0; channel < 3; channel++) {
        const unsigned level = (color >> (16 - 8 * channel)) & 0xFF;
        pixel[channel] =
            (uint8_t)((level * opacity + pixel[channel] * (255 - opacity) + 127) / 255);
    }
}

void mk_canvas_fill(mk_canvas *canvas, mk_rectangle area, mk_color color) {
    area = cropped(canvas, area);
    for (int y = area.top; y < area.bottom; y++)
        for (int x = area.left; x < area.right; x++)
            blend(canvas->pixels + 3 * ((size_t)y * canvas->width + x), color, 255);
}

static void trace_short(mk_canvas *canvas, mk_point from, mk_point step, double reach) {
    const mk_rectangle area =
        cropped(canvas, (mk_rectangle){(int)floor(from.x + fmin(step.x, 0) - reach),
                                       (int)floor(from.y + fmin(step.y, 0) - reach),
                                       (int)ceil(from.x + fmax(step.x, 0) + reach),
                                       (int)ceil(from.y + fmax(step.y, 0) + reach)});
    const double inverse_square = 1 / fmax(step.x * step.x + step.y * step.y, 1e-12);
    for (int y = area.top; y < area.bottom; y++) {
        for (int x = area.left; x < area.right; x++) {
            const double dx = x + 0.5 - from.x, dy = y + 0.5 - from.y;
            const double along = fmin(fmax((dx * step.x + dy * step.y) * inverse_square, 0), 1);
            const double ex = dx - along * step.x, ey = dy - along * step.y;
            const double cover = 255 * fmin(reach - sqrt(ex * ex + ey * ey), 1);
            uint8_t *held = canvas->coverage + (size_t)y * canvas->width + x;
            if (cover > *held)
                *held = (uint8_t)cover;
        }
    }
    const mk_rectangle before = canvas->traced;
    canvas->traced =
        (mk_rectangle){lesser(before.left, area.left), lesser(before.top, area.top),
                       greater(before.right, area.right), greater(before.bottom, area.bottom)};
}

void mk_canvas_trace(mk_canvas *canvas, mk_point from, mk_point to, double thickness) {
    /* The line is drawn in short pieces, since each piece visits its whole bounding box. */
    const int pieces = 1 + (int)(hypot(to.x - from.x, to.y - from.y) / 12);
    const mk_point step = {(to.x - from.x) / pieces, (to.y - from.y) / pieces};
    for (int i = 0; i < pieces; i++)
        trace_short(canvas, (mk_point){from.x + i * step.x, from.y + i * step.y}, step,
                    0.5 * thickness + 0.5);
}

void mk_canvas_ink(mk_canvas *canvas, mk_color color) {
    for (int y = canvas->traced.top; y < canvas->traced.bottom; y++) {
        for (int x = canvas->traced.left; x < canvas->traced.right; x++) {
            const size_t pixel = (size_t)y * canvas->width + x;
            if (canvas->coverage[pixel])
                blend(canvas->pixels + 3 * pixel, color, canvas->coverage[pixel]);
            canvas->coverage[pixel] = 0;
        }
    }
    canvas->traced = nothing_on(canvas);
}
