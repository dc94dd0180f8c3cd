#include "draw/raster.h"

#include "draw/scale.h"
#include "field/loops.h"

#include <math.h>
#include <stdlib.h>

enum { BAND_CELLS = 1 << 18 };

/* One side of the view, measured in cells. */
typedef struct {
    double start, per_pixel;
    int first, count;
} span;

static span span_of(const mk_grid *grid, const mk_view *view, int side, int pixels) {
    const int axis = view->axis[side], cells = grid->cells[axis];
    const double spacing = mk_grid_spacing(grid, axis), rounding = 1e-9;
    const double start = (view->lo[side] - grid->lo[axis]) / spacing;
    const double end = (view->hi[side] - grid->lo[axis]) / spacing;
    const int first = (int)fmin(floor(start + rounding), cells - 1);
    const int past = (int)fmax(fmin(ceil(end - rounding), cells), first + 1);
    return (span){start - first, (end - start) / pixels, first, past - first};
}

/* The share of pixel number `pixel` that the span's cell number `cell` covers. */
static double share(const span *side, int pixel, int cell) {
    const double from = side->start + pixel * side->per_pixel, to = from + side->per_pixel;
    const double overlap = (to < cell + 1 ? to : cell + 1) - (from > cell ? from : cell);
    return overlap > 1e-7 * side->per_pixel ? overlap / side->per_pixel : 0;
}

static void shrink_row(const span *across, const double *cells, int pixels, double *row) {
    for (int pixel = 0; pixel < pixels; pixel++) {
        const double from = across->start + pixel * across->per_pixel;
        row[pixel] = 0;
        for (int cell = (int)from; cell < across->count && cell < from + across->per_pixel;
             cell++) {
            const double weight = share(across, pixel, cell);
            row[pixel] += weight > 0 ? weight * cells[cell] : 0;
        }
    }
}

static void spread_row(mk_raster *raster, const span *up, int cell, const double *row) {
    const int width = raster->size[0];
    const double lowest = (cell - up->start) / up->per_pixel;
    for (int pixel = (int)fmin(fmax(lowest, 0), raster->size[1]);
         pixel < raster->size[1] && pixel < lowest + 1 / up->per_pixel; pixel++) {
        const double weight = share(up, pixel, cell);
        for (int x = 0; x < width && weight > 0; x++)
            raster->values[(size_t)pixel * width + x] += weight * row[x];
    }
}

mk_status mk_raster_fill(mk_raster *raster, const mk_field *field, const mk_view *view, bool log,
                         mk_error *error) {
    const span across = span_of(mk_field_grid(field), view, 0, raster->size[0]);
    const span up = span_of(mk_field_grid(field), view, 1, raster->size[1]);
    const int band_rows = BAND_CELLS / across.count + 1;
    const bool drawing = mk_parallel_rank() == 0;
    const size_t width = (size_t)raster->size[0];
    double *band = malloc((size_t)band_rows * (size_t)across.count * sizeof *band);
    double *row = malloc(width * sizeof *row);
    raster->values = calloc(drawing ? width * (size_t)raster->size[1] : 1, sizeof *raster->values);
    raster->seen = (mk_range){0};
    mk_status status = mk_agree_on_memory(band && row && raster->values, "a picture", error);
    for (int done = 0; done < up.count && status == MK_OK; done += band_rows) {
        int offset[3] = {view->layer, view->layer, view->layer}, cells[3] = {1, 1, 1};
        const int rows = up.count - done < band_rows ? up.count - done : band_rows;
        offset[view->axis[0]] = across.first;
        cells[view->axis[0]] = across.count;
        offset[view->axis[1]] = up.first + done;
        cells[view->axis[1]] = rows;
        status = mk_field_gather(field, offset, cells, band, error);
        for (int j = 0; j < rows && drawing && status == MK_OK; j++) {
            const double *values = band + (size_t)j * (size_t)across.count;
            for (int i = 0; i < across.count; i++)
                mk_range_include(&raster->seen, values[i], log);
            shrink_row(&across, values, raster->size[0], row);
            spread_row(raster, &up, done + j, row);
        }
    }
    free(band);
    free(row);
    return status;
}
