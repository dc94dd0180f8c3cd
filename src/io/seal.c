#include "io/seal.h"

#include "field/loops.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

/* The same in every format version, so that any Meshkov can tell damage from a newer format. */
static const char OPENING[] = "Meshkov checkpoint\nbytes ";

static void compose_seal(uint64_t length, uint32_t crc, char seal[MK_SEAL_SIZE]) {
    memset(seal, 0, MK_SEAL_SIZE);
    snprintf(seal, MK_SEAL_SIZE, "%s%" PRIu64 "\ncrc32 %08" PRIx32 "\n", OPENING, length, crc);
}

static uint64_t share_start(uint64_t length, int rank) {
    const uint64_t ranks = (uint64_t)mk_parallel_size();
    return (uint64_t)rank == ranks
               ? length
               : MK_SEAL_SIZE + (length - MK_SEAL_SIZE) / ranks * (uint64_t)rank;
}

static int sum_share(int descriptor, uint64_t start, uint64_t end, uLong *crc) {
    unsigned char bytes[1 << 16];
    for (uint64_t offset = start; offset < end; offset += sizeof bytes) {
        const size_t size = end - offset < sizeof bytes ? (size_t)(end - offset) : sizeof bytes;
        const int code = mk_read_at(descriptor, bytes, size, offset);
        if (code != 0)
            return code;
        *crc = crc32(*crc, bytes, (uInt)size);
    }
    return 0;
}

static mk_status sum_file(int descriptor, const char *path, uint64_t length, uint32_t *crc,
                          mk_error *error) {
    const int rank = mk_parallel_rank(), ranks = mk_parallel_size();
    uLong mine = 0, whole = 0;
    const int code =
        sum_share(descriptor, share_start(length, rank), share_start(length, rank + 1), &mine);
    mk_status status =
        mk_parallel_agree(code == 0 ? MK_OK : mk_file_failure("read", path, code, error), error);
    if (status != MK_OK)
        return status;
    double *shares = calloc((size_t)ranks, sizeof *shares);
    status = mk_agree_on_memory(shares != NULL, "a checksum", error);
    if (status == MK_OK) {
        shares[rank] = (double)mine;
        mk_parallel_reduce(shares, (size_t)ranks, MK_REDUCE_SUM);
        for (int i = 0; i < ranks; i++)
            whole = crc32_combine(whole, (uLong)shares[i],
                                  (z_off_t)(share_start(length, i + 1) - share_start(length, i)));
    }
    free(shares);
    *crc = (uint32_t)whole;
    return status;
}

/* Rank 0's view of the length, so that all ranks decide alike. */
static uint64_t length_of(int descriptor) {
    struct stat status;
    uint64_t length = fstat(descriptor, &status) == 0 ? (uint64_t)status.st_size : 0;
    mk_parallel_broadcast(&length, sizeof length, 0);
    return length;
}

mk_status mk_seal_write(const mk_draft *draft, mk_error *error) {
    /* Opened anew, since that is when a network file system shows what other nodes wrote. */
    const int reader = open(draft->temporary, O_RDONLY | O_CLOEXEC);
    mk_status status = mk_parallel_agree(
        reader < 0 ? mk_file_failure("write", draft->path, errno, error) : MK_OK, error);
    const uint64_t length = length_of(reader);
    uint32_t crc = 0;
    if (status == MK_OK)
        status = length < MK_SEAL_SIZE ? mk_file_failure("write", draft->path, EIO, error)
                                       : sum_file(reader, draft->path, length, &crc, error);
    if (reader >= 0)
        close(reader);
    if (status == MK_OK && draft->descriptor >= 0) {
        char seal[MK_SEAL_SIZE];
        compose_seal(length, crc, seal);
        const int code = mk_write_at(draft->descriptor, seal, sizeof seal, 0);
        status = code == 0 ? MK_OK : mk_file_failure("write", draft->path, code, error);
    }
    return mk_parallel_agree(status, error);
}

mk_status mk_seal_verify(int descriptor, const char *path, mk_error *error) {
    char found[MK_SEAL_SIZE + 1] = "", expected[MK_SEAL_SIZE];
    int code = mk_read_at(descriptor, found, MK_SEAL_SIZE, 0);
    mk_parallel_broadcast(&code, sizeof code, 0);
    mk_parallel_broadcast(found, sizeof found, 0);
    const uint64_t length = length_of(descriptor);
    if (code != 0)
        return mk_file_failure("read", path, code, error);
    if (length < MK_SEAL_SIZE || strncmp(found, OPENING, strlen(OPENING)) != 0)
        return mk_fail(error, MK_IO, "cannot read %s: it is damaged, or not a Meshkov checkpoint",
                       path);
    const uint64_t written = strtoull(found + strlen(OPENING), NULL, 10);
    if (written != length)
        return mk_fail(
            error, MK_IO, "cannot read %s: it is %s, with %" PRIu64 " bytes in place of %" PRIu64,
            path, length < written ? "truncated or damaged" : "damaged", length, written);
    uint32_t crc = 0;
    const mk_status status = sum_file(descriptor, path, length, &crc, error);
    compose_seal(length, crc, expected);
    if (status == MK_OK && memcmp(found, expected, MK_SEAL_SIZE) != 0)
        return mk_fail(error, MK_IO, "cannot read %s: it is damaged; its checksum does not match",
                       path);
    return status;
}
