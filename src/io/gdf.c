#include "io/gdf.h"

#include "field/loops.h"
#include "io/h5_attribute.h"

#include <math.h>
#include <stdio.h>

enum { GDF_PERIODIC = 0, GDF_OUTFLOW = 2 };

/* yt finds which boxes overlap from their edges, with no allowance for rounding, and hides the
   cells of a box that seems overlapped. So the ends are moved, by a few rounding errors for each
   cell, to where every edge of every level is exact. */
static void exact_ends(const mk_grid *finest, int axis, double *lo, double *hi) {
    const double step = ldexp(1, ilogb(fmax(fabs(finest->lo[axis]), fabs(finest->hi[axis]))) - 50);
    *lo = step * round(finest->lo[axis] / step);
    *hi = *lo + finest->cells[axis] * (step * round(mk_grid_spacing(finest, axis) / step));
}

static void put_integer(mk_h5_file *file, hid_t group, const char *name, int value) {
    mk_h5_put_on(file, group, name, H5T_NATIVE_INT, MK_H5_SCALAR, &value);
}

static void put_parameters(mk_h5_file *file, const mk_file_header *header, int levels) {
    const mk_grid *grid = &header->grid, finest = mk_grid_refined(grid, levels - 1);
    double lo[3] = {-0.5, -0.5, -0.5}, hi[3] = {0.5, 0.5, 0.5};
    int sides[6];
    for (int axis = 0; axis < 3; axis++) {
        if (axis < grid->dimension)
            exact_ends(&finest, axis, &lo[axis], &hi[axis]);
        sides[2 * axis] = sides[2 * axis + 1] =
            axis >= grid->dimension || grid->periodic[axis] ? GDF_PERIODIC : GDF_OUTFLOW;
    }
    char identifier[64];
    snprintf(identifier, sizeof identifier, "meshkov step %lld", (long long)header->step);
    const hid_t group = mk_h5_create_group(file, "simulation_parameters");
    mk_h5_put_on(file, group, "domain_left_edge", H5T_NATIVE_DOUBLE, 3, lo);
    mk_h5_put_on(file, group, "domain_right_edge", H5T_NATIVE_DOUBLE, 3, hi);
    mk_h5_put_on(file, group, "domain_dimensions", H5T_NATIVE_INT, 3, grid_box(grid).hi);
    mk_h5_put_on(file, group, "boundary_conditions", H5T_NATIVE_INT, 6, sides);
    mk_h5_put_on(file, group, "current_time", H5T_NATIVE_DOUBLE, MK_H5_SCALAR, &header->time);
    mk_h5_put_text(file, group, "unique_identifier", identifier);
    put_integer(file, group, "dimensionality", grid->dimension);
    put_integer(file, group, "refine_by", 2);
    put_integer(file, group, "field_ordering", 1); /* x fastest */
    put_integer(file, group, "num_ghost_zones", 0);
    put_integer(file, group, "cosmological_simulation", 0);
    H5Gclose(group);
}

/* The box under the first cell of box `child`, or -1. */
static int parent_of(const mk_cut *boxes, int child, int dimension) {
    const mk_cut_box *own = &boxes->items[child];
    const box under = box_coarsened(mk_box_at(own->cells.lo, (int[3]){1, 1, 1}), dimension);
    for (int n = 0; n < child; n++)
        if (boxes->items[n].level == own->level - 1 && box_contains(&boxes->items[n].cells, &under))
            return n;
    return -1;
}

mk_status mk_gdf_describe(mk_h5_file *file, const mk_file_header *header, const mk_h5_mesh *stored,
                          mk_error *error) {
    const size_t count = (size_t)stored->boxes.count;
    int64_t *values = calloc(count + 1, sizeof *values);
    const mk_status status = mk_agree_on_memory(values != NULL, "a mesh", error);
    if (status == MK_OK) {
        const hid_t group = mk_h5_create_group(file, "gridded_data_format");
        mk_h5_put_on(file, group, "format_version", H5T_NATIVE_DOUBLE, MK_H5_SCALAR, &(double){1});
        mk_h5_put_text(file, group, "data_software", "meshkov");
        H5Gclose(group);
        put_parameters(file, header, stored->levels);
        H5Gclose(mk_h5_create_group(file, MK_GDF_FIELDS));
        H5Gclose(mk_h5_create_group(file, "particle_types"));
        mk_h5_write_table(file, "grid_particle_count", count, 1, values);
        for (int n = 0; n < stored->boxes.count; n++)
            values[n] = parent_of(&stored->boxes, n, header->grid.dimension);
        mk_h5_write_table(file, "grid_parent_id", count, 0, values);
    }
    free(values);
    return status == MK_OK ? mk_h5_verdict(file, error) : status;
}

void mk_gdf_add_field(mk_h5_file *file, const char *name) {
    char path[MK_BOX_PATH_SIZE];
    snprintf(path, sizeof path, MK_GDF_FIELDS "/%s", name);
    H5Gclose(mk_h5_create_group(file, path));
}
