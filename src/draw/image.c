/* Decides what a picture of a field shows. */
#include "draw/colormap.h"
#include "draw/figure.h"
#include "draw/heatmap.h"
#include "draw/plot.h"
#include "field/loops.h"

#include <math.h>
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

static mk_status draw_line(const mk_grid *grid, const mk_image_config *config, double *x,
                           const double *y, const char *path, mk_error *error) {
    const mk_range shown = shown_part(grid, config, 0);
    const bool compared = config->exact.count > 0;
    const bool cells_visible = (shown.hi - shown.lo) / mk_grid_spacing(grid, 0) < 256.5;
    for (int i = 0; i < grid->cells[0]; i++)
        x[i] = mk_grid_center(grid, 0, i);
    mk_curve curves[2] = {config->exact,
                          {compared ? "computed" : NULL, (size_t)grid->cells[0], x, y,
                           cells_visible ? MK_CURVE_LINE_POINTS : MK_CURVE_LINE}};
    if (!curves[0].label)
        curves[0].label = "exact";
    const mk_plot_config plot = {.title = config->title,
                                 .show_time = config->show_time,
                                 .time = config->time,
                                 .width = config->width,
                                 .x = {"x", shown, false},
                                 .y = {NULL, config->range, config->log},
                                 .curve_count = compared ? 2 : 1,
                                 .curves = compared ? curves : curves + 1};
    return mk_plot_draw(&plot, compared, path, error);
}

static mk_status write_line(const mk_field *field, const mk_image_config *config, const char *path,
                            mk_error *error) {
    const mk_grid *grid = mk_field_grid(field);
    const int offset[3] = {0}, cells[3] = {grid->cells[0], 1, 1};
    double *points = malloc(2 * (size_t)cells[0] * sizeof *points);
    mk_status status = mk_agree_on_memory(points != NULL, "a picture", error);
    if (status == MK_OK)
        status = mk_field_gather(field, offset, cells, points + cells[0], error);
    if (status == MK_OK && mk_parallel_rank() == 0)
        status = draw_line(grid, config, points, points + cells[0], path, error);
    free(points);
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
    const mk_view view = view_of(grid, config);
    return mk_heatmap_write(field, &view, config, path, error);
}
