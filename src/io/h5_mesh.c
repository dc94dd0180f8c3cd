#include "io/h5_mesh.h"

#include "field/cover.h"
#include "io/h5_attribute.h"

#include <stdio.h>
#include <string.h>

/* Ample for HDF5's records of one group, or of one dataset and its chunks. */
enum { RECORD_BYTES = 8192 };
/* The index of a smaller box's chunks would take more room than compression saves. */
enum { CELLS_WORTH_COMPRESSING = 1024 };

/* The table, with one column in each dataset. */
enum { LEVEL, LEAVES, FIRST_CELL, CELLS, COLUMN_COUNT };
static const struct {
    const char *name;
    int width;
} COLUMNS[] = {
    {"grid_level", 1}, {"grid_is_leaf", 1}, {"grid_left_index", 3}, {"grid_dimensions", 3}};

const char *mk_h5_box_path(int index, const char *name, char path[MK_BOX_PATH_SIZE]) {
    snprintf(path, MK_BOX_PATH_SIZE, "data/grid_%010d/%s", index, name);
    return path;
}

static int entry_of(const mk_cut_box *row, int column, int axis) {
    return column == LEVEL        ? row->level
           : column == LEAVES     ? row->leaves
           : column == FIRST_CELL ? row->cells.lo[axis]
                                  : box_extent(&row->cells, axis);
}

mk_status mk_h5_write_mesh(mk_h5_file *file, const mk_mesh *mesh, mk_h5_mesh *stored,
                           mk_error *error) {
    *stored = (mk_h5_mesh){.levels = 1};
    if (!mesh)
        return MK_OK;
    *stored = (mk_h5_mesh){.levels = mesh->levels, .boxes = mk_cut_mesh(mesh)};
    const size_t count = (size_t)stored->boxes.count;
    int64_t *values = malloc((3 * count + 1) * sizeof *values);
    mk_status status = mk_agree_on_memory(values && !stored->boxes.failed, "a mesh", error);
    if (status == MK_OK)
        status = mk_h5_reserve(file, count * RECORD_BYTES, error);
    if (status == MK_OK) {
        mk_h5_put(file, "mesh_levels", H5T_NATIVE_INT, MK_H5_SCALAR, &mesh->levels);
        mk_h5_put(file, "mesh_block", H5T_NATIVE_INT, mk_mesh_grid(mesh)->dimension, mesh->block);
        for (int column = 0; column < COLUMN_COUNT; column++) {
            const size_t width = (size_t)COLUMNS[column].width;
            for (size_t i = 0; i < count * width; i++)
                values[i] = entry_of(&stored->boxes.items[i / width], column, (int)(i % width));
            mk_h5_write_table(file, COLUMNS[column].name, count, width > 1 ? width : 0, values);
        }
        char path[MK_BOX_PATH_SIZE];
        H5Gclose(mk_h5_create_group(file, "data"));
        for (int n = 0; n < stored->boxes.count; n++)
            H5Gclose(mk_h5_create_group(file, mk_h5_box_path(n, "", path)));
        status = mk_h5_verdict(file, error);
    }
    free(values);
    return status;
}

/* Each box is written whole by one rank. The ranks take runs of boxes with equally many cells. */
static mk_status write_level(mk_h5_file *file, const mk_cut *boxes, int first, int end,
                             const char *name, const mk_field *field, mk_snapshot_options options,
                             mk_error *error) {
    uint64_t total = 0, before = 0;
    for (int n = first; n < end; n++)
        total += box_count(&boxes->items[n].cells);
    mk_requests requests = {0};
    for (int n = first; n < end; n++) {
        const int rank = (int)(before / (total / (uint64_t)mk_parallel_size() + 1));
        LIST_ADD(requests, (mk_request){.rank = rank, .cells = boxes->items[n].cells});
        before += box_count(&boxes->items[n].cells);
    }
    double *values = mk_requests_allocate(&requests);
    const size_t size = options.single_precision ? sizeof(float) : sizeof(double);
    mk_status status = mk_cover(field, MK_AS_HELD, boxes->items[first].level, &requests, error);
    if (status == MK_OK)
        status = mk_h5_reserve(file, total * size + (uint64_t)(end - first) * RECORD_BYTES, error);
    for (int n = 0; n < requests.count && status == MK_OK; n++) {
        const mk_request *request = &requests.items[n];
        const bool mine = request->rank == mk_parallel_rank();
        const bool compress =
            options.compress && box_count(&request->cells) >= CELLS_WORTH_COMPRESSING;
        if (mine && options.single_precision)
            mk_h5_round(request->view.first, box_count(&request->cells), request->view.first);
        char path[MK_BOX_PATH_SIZE];
        mk_h5_write_box(file, mk_h5_box_path(first + n, name, path), &request->cells, compress,
                        options.single_precision ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE,
                        mine ? request->view.first : NULL);
    }
    free(values);
    free(requests.items);
    return status == MK_OK ? mk_h5_verdict(file, error) : status;
}

mk_status mk_h5_write_on_mesh(mk_h5_file *file, const mk_h5_mesh *stored, const char *name,
                              const mk_field *field, mk_snapshot_options options, mk_error *error) {
    if (stored->levels == 1)
        return mk_h5_write_field(file, name, field, options, error);
    const mk_cut *boxes = &stored->boxes;
    mk_status status = MK_OK;
    for (int first = 0, end = 0; first < boxes->count && status == MK_OK; first = end) {
        while (end < boxes->count && boxes->items[end].level == boxes->items[first].level)
            end++;
        status = write_level(file, boxes, first, end, name, field, options, error);
    }
    return status;
}

static bool read_row(const int *const columns[COLUMN_COUNT], size_t n, const mk_grid *grid,
                     mk_h5_mesh *stored) {
    mk_cut_box row = {.level = columns[LEVEL][n], .leaves = columns[LEAVES][n] != 0};
    if (row.level < 0 || row.level >= stored->levels)
        return false;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t first = columns[FIRST_CELL][3 * n + axis],
                      cells = columns[CELLS][3 * n + axis];
        const int64_t limit = axis < grid->dimension ? (int64_t)grid->cells[axis] << row.level : 1;
        if (first < 0 || cells < 1 || first + cells > limit || limit > MK_MAX_AXIS_CELLS)
            return false;
        row.cells.lo[axis] = (int)first, row.cells.hi[axis] = (int)(first + cells);
    }
    LIST_ADD(stored->boxes, row);
    return !stored->boxes.failed;
}

void mk_h5_read_mesh(mk_h5_file *file, const mk_grid *grid, mk_h5_mesh *stored) {
    *stored = (mk_h5_mesh){.levels = 1};
    int version = 0;
    mk_h5_get(file, "format_version", H5T_NATIVE_INT, MK_H5_SCALAR, &version);
    if (version < 2)
        return;
    mk_h5_get(file, "mesh_levels", H5T_NATIVE_INT, MK_H5_SCALAR, &stored->levels);
    mk_h5_get(file, "mesh_block", H5T_NATIVE_INT, grid->dimension, stored->block);
    mk_h5_expect(file, stored->levels > 1 && stored->levels <= MK_MAX_LEVELS, "mesh_levels");
    const int64_t length = mk_h5_list_length(file, COLUMNS[LEVEL].name);
    const size_t count = length > 0 && length < INT32_MAX ? (size_t)length : 0;
    int *columns[COLUMN_COUNT];
    for (int column = 0; column < COLUMN_COUNT; column++) {
        const size_t entries = count * (size_t)COLUMNS[column].width;
        columns[column] = count > 0 ? calloc(entries, sizeof(int)) : NULL;
        if (mk_h5_expect(file, columns[column] != NULL, COLUMNS[column].name))
            mk_h5_read_list(file, COLUMNS[column].name, H5T_NATIVE_INT, entries, columns[column]);
    }
    for (size_t n = 0; n < count && !file->problem[0]; n++)
        mk_h5_expect(file, read_row((const int *const *)columns, n, grid, stored),
                     "table of boxes");
    for (int column = 0; column < COLUMN_COUNT; column++)
        free(columns[column]);
}

mk_status mk_h5_build_mesh(mk_h5_file *file, const mk_h5_mesh *stored, const mk_grid *grid,
                           const mk_mesh **mesh, mk_error *error) {
    *mesh = NULL;
    const mk_cut *boxes = &stored->boxes;
    mk_patch *patches = malloc(((size_t)boxes->count + 1) * sizeof *patches);
    mk_status status = mk_agree_on_memory(patches != NULL, "a mesh", error);
    for (int n = 0; n < boxes->count && status == MK_OK; n++)
        patches[n] = (mk_patch){boxes->items[n].level, 0, boxes->items[n].cells};
    if (status == MK_OK)
        status =
            mk_mesh_create(grid, stored->levels, stored->block, patches, boxes->count, mesh, error);
    free(patches);
    return mk_h5_expect(file, status != MK_INVALID, "table of boxes") ? status
                                                                      : mk_h5_verdict(file, error);
}

void mk_h5_read_on_mesh(mk_h5_file *file, const mk_h5_mesh *stored, const char *name,
                        mk_field *field) {
    if (stored->levels == 1) {
        mk_h5_read_field(file, name, field);
        return;
    }
    for (mk_field_part part = {0}; mk_field_next_part(field, &part) && !file->problem[0];) {
        size_t filled = 0;
        for (int n = 0; n < stored->boxes.count; n++) {
            const mk_cut_box *row = &stored->boxes.items[n];
            box common;
            if (row->level != part.level || !box_overlap(&row->cells, &part.cells, &common))
                continue;
            char path[MK_BOX_PATH_SIZE];
            mk_h5_read_box(file, mk_h5_box_path(n, name, path), &row->cells, &common, &part.cells,
                           mk_field_data(field) + part.start);
            filled += box_count(&common);
        }
        mk_h5_expect(file, filled == box_count(&part.cells), "table of boxes");
    }
}
