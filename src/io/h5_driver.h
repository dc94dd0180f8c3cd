/* An HDF5 file driver on a descriptor that the caller owns.

   After a failed write HDF5 cannot close the file, and crashes when it tries again at exit. This
   driver therefore tells HDF5 that every write worked, and keeps the failure for the caller. It
   also takes no locks, which many cluster file systems refuse. */
#ifndef MESHKOV_IO_H5_DRIVER_H
#define MESHKOV_IO_H5_DRIVER_H

#include <hdf5.h>

typedef struct {
    int descriptor;
    int failure;      /* the errno of the first read or write that failed */
    const char *path; /* of a file that is read, and NULL for one that is written */
} mk_h5_channel;

/* Makes the file access list `access` use `channel`, which must outlive the file. Returns the
   driver, to be passed to H5FDunregister once the file is closed, or a negative number. */
hid_t mk_h5_use_channel(hid_t access, mk_h5_channel *channel);

#endif
