#include "base/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static void *map_pages(size_t bytes, bool huge) {
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED)
        return NULL;
#ifdef MADV_HUGEPAGE
    madvise(pages, bytes, huge ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
#else
    (void)huge;
#endif
    return pages;
}

void *mk_pages_allocate(size_t bytes) {
    return map_pages(bytes, true);
}
void *mk_pages_allocate_sparse(size_t bytes) {
    return map_pages(bytes, false);
}

void mk_pages_free(void *pages, size_t bytes) {
    if (pages)
        munmap(pages, bytes);
}

static double limit_in_file(const char *path) {
    char text[32] = "";
    FILE *file = fopen(path, "r");
    if (!file)
        return INFINITY;
    const double limit = fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
    fclose(file);
    return limit > 0 ? limit : INFINITY;
}

double mk_memory_limit(void) {
    double limit = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    limit = fmin(limit, limit_in_file("/sys/fs/cgroup/memory.max"));
    limit = fmin(limit, limit_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur != RLIM_INFINITY)
        limit = fmin(limit, (double)address_space.rlim_cur);
    return limit;
}
