/* The header that snapshots and checkpoints share. */
#ifndef MESHKOV_IO_HEADER_H
#define MESHKOV_IO_HEADER_H

#include "io/h5_file.h"
#include "meshkov/io.h"

/* `kind` is "snapshot" or "checkpoint". The format is 2 if the header has a mesh, else 1.
   Collective. */
mk_status mk_header_write(mk_h5_file *file, const char *kind, const mk_file_header *header,
                          mk_error *error);
/* Refuses a format newer than `version`, and leaves the mesh NULL. Release the header after a
 * failure too. */
mk_status mk_header_read(mk_h5_file *file, const char *kind, int version, mk_file_header *header,
                         mk_error *error);
void mk_header_release(mk_file_header *header);

/* MK_INVALID, naming the first thing in the grid or the gases that differs from `stored`. */
mk_status mk_header_match(const mk_file_header *stored, const mk_file_header *current,
                          mk_error *error);

#endif
