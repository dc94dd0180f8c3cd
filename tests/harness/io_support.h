/* Runs tests of files in a temporary folder that all ranks share. */
#ifndef MESHKOV_TESTS_IO_SUPPORT_H
#define MESHKOV_TESTS_IO_SUPPORT_H

#include "field_support.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

static inline void wait_for_ranks(void) {
    mk_parallel_agree(MK_OK, NULL);
}

/* Counts the files in the current folder, and with `removing` removes them. */
static inline int files_here(bool removing) {
    wait_for_ranks();
    DIR *folder = opendir(".");
    int count = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        count += entry->d_name[0] != '.';
        if (removing && entry->d_name[0] != '.')
            remove(entry->d_name);
    }
    if (folder)
        closedir(folder);
    wait_for_ranks();
    return count;
}

static inline int enter_folder(void **state) {
    (void)state;
    char path[] = "/tmp/meshkov-test-XXXXXX";
    if (mk_parallel_rank() == 0 && !mkdtemp(path))
        return -1;
    mk_parallel_broadcast(path, sizeof path, 0);
    return chdir(path);
}

static inline int leave_folder(void **state) {
    (void)state;
    char path[4096];
    if (!getcwd(path, sizeof path))
        return -1;
    files_here(true);
    return chdir("/") != 0 || (mk_parallel_rank() == 0 && rmdir(path) != 0) ? -1 : 0;
}

#define test_in_folder(test) cmocka_unit_test_setup_teardown(test, enter_folder, leave_folder)

typedef struct {
    char *bytes; /* with a zero after them */
    size_t size;
} contents;

static inline contents read_whole(const char *path) {
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    fseek(file, 0, SEEK_END);
    contents read = {NULL, (size_t)ftell(file)};
    read.bytes = calloc(read.size + 1, 1);
    rewind(file);
    assert_int_equal(fread(read.bytes, 1, read.size, file), read.size);
    fclose(file);
    return read;
}

static inline void assert_holds(const char *path, contents expected) {
    const contents found = read_whole(path);
    assert_int_equal(found.size, expected.size);
    assert_true(memcmp(found.bytes, expected.bytes, found.size) == 0);
    free(found.bytes);
}

static inline void write_whole(const char *path, const char *bytes, size_t size) {
    mk_error error;
    wait_for_ranks();
    if (mk_parallel_rank() == 0)
        assert_ok(mk_file_write(path, bytes, size, false, &error));
    wait_for_ranks();
}

/* Stands in for a full disk: no file can grow beyond `bytes`. RLIM_INFINITY lifts the limit. */
static inline void limit_files(rlim_t bytes) {
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &limit);
}

#endif
