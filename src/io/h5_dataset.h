/* Datasets at the root of a file. */
#ifndef MESHKOV_IO_H5_DATASET_H
#define MESHKOV_IO_H5_DATASET_H

#include "field/resample.h"
#include "io/h5_file.h"
#include "meshkov/io.h"

/* Collective. Stores rank 0's `count` values of a native type; one with no axis if `scalar`. */
void mk_h5_write_list(mk_h5_file *file, const char *name, hid_t type, bool scalar, size_t count,
                      const void *values);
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

#endif
