/* Datasets and groups, by their paths from the root of a file. */
#ifndef MESHKOV_IO_H5_DATASET_H
#define MESHKOV_IO_H5_DATASET_H

#include "field/resample.h"
#include "io/h5_file.h"
#include "mesh/box.h"
#include "meshkov/io.h"

/* Collective. The caller closes the group. */
hid_t mk_h5_create_group(mk_h5_file *file, const char *name);

/* Collective. Stores rank 0's `count` values of a native type; one with no axis if `scalar`. */
void mk_h5_write_list(mk_h5_file *file, const char *name, hid_t type, bool scalar, size_t count,
                      const void *values);
/* Collective. The same with two axes, or with one if `columns` is 0. */
void mk_h5_write_table(mk_h5_file *file, const char *name, size_t rows, size_t columns,
                       const int64_t *values);
/* The number of values in a dataset; negative if there is none. */
int64_t mk_h5_list_length(const mk_h5_file *file, const char *name);
void mk_h5_read_list(mk_h5_file *file, const char *name, hid_t type, size_t count, void *values);

/* Collective. Stores a field, with the slowest axis first. */
mk_status mk_h5_write_field(mk_h5_file *file, const char *name, const mk_field *field,
                            mk_snapshot_options options, mk_error *error);
/* The bytes in each value if `name` is a field on `grid`, else 0. */
int mk_h5_field_precision(const mk_h5_file *file, const char *name, const mk_grid *grid);
/* Fills this rank's block. */
void mk_h5_read_field(mk_h5_file *file, const char *name, mk_field *field);
void mk_h5_read_selection(mk_h5_file *file, const char *name, const mk_grid *grid,
                          const mk_selection *selection, double *values);

/* Rounds to floats. `rounded` may be the array of the doubles. */
void mk_h5_round(const double *values, size_t count, void *rounded);
/* Collective. Stores a box with three axes, from the one rank whose `values` are not NULL. */
void mk_h5_write_box(mk_h5_file *file, const char *name, const box *cells, bool compress,
                     hid_t type, const void *values);
/* The bytes in each value if `name` is such a box of `cells`, else 0. */
int mk_h5_box_precision(const mk_h5_file *file, const char *name, const box *cells);
/* Reads the `common` part of a box of `stored` cells into an array of `held` cells. */
void mk_h5_read_box(mk_h5_file *file, const char *name, const box *stored, const box *common,
                    const box *held, double *values);

#endif
