/* The XDMF file that lists a series of snapshots. It grows in place, so that an entry costs the
   same however many came before, and a viewer may read it meanwhile:

       PROLOGUE  entries  OPENER  spaces  closing

   From the opener to the closing runs an XML processing instruction, which readers skip. New
   entries and a new opener are written inside it, and then the old opener is blanked. A reader that
   has passed the old opener skips whatever it meets, and any other finds the new entries whole. */
#include "io/file.h"
#include "io/xdmf.h"
#include "meshkov/io.h"
#include "meshkov/parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char PROLOGUE[] =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    "<Xdmf Version=\"2.0\">\n"
    " <Domain>\n"
    "  <Grid Name=\"snapshots\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
static const char OPENER[] = "<?x ", BLANKED_OPENER[] = "   \n";
#define CLOSING "\nroom for snapshot %10d at byte %19lld ?>\n  </Grid>\n </Domain>\n</Xdmf>\n"

/* XML parsers refuse an instruction of 10 MB, which limits the room. */
enum { OPENER_SIZE = 4, CLOSING_SIZE = 90, LEAST_SIZE = 4096, MOST_ROOM = 4 << 20 };

/* What the closing text records: the next snapshot's number, and where the opener is. */
typedef struct {
    int count;
    long long opener;
} index_end;

/* The file's size follows from its entries alone, so a resumed run gives the same bytes. */
static size_t size_for(index_end end) {
    size_t size = LEAST_SIZE;
    while (size < (size_t)end.opener + OPENER_SIZE + CLOSING_SIZE)
        size += size < MOST_ROOM ? size : MOST_ROOM;
    return size;
}

static void format_closing(char closing[CLOSING_SIZE + 1], index_end end) {
    char text[2 * CLOSING_SIZE];
    snprintf(text, sizeof text, CLOSING, end.count, end.opener);
    snprintf(closing, CLOSING_SIZE + 1, "%*.*s", CLOSING_SIZE, CLOSING_SIZE, text);
}

/* Returns all zeros unless the file ends as this code leaves it. */
static index_end read_end(int file) {
    char found[CLOSING_SIZE + 1] = "", expected[CLOSING_SIZE + 1], opener[OPENER_SIZE];
    const off_t size = lseek(file, 0, SEEK_END);
    if (size < LEAST_SIZE || mk_read_at(file, found, CLOSING_SIZE, (uint64_t)size - CLOSING_SIZE))
        return (index_end){0};
    char *rest = found + strcspn(found, "0123456789");
    index_end end = {.count = (int)strtol(rest, &rest, 10)};
    end.opener = strtoll(rest + strcspn(rest, "0123456789"), NULL, 10);
    format_closing(expected, end);
    const bool sound = strcmp(found, expected) == 0 && end.opener < size &&
                       size_for(end) == (size_t)size &&
                       mk_read_at(file, opener, OPENER_SIZE, (uint64_t)end.opener) == 0 &&
                       memcmp(opener, OPENER, OPENER_SIZE) == 0;
    return sound ? end : (index_end){0};
}

static const char *file_name_of(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Keeps the opener at a multiple of its size, where no read of whole blocks can split it. */
static void put_blanked_opener(FILE *out) {
    while (ftell(out) % OPENER_SIZE != 0)
        fputc(' ', out);
    fputs(BLANKED_OPENER, out);
}

/* Each entry is followed by a blanked opener, as if they had been added one at a time. */
static mk_status put_entries(FILE *out, const char *stem, int first, int count, mk_error *error) {
    if (first == 0) {
        fputs(PROLOGUE, out);
        put_blanked_opener(out);
    }
    for (int number = first; number < count; number++) {
        char path[MK_PATH_SIZE];
        snprintf(path, sizeof path, "%s_%04d.h5", stem, number);
        if (access(path, F_OK) != 0)
            continue;
        /* An old snapshot that has been damaged is left out, and is no reason to stop a run. */
        const bool newest = number == count - 1;
        const mk_status status =
            mk_xdmf_put_grid(out, path, file_name_of(path), newest ? error : NULL);
        if (status == MK_OK)
            put_blanked_opener(out);
        else if (newest)
            return status;
    }
    return MK_OK;
}

/* The text that follows the first `kept` bytes of the index, up to and with the new opener. */
typedef struct {
    size_t kept, size;
    char *text;
    index_end end;
} addition;

static mk_status replace_index(int file, const char *path, const addition *added, mk_error *error) {
    const size_t size = size_for(added->end);
    char *whole = malloc(size + 1);
    const int code = whole ? mk_read_at(file, whole, added->kept, 0) : ENOMEM;
    if (code != 0) {
        free(whole);
        return mk_file_failure("write", path, code, error);
    }
    memset(whole + added->kept, ' ', size - added->kept);
    if (added->kept > 0)
        memcpy(whole + added->kept - OPENER_SIZE, BLANKED_OPENER, OPENER_SIZE);
    memcpy(whole + added->kept, added->text, added->size);
    format_closing(whole + size - CLOSING_SIZE, added->end);
    const mk_status status = mk_file_write(path, whole, size, false, error);
    free(whole);
    return status;
}

static int write_spaces(int file, size_t count, size_t offset) {
    char *spaces = malloc(count);
    const int code = spaces ? mk_write_at(file, memset(spaces, ' ', count), count, offset) : ENOMEM;
    free(spaces);
    return code;
}

/* Returns 0 or an errno. Any new space is claimed first, so a full disk leaves the XML sound. It is
   unsound only between the two writes that move the closing. */
static int add_in_place(int file, size_t old_size, const addition *added) {
    const size_t size = size_for(added->end);
    char closing[CLOSING_SIZE + 1];
    format_closing(closing, added->end);
    int code = size > old_size ? write_spaces(file, size - old_size, old_size) : 0;
    if (code == 0)
        code = mk_write_at(file, closing, CLOSING_SIZE, size - CLOSING_SIZE);
    if (code == 0 && size > old_size)
        code = write_spaces(file, CLOSING_SIZE, old_size - CLOSING_SIZE);
    if (code == 0)
        code = mk_write_at(file, added->text, added->size, added->kept);
    if (code == 0)
        code = mk_write_at(file, BLANKED_OPENER, OPENER_SIZE, added->kept - OPENER_SIZE);
    return code;
}

static mk_status update_index(int file, const char *path, const char *stem, int count,
                              mk_error *error) {
    index_end old = read_end(file);
    if (old.count >= count) /* the run has gone back, so the entries may be out of date */
        old = (index_end){0};
    addition added = {.kept = old.count > 0 ? (size_t)old.opener + OPENER_SIZE : 0};
    FILE *out = open_memstream(&added.text, &added.size);
    if (!out)
        return mk_file_failure("write", path, ENOMEM, error);
    mk_status status = put_entries(out, stem, old.count, count, error);
    const bool whole = !ferror(out);
    if ((fclose(out) != 0 || !whole) && status == MK_OK)
        status = mk_file_failure("write", path, ENOMEM, error);
    if (status == MK_OK && added.size > 0) {
        memcpy(added.text + added.size - OPENER_SIZE, OPENER, OPENER_SIZE);
        added.end = (index_end){count, (long long)(added.kept + added.size) - OPENER_SIZE};
        /* A small index that has run out of room is replaced by one of twice the size. */
        const size_t old_size = size_for(old);
        if (old.count == 0 || (size_for(added.end) > old_size && old_size < MOST_ROOM)) {
            status = replace_index(file, path, &added, error);
        } else {
            const int code = add_in_place(file, old_size, &added);
            status = code == 0 ? MK_OK : mk_file_failure("write", path, code, error);
        }
    }
    free(added.text);
    return status;
}

static mk_status write_index(const char *stem, int count, mk_error *error) {
    mk_status status = mk_snapshot_check_name(file_name_of(stem), error);
    if (status != MK_OK)
        return status;
    char path[MK_PATH_SIZE];
    snprintf(path, sizeof path, "%s.xmf", stem);
    const int file = open(path, O_RDWR | O_CLOEXEC); /* if this fails, a new index is made */
    status = update_index(file, path, stem, count, error);
    if (file >= 0 && close(file) != 0 && status == MK_OK)
        status = mk_file_failure("write", path, errno, error);
    return status;
}

mk_status mk_snapshot_index(const char *stem, int count, mk_error *error) {
    return mk_parallel_agree(mk_parallel_rank() == 0 ? write_index(stem, count, error) : MK_OK,
                             error);
}
