/* The arrays of one simulation, freed together. */
#ifndef MESHKOV_BASE_ARENA_H
#define MESHKOV_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

enum { ARENA_CAPACITY = 48 };

typedef struct {
    bool only_counts; /* for an estimate: nothing is allocated */
    bool failed;
    size_t bytes;
    int count;
    struct {
        void *start;
        size_t bytes;
    } arrays[ARENA_CAPACITY];
} arena;

/* Zeroed and aligned to a cache line. NULL if the arena only counts, or on failure. */
void *mk_arena_take(arena *a, size_t count, size_t size);
/* Doubles of which few are ever written, so that they do not count. */
double *mk_arena_take_sparse(arena *a, size_t count);
void mk_arena_free(arena *a);

#endif
