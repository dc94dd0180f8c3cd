/* One snapshot as XDMF describes it. */
#ifndef MESHKOV_IO_XDMF_H
#define MESHKOV_IO_XDMF_H

#include "meshkov/status.h"

#include <stdio.h>

/* Writes the Grid element of the snapshot at `path`, or nothing if that cannot be read. The element
   refers to the snapshot as `file_name`. Not collective. */
mk_status mk_xdmf_put_grid(FILE *out, const char *path, const char *file_name, mk_error *error);

#endif
