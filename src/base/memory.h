/* Large arrays, and how much room there is for them. */
#ifndef MESHKOV_BASE_MEMORY_H
#define MESHKOV_BASE_MEMORY_H

#include <stddef.h>

/* Zeroed, page-aligned memory whose pages land near the thread that first writes them, and cost
   nothing until then. NULL on failure. */
void *mk_pages_allocate(size_t bytes);
/* The same in small pages, for an array of which little is ever written. */
void *mk_pages_allocate_sparse(size_t bytes);
void mk_pages_free(void *pages, size_t bytes);

/* The bytes that this process may use: the machine's memory, or a lower limit set on it. */
double mk_memory_limit(void);

#endif
