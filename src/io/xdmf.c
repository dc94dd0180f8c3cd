#include "io/xdmf.h"

#include "base/c_locale.h"
#include "io/snapshot_read.h"

#include <math.h>
#include <string.h>

/* Longer lists of edges would swell the index, and XML parsers refuse a text of 10 MB. */
enum { MOST_LISTED_CELLS = 16384 };

static void put_escaped(FILE *out, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

static void put_numbers_tag(FILE *out, int count) {
    fprintf(out,
            "     <DataItem Dimensions=\"%d\" NumberType=\"Float\" Precision=\"8\" Format=\"XML\">",
            count);
}

/* A missing axis is one cell, as thick as those along x and centred on 0. */
static double spacing_along(const mk_grid *grid, int axis) {
    return mk_grid_spacing(grid, axis < grid->dimension ? axis : 0);
}

static double origin_along(const mk_grid *grid, int axis) {
    return axis < grid->dimension ? grid->lo[axis] : -spacing_along(grid, axis) / 2;
}

static void put_edges(FILE *out, const mk_grid *grid, int axis) {
    const double origin = origin_along(grid, axis), spacing = spacing_along(grid, axis);
    const int cells = mk_grid_cells(grid, axis);
    /* Fifteen digits keep round numbers short, and are ample unless the grid is far from 0. */
    const int digits = fabs(origin) < 1e6 * spacing ? 15 : 17;
    put_numbers_tag(out, cells + 1);
    for (int i = 0; i <= cells; i++)
        fprintf(out, "%s%.*g", i > 0 ? " " : "", digits, origin + i * spacing);
    fputs("</DataItem>\n", out);
}

static void put_palindrome(FILE *out, double x_and_z, double y) {
    put_numbers_tag(out, 3);
    fprintf(out, "%.17g %.17g %.17g</DataItem>\n", x_and_z, y, x_and_z);
}

/* Always 3D, since ParaView lays a 2D mesh in its y-z plane. ParaView reads an origin and a spacing
   as z, y, x and VisIt as x, y, z, but they agree on lists of edges. A grid too long for lists has
   its missing z start where x does, so that the order does not matter. */
static void put_mesh(FILE *out, const mk_grid *grid) {
    const int nx = mk_grid_cells(grid, 0), ny = mk_grid_cells(grid, 1), nz = mk_grid_cells(grid, 2);
    const bool listed =
        grid->dimension == 3 || (nx <= MOST_LISTED_CELLS && ny <= MOST_LISTED_CELLS);
    fprintf(out, "    <Topology TopologyType=\"%s\" Dimensions=\"%d %d %d\"/>\n",
            listed ? "3DRectMesh" : "3DCoRectMesh", nz + 1, ny + 1, nx + 1);
    fprintf(out, "    <Geometry GeometryType=\"%s\">\n", listed ? "VXVYVZ" : "ORIGIN_DXDYDZ");
    if (listed) {
        for (int axis = 0; axis < 3; axis++)
            put_edges(out, grid, axis);
    } else {
        put_palindrome(out, origin_along(grid, 0), origin_along(grid, 1));
        put_palindrome(out, spacing_along(grid, 0), spacing_along(grid, 1));
    }
    fputs("    </Geometry>\n", out);
}

static void put_field(FILE *out, const mk_snapshot *snapshot, int index, const char *file_name) {
    const mk_grid *grid = &mk_snapshot_header(snapshot)->grid;
    const char *name = mk_snapshot_field_name(snapshot, index);
    fputs("    <Attribute Name=\"", out);
    put_escaped(out, name);
    fprintf(out,
            "\" AttributeType=\"Scalar\" Center=\"Cell\">\n"
            "     <DataItem Dimensions=\"%d %d %d\" NumberType=\"Float\" Precision=\"%d\" "
            "Format=\"HDF\">",
            mk_grid_cells(grid, 2), mk_grid_cells(grid, 1), mk_grid_cells(grid, 0),
            mk_snapshot_precision(snapshot, index));
    put_escaped(out, file_name);
    fputs(":/", out);
    put_escaped(out, name);
    fputs("</DataItem>\n    </Attribute>\n", out);
}

mk_status mk_xdmf_put_grid(FILE *out, const char *path, const char *file_name, mk_error *error) {
    MK_IN_C_LOCALE;
    mk_snapshot *snapshot = NULL;
    const mk_status status = mk_snapshot_open_alone(path, &snapshot, error);
    if (status != MK_OK)
        return status;
    const mk_file_header *header = mk_snapshot_header(snapshot);
    /* VisIt names its mesh after the grid, so the name is the same at all times. */
    fputs("   <Grid Name=\"mesh\" GridType=\"Uniform\">\n", out);
    fprintf(out, "    <Time Value=\"%.17g\"/>\n", header->time);
    put_mesh(out, &header->grid);
    for (int i = 0; mk_snapshot_field_name(snapshot, i); i++)
        if (mk_snapshot_check_name(mk_snapshot_field_name(snapshot, i), NULL) == MK_OK)
            put_field(out, snapshot, i, file_name);
    fputs("   </Grid>\n", out);
    mk_snapshot_close(snapshot);
    return MK_OK;
}
