/* Attributes. A count of MK_H5_SCALAR means one value with no axis. */
#ifndef MESHKOV_IO_H5_ATTRIBUTE_H
#define MESHKOV_IO_H5_ATTRIBUTE_H

#include "io/h5_file.h"

enum { MK_H5_SCALAR = -1 };

/* These two are for the file's root; `type` is a native type. */
void mk_h5_put(mk_h5_file *file, const char *name, hid_t type, int count, const void *values);
void mk_h5_get(mk_h5_file *file, const char *name, hid_t type, int count, void *values);
/* mk_h5_put for a group or a dataset. */
void mk_h5_put_on(mk_h5_file *file, hid_t object, const char *name, hid_t type, int count,
                  const void *values);
/* The number of values in an attribute of the root; 0 if there is none. */
int mk_h5_length(const mk_h5_file *file, const char *name);

/* Texts may be of any length. */
void mk_h5_put_texts(mk_h5_file *file, hid_t object, const char *name, int count,
                     const char *const *texts);
void mk_h5_put_text(mk_h5_file *file, hid_t object, const char *name, const char *text);
/* The caller frees each text. They are NULL after a failure. */
void mk_h5_get_texts(mk_h5_file *file, const char *name, int count, char **texts);

#endif
