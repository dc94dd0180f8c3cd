/* Decides what a picture of a field shows. */
#include "draw/colormap.h"
#include "draw/figure.h"
#include "draw/heatmap.h"
#include "draw/plot.h"
#include "field/probe.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The part of an axis that is both in the window and on the grid. */
static mk_range shown_part(const mk_grid *grid, const mk_image_config *config, int axis) {
    const mk_range window = config->window[axis];
    return (mk_range){true, window.set ? fmax(window.lo, grid->lo[axis]) : grid->lo[axis],
                      window.set ? fmin(window.hi, grid->hi[axis]) : grid->hi[axis]};
}

static mk_status check_window(const mk_grid *grid, const mk_image_config *config, int axis,
                              mk_error *error) {
    const mk_range window = config->window[axis];
    if (!window.set)
        return MK_OK;
    if (axis >= grid->dimension)
        return mk_fail(error, MK_INVALID, "window.%c is given, but the grid is %dD", "xyz"[axis],
                       grid -> dimension);
    const mk_range shown = shown_part(grid, config, axis);
    if (!(window.lo < window.hi) || shown.hi - shown.lo < 1e-3 * mk_grid_spacing(grid, axis))
        return mk_fail(error, MK_INVALID,
                       "window.%c is {%g, %g}, but must be increasing and overlap the grid, which "
                       "spans %g to %g",
                       "xyz"[axis], window.lo, window.hi, grid->lo[axis], grid->hi[axis]);
    return MK_OK;
}

static mk_status check_slice(const mk_grid *grid, const mk_image_config *config, mk_error *error) {
    const int axis = config->slice.axis;
    const double position = config->slice.position;
    if (grid->dimension != 3)
        return mk_fail(error, MK_INVALID, "a slice needs a 3D grid, and this one is %dD",
                       grid->dimension);
    const mk_status status = mk_check_axis(grid, axis, error);
    if (status == MK_OK && !(position >= grid->lo[axis] && position <= grid->hi[axis]))
        return mk_fail(error, MK_INVALID, "slice.%c is %g, but the grid spans %g to %g",
                       "xyz"[axis], position, grid -> lo[axis], grid -> hi[axis]);
    return status;
}

mk_status mk_image_check(const mk_grid *grid, const mk_image_config *config, mk_error *error) {
    int map;
    mk_status status = mk_grid_check(grid, error);
    if (status == MK_OK)
        status = mk_figure_check_size(config->width, "width", error);
    if (status == MK_OK)
        status = mk_range_check(config->range, config->log, "range", error);
    if (status == MK_OK && config->colormap)
        status = mk_colormap_find(config->colormap, &map, error);
    for (int axis = 0; axis < 3 && status == MK_OK; axis++)
        status = check_window(grid, config, axis, error);
    if (status == MK_OK && config->slice.set)
        status = check_slice(grid, config, error);
    if (status == MK_OK && config->exact.count > 0 && grid->dimension != 1)
        return mk_fail(error, MK_INVALID, "an exact curve needs a 1D grid, and this one is %dD",
                       grid->dimension);
    return status == MK_OK ? mk_curve_check(&config->exact, error) : status;
}

/* The leaves of a 1D field, from left to right. */
typedef struct {
    size_t count;
    double *x, *y; /* with several rows of y, each level has its own, and NaN in the others */
    int rows;
    bool has_level[MK_MAX_LEVELS];
    double cells_shown;
} line_data;

static mk_status draw_line(const line_data *line, mk_range shown, const mk_image_config *config,
                           const char *path, mk_error *error) {
    const bool compared = config->exact.count > 0;
    mk_curve curves[1 + MK_MAX_LEVELS] = {config->exact};
    if (!curves[0].label)
        curves[0].label = "exact";
    char labels[MK_MAX_LEVELS][24];
    size_t count = compared;
    for (int row = 0; row < line->rows; row++) {
        snprintf(labels[row], sizeof labels[row], "level %d", row);
        /* An empty level stays in the list, so that each level has one colour in all frames. */
        const char *label = line->rows > 1 ? (line->has_level[row] ? labels[row] : NULL)
                            : compared     ? "computed"
                                           : NULL;
        curves[count++] =
            (mk_curve){label, line->count, line->x, line->y + row * line->count,
                       line->cells_shown < 256.5 ? MK_CURVE_LINE_POINTS : MK_CURVE_LINE};
    }
    const mk_plot_config plot = {.title = config->title,
                                 .show_time = config->show_time,
                                 .time = config->time,
                                 .width = config->width,
                                 .x = {"x", shown, false},
                                 .y = {NULL, config->range, config->log},
                                 .curve_count = count,
                                 .curves = curves};
    return mk_plot_draw(&plot, compared, path, error);
}

static int compare_starts(const void *first, const void *second) {
    const mk_cut_box *a = first, *b = second;
    const double gap = ldexp(a->cells.lo[0], -a->level) - ldexp(b->cells.lo[0], -b->level);
    return (gap > 0) - (gap < 0);
}

static void gather_line(const mk_field *field, const mk_cut *boxes, mk_range shown,
                        line_data *line) {
    for (size_t i = 0; i < (size_t)line->rows * line->count; i++)
        line->y[i] = NAN;
    size_t done = 0;
    for (int n = 0; n < boxes->count; n++) {
        const mk_cut_box *part = &boxes->items[n];
        if (!part->leaves)
            continue;
        const mk_grid grid = mk_grid_refined(mk_field_grid(field), part->level);
        const size_t row = line->rows > 1 ? (size_t)part->level : 0;
        mk_field_gather_held(field, part->level, &part->cells, line->y + row * line->count + done);
        for (int i = part->cells.lo[0]; i < part->cells.hi[0]; i++)
            line->x[done++] = mk_grid_center(&grid, 0, i);
        const double spacing = mk_grid_spacing(&grid, 0);
        line->cells_shown += fmax(fmin((shown.hi - grid.lo[0]) / spacing, part->cells.hi[0]) -
                                      fmax((shown.lo - grid.lo[0]) / spacing, part->cells.lo[0]),
                                  0);
        line->has_level[part->level] = true;
    }
}

static mk_status write_line(const mk_field *field, const mk_image_config *config, const char *path,
                            mk_error *error) {
    const mk_grid *grid = mk_field_grid(field);
    const mk_mesh *mesh = mk_field_mesh(field);
    const mk_range shown = shown_part(grid, config, 0);
    const mk_cut boxes = mk_boxes_to_draw(field);
    line_data line = {.count = (size_t)(mesh ? mk_mesh_cells(mesh) : grid->cells[0]),
                      .rows = config->show_levels ? mk_field_levels(field) : 1};
    line.x = malloc((size_t)(1 + line.rows) * line.count * sizeof *line.x);
    mk_status status = mk_agree_on_memory(line.x && !boxes.failed, "a picture", error);
    if (status == MK_OK) {
        line.y = line.x + line.count;
        qsort(boxes.items, (size_t)boxes.count, sizeof *boxes.items, compare_starts);
        gather_line(field, &boxes, shown, &line);
    }
    if (status == MK_OK && mk_parallel_rank() == 0)
        status = draw_line(&line, shown, config, path, error);
    free(line.x);
    free(boxes.items);
    return mk_parallel_agree(status, error);
}

static mk_view view_of(const mk_grid *grid, const mk_image_config *config) {
    const int normal = config->slice.set ? config->slice.axis : 2;
    mk_view view = {.axis = {normal == 0 ? 1 : 0, normal == 2 ? 1 : 2},
                    .layer = mk_grid_cells(grid, normal) / 2};
    if (config->slice.set) {
        const double place =
            (config->slice.position - grid->lo[normal]) / mk_grid_spacing(grid, normal);
        view.layer = (int)fmin(place, grid->cells[normal] - 1);
    }
    for (int side = 0; side < 2; side++) {
        const mk_range shown = shown_part(grid, config, view.axis[side]);
        view.lo[side] = shown.lo;
        view.hi[side] = shown.hi;
    }
    return view;
}

mk_status mk_image_write(const mk_field *field, const mk_image_config *config, const char *path,
                         mk_error *error) {
    const mk_grid *grid = mk_field_grid(field);
    const mk_status status = mk_image_check(grid, config, error);
    if (status != MK_OK)
        return status;
    if (grid->dimension == 1)
        return write_line(field, config, path, error);
    const mk_grid finest = mk_grid_refined(grid, mk_field_levels(field) - 1);
    const mk_view view = view_of(&finest, config);
    return mk_heatmap_write(field, &view, config, path, error);
}
