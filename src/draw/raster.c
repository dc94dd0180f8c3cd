#include "draw/raster.h"

#include "draw/scale.h"
#include "field/probe.h"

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

/* The cells of a span that a box has, and the pixels that they may reach. */
typedef struct {
    int first, end, first_pixel, end_pixel;
} section;

static section section_of(const span *side, const box *cells, int axis, int pixels) {
    section part = {.first = (int)fmax(cells->lo[axis] - side->first, 0),
                    .end = (int)fmin(cells->hi[axis] - side->first, side->count)};
    part.first_pixel = (int)fmin(fmax((part.first - side->start) / side->per_pixel - 1, 0), pixels);
    part.end_pixel = (int)fmin(fmax((part.end - side->start) / side->per_pixel + 2, 0), pixels);
    return part;
}

static void shrink_row(const span *across, const section *columns, const double *cells,
                       double *row) {
    for (int pixel = columns->first_pixel; pixel < columns->end_pixel; pixel++) {
        const double from = across->start + pixel * across->per_pixel;
        row[pixel] = 0;
        for (int cell = from > columns->first ? (int)from : columns->first;
             cell < columns->end && cell < from + across->per_pixel; cell++) {
            const double weight = share(across, pixel, cell);
            row[pixel] += weight > 0 ? weight * cells[cell - columns->first] : 0;
        }
    }
}

static void spread_row(mk_raster *raster, const span *up, const section *columns, int cell,
                       const double *row) {
    const int width = raster->size[0];
    const double lowest = (cell - up->start) / up->per_pixel;
    for (int pixel = (int)fmin(fmax(lowest, 0), raster->size[1]);
         pixel < raster->size[1] && pixel < lowest + 1 / up->per_pixel; pixel++) {
        const double weight = share(up, pixel, cell);
        for (int x = columns->first_pixel; x < columns->end_pixel && weight > 0; x++)
            raster->values[(size_t)pixel * width + x] += weight * row[x];
    }
}

/* Adds each leaf of a box to the pixels that it overlaps, by area. `band` has room for a row of the
   box and BAND_CELLS more, and `row` for a row of pixels. */
static void add_leaves(mk_raster *raster, const mk_field *field, const mk_view *view,
                       const mk_cut_box *leaves, bool log, double *band, double *row) {
    const mk_grid grid = mk_grid_refined(mk_field_grid(field), leaves->level);
    const int normal = 3 - view->axis[0] - view->axis[1];
    const int layer = view->layer >> (mk_field_levels(field) - 1 - leaves->level);
    const span across = span_of(&grid, view, 0, raster->size[0]);
    const span up = span_of(&grid, view, 1, raster->size[1]);
    const section columns = section_of(&across, &leaves->cells, view->axis[0], raster->size[0]);
    const section rows = section_of(&up, &leaves->cells, view->axis[1], raster->size[1]);
    const int length = columns.end - columns.first;
    if (length <= 0 || layer < leaves->cells.lo[normal] || layer >= leaves->cells.hi[normal])
        return;
    const int band_rows = BAND_CELLS / length + 1;
    for (int done = rows.first; done < rows.end; done += band_rows) {
        int offset[3] = {layer, layer, layer}, cells[3] = {1, 1, 1};
        const int count = rows.end - done < band_rows ? rows.end - done : band_rows;
        offset[view->axis[0]] = across.first + columns.first;
        cells[view->axis[0]] = length;
        offset[view->axis[1]] = up.first + done;
        cells[view->axis[1]] = count;
        const box wanted = mk_box_at(offset, cells);
        mk_field_gather_held(field, leaves->level, &wanted, band);
        for (int j = 0; j < count && mk_parallel_rank() == 0; j++) {
            const double *values = band + (size_t)j * (size_t)length;
            for (int i = 0; i < length; i++)
                mk_range_include(&raster->seen, values[i], log);
            shrink_row(&across, &columns, values, row);
            spread_row(raster, &up, &columns, done + j, row);
        }
    }
}

mk_cut mk_boxes_to_draw(const mk_field *field) {
    if (mk_field_mesh(field))
        return mk_cut_mesh(mk_field_mesh(field));
    mk_cut all = {0};
    LIST_ADD(all, (mk_cut_box){0, grid_box(mk_field_grid(field)), true});
    return all;
}

mk_status mk_raster_fill(mk_raster *raster, const mk_field *field, const mk_view *view, bool log,
                         mk_error *error) {
    const mk_cut boxes = mk_boxes_to_draw(field);
    size_t longest = 0;
    for (int n = 0; n < boxes.count; n++)
        if ((size_t)box_extent(&boxes.items[n].cells, view->axis[0]) > longest)
            longest = (size_t)box_extent(&boxes.items[n].cells, view->axis[0]);
    const bool drawing = mk_parallel_rank() == 0;
    const size_t width = (size_t)raster->size[0];
    double *band = malloc((BAND_CELLS + longest) * sizeof *band);
    double *row = malloc(width * sizeof *row);
    raster->values = calloc(drawing ? width * (size_t)raster->size[1] : 1, sizeof *raster->values);
    raster->seen = (mk_range){0};
    const mk_status status =
        mk_agree_on_memory(band && row && raster->values && !boxes.failed, "a picture", error);
    for (int n = 0; n < boxes.count && status == MK_OK; n++)
        if (boxes.items[n].leaves)
            add_leaves(raster, field, view, &boxes.items[n], log, band, row);
    free(boxes.items);
    free(band);
    free(row);
    return status;
}
