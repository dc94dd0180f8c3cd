/* Reads and writes HDF5 datasets. A field is one dataset for the whole grid, in which each rank
   selects its own cells. */
#include "io/h5_dataset.h"

#include "field/loops.h"

#include <stdlib.h>
#include <string.h>

static hid_t creation_list(void) {
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(creation, false);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    return creation;
}

static hid_t link_list(void) {
    const hid_t link = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_char_encoding(link, H5T_CSET_UTF8);
    return link;
}

static hid_t create_dataset(const mk_h5_file *file, const char *name, hid_t type, hid_t space,
                            hid_t creation) {
    const hid_t link = link_list();
    const hid_t dataset = H5Dcreate2(file->id, name, type, space, link, creation, H5P_DEFAULT);
    H5Pclose(link);
    return dataset;
}

hid_t mk_h5_create_group(mk_h5_file *file, const char *name) {
    const hid_t link = link_list(), creation = H5Pcreate(H5P_GROUP_CREATE);
    H5Pset_obj_track_times(creation, false);
    const hid_t group = H5Gcreate2(file->id, name, link, creation, H5P_DEFAULT);
    mk_h5_expect(file, group >= 0, name);
    H5Pclose(creation);
    H5Pclose(link);
    return group;
}

/* Closes `space`. */
static void write_whole(mk_h5_file *file, const char *name, hid_t type, hid_t space,
                        const void *values) {
    const hid_t creation = creation_list();
    const hid_t dataset = create_dataset(file, name, type, space, creation);
    if (mk_parallel_rank() == 0 && H5Sget_simple_extent_npoints(space) > 0)
        mk_h5_expect(file, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0,
                     name);
    mk_h5_expect(file, H5Dclose(dataset) >= 0, name);
    H5Pclose(creation);
    H5Sclose(space);
}

void mk_h5_write_list(mk_h5_file *file, const char *name, hid_t type, bool scalar, size_t count,
                      const void *values) {
    const hsize_t length = count;
    write_whole(file, name, type,
                scalar ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &length, NULL), values);
}

void mk_h5_write_table(mk_h5_file *file, const char *name, size_t rows, size_t columns,
                       const int64_t *values) {
    const hsize_t shape[2] = {rows, columns};
    write_whole(file, name, H5T_NATIVE_INT64, H5Screate_simple(columns > 0 ? 2 : 1, shape, NULL),
                values);
}

int64_t mk_h5_list_length(const mk_h5_file *file, const char *name) {
    const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT), space = H5Dget_space(dataset);
    const int64_t length = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    H5Dclose(dataset);
    return length;
}

void mk_h5_read_list(mk_h5_file *file, const char *name, hid_t type, size_t count, void *values) {
    if (!mk_h5_expect(file, mk_h5_list_length(file, name) == (int64_t)count, name) || count == 0)
        return;
    const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    mk_h5_expect(file, H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0, name);
    H5Dclose(dataset);
}

/* HDF5 lists the slowest axis first. */
static void reverse_axes(int dimension, const int given[3], hsize_t reversed[3]) {
    for (int axis = 0; axis < dimension; axis++)
        reversed[dimension - 1 - axis] = (hsize_t)given[axis];
}

static hid_t box_space(int dimension, const int cells[3]) {
    hsize_t shape[3];
    reverse_axes(dimension, cells, shape);
    return H5Screate_simple(dimension, shape, NULL);
}

static void add_box(hid_t space, int dimension, const int offset[3], const int cells[3]) {
    hsize_t start[3], shape[3];
    reverse_axes(dimension, offset, start);
    reverse_axes(dimension, cells, shape);
    H5Sselect_hyperslab(space, H5S_SELECT_OR, start, NULL, shape, NULL);
}

/* The grid's cells, with this rank's selected. */
static hid_t block_in_grid(const mk_field *field) {
    const mk_grid *grid = mk_field_grid(field);
    const mk_block *block = mk_field_block(field);
    const hid_t space = box_space(grid->dimension, grid->cells);
    H5Sselect_none(space);
    if (mk_block_count(block) > 0)
        add_box(space, grid->dimension, block->offset, block->cells);
    return space;
}

/* A box as a grid with three axes, for the functions that look only at the counts of cells. */
static mk_grid shape_of(const box *cells) {
    return (mk_grid){.dimension = 3,
                     .cells = {box_extent(cells, 0), box_extent(cells, 1), box_extent(cells, 2)}};
}

/* `spread` is the number of axes that share a chunk's size. */
static void request_compression(hid_t creation, const mk_grid *grid, int spread) {
    /* Half a megabyte, to fit the chunk cache of a reader with default settings. */
    static const int largest[3][3] = {{65536}, {256, 256}, {64, 32, 32}};
    int cells[3] = {1, 1, 1};
    for (int axis = 0; axis < spread; axis++) {
        const int limit = largest[spread - 1][axis];
        cells[axis] = grid->cells[axis] < limit ? grid->cells[axis] : limit;
    }
    hsize_t chunk[3];
    reverse_axes(grid->dimension, cells, chunk);
    H5Pset_chunk(creation, grid->dimension, chunk);
    H5Pset_shuffle(creation);
    H5Pset_deflate(creation, 1);
    H5Pset_fill_time(creation, H5D_FILL_TIME_IFSET); /* ranks read chunks that they share */
}

/* Creates a dataset, writes the selection of `held` to that of `stored`, and closes the two spaces
   and `creation`. Unless they write `together`, ranks do not wait for each other's values. */
static void write_cells(mk_h5_file *file, const char *name, hid_t creation, hid_t stored,
                        hid_t held, bool together, hid_t type, const void *values) {
    const hid_t writing = H5Pcreate(H5P_DATASET_XFER);
#ifdef MESHKOV_MPI
    if (file->shared && together)
        H5Pset_dxpl_mpio(writing, H5FD_MPIO_COLLECTIVE);
#endif
    const hid_t dataset = create_dataset(file, name, type, stored, creation);
    if (together || H5Sget_select_npoints(held) > 0)
        mk_h5_expect(file, H5Dwrite(dataset, type, held, stored, writing, values) >= 0, name);
    mk_h5_expect(file, H5Dclose(dataset) >= 0, name);
    H5Sclose(held);
    H5Sclose(stored);
    H5Pclose(writing);
    H5Pclose(creation);
}

static void write_block(mk_h5_file *file, const char *name, const mk_field *field, bool compress,
                        hid_t type, const void *values) {
    const mk_grid *grid = mk_field_grid(field);
    const hid_t creation = creation_list();
    if (compress)
        request_compression(creation, grid, grid->dimension);
    const hid_t held = box_space(grid->dimension, mk_field_block(field)->cells);
    if (mk_field_count(field) == 0)
        H5Sselect_none(held);
    write_cells(file, name, creation, block_in_grid(field), held, true, type, values);
}

void mk_h5_write_box(mk_h5_file *file, const char *name, const box *cells, bool compress,
                     hid_t type, const void *values) {
    const mk_grid shape = shape_of(cells);
    const hid_t creation = creation_list(), space = box_space(3, shape.cells);
    if (compress)
        request_compression(creation, &shape, shape.cells[2] > 1 ? 3 : shape.cells[1] > 1 ? 2 : 1);
    if (!values)
        H5Sselect_none(space);
    /* HDF5 compresses only in a collective write, and wants an array even for no values. */
    write_cells(file, name, creation, space, H5Scopy(space), compress, type,
                values ? values : &shape);
}

void mk_h5_round(const double *values, size_t count, void *rounded) {
    for (size_t i = 0; i < count; i++) {
        const float value = (float)values[i];
        memcpy((char *)rounded + i * sizeof value, &value, sizeof value);
    }
}

mk_status mk_h5_write_field(mk_h5_file *file, const char *name, const mk_field *field,
                            mk_snapshot_options options, mk_error *error) {
    const size_t size = options.single_precision ? sizeof(float) : sizeof(double);
    const double *values = mk_field_values(field);
    mk_status status =
        mk_h5_reserve(file, (uint64_t)mk_grid_count(mk_field_grid(field)) * size, error);
    if (status != MK_OK)
        return status;
    if (!options.single_precision) {
        write_block(file, name, field, options.compress, H5T_NATIVE_DOUBLE, values);
        return mk_h5_verdict(file, error);
    }
    /* HDF5 could convert the values itself, but not in a collective write. */
    const size_t count = (size_t)mk_block_count(mk_field_block(field));
    float *rounded = malloc((count + 1) * sizeof *rounded);
    status = mk_agree_on_memory(rounded != NULL, "a field in single precision", error);
    if (status == MK_OK) {
        mk_h5_round(values, count, rounded);
        write_block(file, name, field, options.compress, H5T_NATIVE_FLOAT, rounded);
        status = mk_h5_verdict(file, error);
    }
    free(rounded);
    return status;
}

int mk_h5_field_precision(const mk_h5_file *file, const char *name, const mk_grid *grid) {
    const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    const hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
    hsize_t shape[3] = {0}, expected[3] = {0};
    reverse_axes(grid->dimension, grid->cells, expected);
    const bool fits = H5Tget_class(type) == H5T_FLOAT &&
                      H5Sget_simple_extent_ndims(space) == grid->dimension &&
                      H5Sget_simple_extent_dims(space, shape, NULL) >= 0 &&
                      shape[0] == expected[0] && shape[1] == expected[1] && shape[2] == expected[2];
    const int precision = fits ? (int)H5Tget_size(type) : 0;
    H5Tclose(type);
    H5Sclose(space);
    H5Dclose(dataset);
    return precision;
}

int mk_h5_box_precision(const mk_h5_file *file, const char *name, const box *cells) {
    const mk_grid shape = shape_of(cells);
    return mk_h5_field_precision(file, name, &shape);
}

/* Reads the selection of `stored` into that of `held`, and closes both. */
static void read_cells(mk_h5_file *file, const char *name, const mk_grid *grid, hid_t stored,
                       hid_t held, double *values) {
    if (mk_h5_expect(file, mk_h5_field_precision(file, name, grid) > 0, name) &&
        H5Sget_select_npoints(stored) != 0) {
        const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
        mk_h5_expect(file,
                     H5Dread(dataset, H5T_NATIVE_DOUBLE, held, stored, H5P_DEFAULT, values) >= 0,
                     name);
        H5Dclose(dataset);
    }
    H5Sclose(held);
    H5Sclose(stored);
}

void mk_h5_read_field(mk_h5_file *file, const char *name, mk_field *field) {
    const mk_grid *grid = mk_field_grid(field);
    read_cells(file, name, grid, block_in_grid(field),
               box_space(grid->dimension, mk_field_block(field)->cells), mk_field_data(field));
}

static hid_t part_of_box(const box *all, const box *part) {
    const hid_t space = box_space(3, shape_of(all).cells);
    H5Sselect_none(space);
    add_box(space, 3, box_shifted(*part, all->lo, -1).lo, shape_of(part).cells);
    return space;
}

void mk_h5_read_box(mk_h5_file *file, const char *name, const box *stored, const box *common,
                    const box *held, double *values) {
    const mk_grid shape = shape_of(stored);
    read_cells(file, name, &shape, part_of_box(stored, common), part_of_box(held, common), values);
}

/* The number of consecutive indices from entry `first` on. */
static int run_from(const mk_selection *selection, int axis, int first) {
    const int *index = selection->index[axis] + first;
    int length = 1;
    while (first + length < selection->count[axis] && index[length] == index[0] + length)
        length++;
    return length;
}

void mk_h5_read_selection(mk_h5_file *file, const char *name, const mk_grid *grid,
                          const mk_selection *selection, double *values) {
    const hid_t stored = box_space(grid->dimension, grid->cells);
    H5Sselect_none(stored);
    int cells[3] = {0};
    for (int k = 0; k < selection->count[2]; k += cells[2]) {
        cells[2] = run_from(selection, 2, k);
        for (int j = 0; j < selection->count[1]; j += cells[1]) {
            cells[1] = run_from(selection, 1, j);
            for (int i = 0; i < selection->count[0]; i += cells[0]) {
                cells[0] = run_from(selection, 0, i);
                const int offset[3] = {selection->index[0][i], selection->index[1][j],
                                       selection->index[2][k]};
                add_box(stored, grid->dimension, offset, cells);
            }
        }
    }
    read_cells(file, name, grid, stored, box_space(grid->dimension, selection->count), values);
}
