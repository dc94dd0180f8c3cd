/* What the XDMF index needs to know of a snapshot, beyond the public API. */
#ifndef MESHKOV_IO_SNAPSHOT_READ_H
#define MESHKOV_IO_SNAPSHOT_READ_H

#include "field/cut.h"
#include "meshkov/io.h"

/* mk_snapshot_open on this rank alone. The header gets no mesh, and no field can be read. */
mk_status mk_snapshot_open_alone(const char *path, mk_snapshot **snapshot, mk_error *error);
/* The bytes in each value of field number `index`. */
int mk_snapshot_precision(const mk_snapshot *snapshot, int index);
/* The boxes in the order of their groups; none if the snapshot is uniform. */
const mk_cut *mk_snapshot_boxes(const mk_snapshot *snapshot);

#endif
