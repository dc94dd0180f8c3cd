/* A mesh in a file: a table of boxes, and a group for each box with a dataset for each field. The
   names are those of yt's Grid Data Format. With one level there is no table, and fields are plain
   datasets at the root. */
#ifndef MESHKOV_IO_H5_MESH_H
#define MESHKOV_IO_H5_MESH_H

#include "field/cut.h"
#include "io/h5_dataset.h"

/* Free the boxes' items, after a failure too. */
typedef struct {
    int levels, block[3];
    mk_cut boxes;
} mk_h5_mesh;

enum { MK_BOX_PATH_SIZE = 256 };

/* Where a field of box number `index` is, from the root. The name has at most 200 bytes. */
const char *mk_h5_box_path(int index, const char *name, char path[MK_BOX_PATH_SIZE]);

/* Collective. `mesh` is NULL for a uniform grid. */
mk_status mk_h5_write_mesh(mk_h5_file *file, const mk_mesh *mesh, mk_h5_mesh *stored,
                           mk_error *error);
/* Collective. The field is on that mesh, and its covered cells are stored as they are. */
mk_status mk_h5_write_on_mesh(mk_h5_file *file, const mk_h5_mesh *stored, const char *name,
                              const mk_field *field, mk_snapshot_options options, mk_error *error);

/* Reads the table, if the file's format has one. */
void mk_h5_read_mesh(mk_h5_file *file, const mk_grid *grid, mk_h5_mesh *stored);
/* Collective. The mesh of the table, cut for the present ranks. */
mk_status mk_h5_build_mesh(mk_h5_file *file, const mk_h5_mesh *stored, const mk_grid *grid,
                           const mk_mesh **mesh, mk_error *error);
/* Fills this rank's part of a field on that mesh. */
void mk_h5_read_on_mesh(mk_h5_file *file, const mk_h5_mesh *stored, const char *name,
                        mk_field *field);

#endif
