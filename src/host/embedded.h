/* The files of lua/ and cases/, which the build compiles in. */
#ifndef MESHKOV_HOST_EMBEDDED_H
#define MESHKOV_HOST_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *path; /* from the root of the source tree */
    const unsigned char *bytes;
    size_t size;
} mk_embedded_file;

/* Ends with an entry whose path is NULL. */
extern const mk_embedded_file mk_embedded_files[];

#endif
