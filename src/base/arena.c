#include "base/arena.h"

#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>

static bool is_mapped(size_t bytes) {
    return bytes >= (size_t)1 << 19;
}

static void *take(arena *a, size_t bytes, bool sparse) {
    bytes = (bytes / 64 + 1) * 64;
    a->bytes += sparse ? 0 : bytes;
    if (a->only_counts || a->failed)
        return NULL;
    void *start = NULL;
    if (a->count < ARENA_CAPACITY && is_mapped(bytes))
        start = sparse ? mk_pages_allocate_sparse(bytes) : mk_pages_allocate(bytes);
    else if (a->count < ARENA_CAPACITY)
        start = calloc(1, bytes + 64); /* aligned_alloc cannot reuse the holes that it leaves */
    a->failed = !start;
    if (!start)
        return NULL;
    a->arrays[a->count].start = start;
    a->arrays[a->count++].bytes = bytes;
    return (char *)start + -(uintptr_t)start % 64;
}

void *mk_arena_take(arena *a, size_t count, size_t size) {
    return take(a, count * size, false);
}

double *mk_arena_take_sparse(arena *a, size_t count) {
    return take(a, count * sizeof(double), true);
}

void mk_arena_free(arena *a) {
    for (int n = 0; n < a->count; n++)
        if (is_mapped(a->arrays[n].bytes))
            mk_pages_free(a->arrays[n].start, a->arrays[n].bytes);
        else
            free(a->arrays[n].start);
    a->count = 0;
}
