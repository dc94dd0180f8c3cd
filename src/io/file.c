/* A draft is written under a temporary name and then renamed, so a reader finds the old file or
   the whole new one, and never a part. */
#include "io/file.h"

#include "meshkov/io.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

mk_status mk_file_failure(const char *verb, const char *path, int code, mk_error *error) {
    mk_fail(error, MK_IO, "cannot %s %s: %s", verb, path, strerror(code));
    return MK_IO;
}

/* Some systems refuse to move more than 2 GB at once. */
static size_t piece(size_t size) {
    const size_t longest = (size_t)1 << 30;
    return size < longest ? size : longest;
}

int mk_write_at(int descriptor, const void *bytes, size_t size, uint64_t offset) {
    for (size_t done = 0; done < size;) {
        const ssize_t moved = pwrite(descriptor, (const char *)bytes + done, piece(size - done),
                                     (off_t)(offset + done));
        if (moved > 0)
            done += (size_t)moved;
        else if (moved == 0 || errno != EINTR)
            return moved == 0 ? EIO : errno;
    }
    return 0;
}

int mk_read_at(int descriptor, void *bytes, size_t size, uint64_t offset) {
    for (size_t done = 0; done < size;) {
        const ssize_t moved =
            pread(descriptor, (char *)bytes + done, piece(size - done), (off_t)(offset + done));
        if (moved == 0) {
            memset((char *)bytes + done, 0, size - done);
            break;
        }
        if (moved > 0)
            done += (size_t)moved;
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

mk_status mk_draft_name(mk_draft *draft, const char *path, mk_error *error) {
    draft->descriptor = -1;
    if (snprintf(draft->temporary, MK_PATH_SIZE, "%s.partial", path) >= MK_PATH_SIZE)
        return mk_fail(error, MK_IO, "cannot write %.200s...: %s", path, strerror(ENAMETOOLONG));
    snprintf(draft->path, MK_PATH_SIZE, "%s", path);
    return MK_OK;
}

mk_status mk_draft_open(mk_draft *draft, mk_error *error) {
    draft->descriptor = open(draft->temporary, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    return draft->descriptor < 0 ? mk_file_failure("write", draft->path, errno, error) : MK_OK;
}

void mk_draft_discard(mk_draft *draft) {
    if (draft->descriptor < 0)
        return;
    close(draft->descriptor);
    draft->descriptor = -1;
    unlink(draft->temporary);
}

/* Syncs the folder, so that a rename survives a power cut. Not all file systems can do so, and a
   failure is harmless: the file is whole under one name or the other. */
static void sync_folder_of(const char *path) {
    char copy[MK_PATH_SIZE];
    snprintf(copy, sizeof copy, "%s", path);
    const int folder = open(dirname(copy), O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

mk_status mk_draft_commit(mk_draft *draft, bool durable, mk_error *error) {
    int code = durable && fsync(draft->descriptor) != 0 && errno != EINVAL ? errno : 0;
    /* A network file system may report a full disk only now. */
    if (close(draft->descriptor) != 0 && code == 0)
        code = errno;
    draft->descriptor = -1;
    if (code == 0 && rename(draft->temporary, draft->path) != 0)
        code = errno;
    if (code != 0) {
        unlink(draft->temporary);
        return mk_file_failure("write", draft->path, code, error);
    }
    if (durable)
        sync_folder_of(draft->path);
    return MK_OK;
}

mk_status mk_file_write(const char *path, const void *bytes, size_t size, bool durable,
                        mk_error *error) {
    mk_draft draft;
    mk_status status = mk_draft_name(&draft, path, error);
    if (status == MK_OK)
        status = mk_draft_open(&draft, error);
    if (status != MK_OK)
        return status;
    const int code = mk_write_at(draft.descriptor, bytes, size, 0);
    if (code == 0)
        return mk_draft_commit(&draft, durable, error);
    mk_draft_discard(&draft);
    return mk_file_failure("write", path, code, error);
}
