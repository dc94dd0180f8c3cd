#include "io/h5_driver.h"

#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

typedef struct {
    mk_h5_channel *channel;
} settings;

typedef struct {
    H5FD_t base;
    mk_h5_channel *channel;
    int descriptor; /* the channel's, or that of a file which a link leads to */
    haddr_t allocated, length;
} open_file;

static herr_t close_channel(H5FD_t *base) {
    open_file *file = (open_file *)base;
    if (file->descriptor >= 0 && file->descriptor != file->channel->descriptor)
        close(file->descriptor);
    free(file);
    return 0;
}

/* HDF5 also comes here for the files that external links and virtual datasets name. */
static H5FD_t *open_channel(const char *name, unsigned flags, hid_t access, haddr_t largest) {
    (void)flags, (void)largest;
    const settings *given = H5Pget_driver_info(access);
    open_file *file = given ? calloc(1, sizeof *file) : NULL;
    if (!file)
        return NULL;
    file->channel = given->channel;
    const bool linked = file->channel->path && strcmp(name, file->channel->path) != 0;
    file->descriptor =
        linked ? open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : file->channel->descriptor;
    struct stat status;
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
        close_channel(&file->base);
        return NULL;
    }
    file->length = (haddr_t)status.st_size;
    return &file->base;
}

/* HDF5 asks for these to open a linked file in the same way, and frees them itself. */
static void *copy_settings(H5FD_t *file) {
    settings *copy = H5allocate_memory(sizeof *copy, false);
    if (copy)
        copy->channel = ((open_file *)file)->channel;
    return copy;
}

static herr_t query_features(const H5FD_t *file, unsigned long *features) {
    (void)file;
    *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_ACCUMULATE_METADATA |
                H5FD_FEAT_AGGREGATE_SMALLDATA | H5FD_FEAT_DATA_SIEVE;
    return 0;
}

static haddr_t get_allocated(const H5FD_t *file, H5FD_mem_t kind) {
    (void)kind;
    return ((const open_file *)file)->allocated;
}

static herr_t set_allocated(H5FD_t *file, H5FD_mem_t kind, haddr_t end) {
    (void)kind;
    ((open_file *)file)->allocated = end;
    return 0;
}

static haddr_t get_length(const H5FD_t *file, H5FD_mem_t kind) {
    (void)kind;
    return ((const open_file *)file)->length;
}

static herr_t read_bytes(H5FD_t *file, H5FD_mem_t kind, hid_t transfer, haddr_t offset, size_t size,
                         void *bytes) {
    (void)kind, (void)transfer;
    mk_h5_channel *channel = ((open_file *)file)->channel;
    const int code = mk_read_at(((open_file *)file)->descriptor, bytes, size, offset);
    if (channel->failure == 0)
        channel->failure = code;
    return code == 0 ? 0 : -1;
}

static herr_t write_bytes(H5FD_t *base, H5FD_mem_t kind, hid_t transfer, haddr_t offset,
                          size_t size, const void *bytes) {
    (void)kind, (void)transfer;
    open_file *file = (open_file *)base;
    if (file->channel->failure == 0)
        file->channel->failure = mk_write_at(file->channel->descriptor, bytes, size, offset);
    if (offset + size > file->length)
        file->length = offset + size;
    return 0;
}

static herr_t fit_length(H5FD_t *base, hid_t transfer, hbool_t closing) {
    (void)transfer, (void)closing;
    open_file *file = (open_file *)base;
    if (file->length != file->allocated && file->channel->failure == 0 &&
        ftruncate(file->channel->descriptor, (off_t)file->allocated) != 0)
        file->channel->failure = errno;
    file->length = file->allocated;
    return 0;
}

static const H5FD_class_t DRIVER = {
#ifdef H5FD_CLASS_VERSION
    .version = H5FD_CLASS_VERSION,
    .value = 300, /* 256 to 511 are free for unregistered drivers */
#endif
    .name = "meshkov",
    .maxaddr = INT64_MAX,
    .fc_degree = H5F_CLOSE_STRONG,
    .fapl_size = sizeof(settings),
    .fapl_get = copy_settings,
    .open = open_channel,
    .close = close_channel,
    .query = query_features,
    .get_eoa = get_allocated,
    .set_eoa = set_allocated,
    .get_eof = get_length,
    .read = read_bytes,
    .write = write_bytes,
    .truncate = fit_length,
    .fl_map = H5FD_FLMAP_DICHOTOMY,
};

hid_t mk_h5_use_channel(hid_t access, mk_h5_channel *channel) {
    const hid_t driver = H5FDregister(&DRIVER);
    const settings given = {channel};
    if (driver < 0 || H5Pset_driver(access, driver, &given) >= 0)
        return driver;
    H5FDunregister(driver);
    return H5I_INVALID_HID;
}
