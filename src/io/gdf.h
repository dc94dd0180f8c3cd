/* What yt's Grid Data Format asks of a refined snapshot, beyond its boxes. Both calls are
 * collective.
 */
#ifndef MESHKOV_IO_GDF_H
#define MESHKOV_IO_GDF_H

#include "io/h5_mesh.h"

/* The group that has an empty group for each field. Meshkov lists the fields from it too. */
#define MK_GDF_FIELDS "field_types"

mk_status mk_gdf_describe(mk_h5_file *file, const mk_file_header *header, const mk_h5_mesh *stored,
                          mk_error *error);
void mk_gdf_add_field(mk_h5_file *file, const char *name);

#endif
