#include "io/xdmf.h"

#include "base/c_locale.h"
#include "io/h5_mesh.h"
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

static void put_edges(FILE *out, const mk_grid *grid, const mk_cut_box *part, int axis) {
    const double origin = origin_along(grid, axis);
    const double spacing =
        ldexp(spacing_along(grid, axis), axis < grid->dimension ? -part->level : 0);
    const int first = part->cells.lo[axis], last = part->cells.hi[axis];
    /* Fifteen digits keep round numbers short, and are ample unless the grid is far from 0. */
    const int digits = fabs(origin) < 1e6 * spacing ? 15 : 17;
    put_numbers_tag(out, last - first + 1);
    for (int i = first; i <= last; i++)
        fprintf(out, "%s%.*g", i > first ? " " : "", digits, origin + i * spacing);
    fputs("</DataItem>\n", out);
}

static void put_palindrome(FILE *out, double x_and_z, double y) {
    put_numbers_tag(out, 3);
    fprintf(out, "%.17g %.17g %.17g</DataItem>\n", x_and_z, y, x_and_z);
}

/* Always 3D, since ParaView lays a 2D mesh in its y-z plane. ParaView reads an origin and a spacing
   as z, y, x and VisIt as x, y, z, but they agree on lists of edges. A grid too long for lists has
   its missing z start where x does, so that the order does not matter. The boxes of a mesh are
   never that long. */
static void put_mesh(FILE *out, const mk_grid *grid, const mk_cut_box *part) {
    const box *cells = &part->cells;
    const int nx = box_extent(cells, 0), ny = box_extent(cells, 1), nz = box_extent(cells, 2);
    const bool listed =
        grid->dimension == 3 || (nx <= MOST_LISTED_CELLS && ny <= MOST_LISTED_CELLS);
    fprintf(out, "    <Topology TopologyType=\"%s\" Dimensions=\"%d %d %d\"/>\n",
            listed ? "3DRectMesh" : "3DCoRectMesh", nz + 1, ny + 1, nx + 1);
    fprintf(out, "    <Geometry GeometryType=\"%s\">\n", listed ? "VXVYVZ" : "ORIGIN_DXDYDZ");
    if (listed) {
        for (int axis = 0; axis < 3; axis++)
            put_edges(out, grid, part, axis);
    } else {
        put_palindrome(out, origin_along(grid, 0), origin_along(grid, 1));
        put_palindrome(out, spacing_along(grid, 0), spacing_along(grid, 1));
    }
    fputs("    </Geometry>\n", out);
}

static void put_field(FILE *out, const mk_snapshot *snapshot, int index, const box *cells,
                      const char *file_name, const char *group) {
    const char *name = mk_snapshot_field_name(snapshot, index);
    fputs("    <Attribute Name=\"", out);
    put_escaped(out, name);
    fprintf(out,
            "\" AttributeType=\"Scalar\" Center=\"Cell\">\n"
            "     <DataItem Dimensions=\"%d %d %d\" NumberType=\"Float\" Precision=\"%d\" "
            "Format=\"HDF\">",
            box_extent(cells, 2), box_extent(cells, 1), box_extent(cells, 0),
            mk_snapshot_precision(snapshot, index));
    put_escaped(out, file_name);
    fprintf(out, ":/%s", group);
    put_escaped(out, name);
    fputs("</DataItem>\n    </Attribute>\n", out);
}

/* `group` is the path that comes before a field's name. */
static void put_box(FILE *out, const mk_snapshot *snapshot, const mk_cut_box *part,
                    const char *file_name, const char *group) {
    put_mesh(out, &mk_snapshot_header(snapshot)->grid, part);
    for (int i = 0; mk_snapshot_field_name(snapshot, i); i++)
        if (mk_snapshot_check_name(mk_snapshot_field_name(snapshot, i), NULL) == MK_OK)
            put_field(out, snapshot, i, &part->cells, file_name, group);
}

mk_status mk_xdmf_put_grid(FILE *out, const char *path, const char *file_name, mk_error *error) {
    MK_IN_C_LOCALE;
    mk_snapshot *snapshot = NULL;
    const mk_status status = mk_snapshot_open_alone(path, &snapshot, error);
    if (status != MK_OK)
        return status;
    const mk_file_header *header = mk_snapshot_header(snapshot);
    const mk_cut *boxes = mk_snapshot_boxes(snapshot);
    /* VisIt names its mesh after the grid, so the name is the same at all times. */
    fprintf(out, "   <Grid Name=\"mesh\" GridType=\"%s\">\n",
            boxes->count > 0 ? "Collection\" CollectionType=\"Spatial" : "Uniform");
    fprintf(out, "    <Time Value=\"%.17g\"/>\n", header->time);
    if (boxes->count == 0)
        put_box(out, snapshot, &(mk_cut_box){0, grid_box(&header->grid), true}, file_name, "");
    /* XDMF knows no levels, so it gets only the leaves, which fill the grid once. */
    for (int n = 0; n < boxes->count; n++) {
        if (!boxes->items[n].leaves)
            continue;
        char group[MK_BOX_PATH_SIZE];
        fprintf(out, "   <Grid Name=\"box_%d\" GridType=\"Uniform\">\n", n);
        put_box(out, snapshot, &boxes->items[n], file_name, mk_h5_box_path(n, "", group));
        fputs("   </Grid>\n", out);
    }
    fputs("   </Grid>\n", out);
    mk_snapshot_close(snapshot);
    return MK_OK;
}
