/* Ranks. Without MPI, before it starts or after mk_parallel_stop, there is one rank and these do
   nothing. "Collective" in this API means that every rank must make the call, in the same order. */
#ifndef MESHKOV_PARALLEL_H
#define MESHKOV_PARALLEL_H

#include "meshkov/status.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum { MK_REDUCE_MIN, MK_REDUCE_MAX, MK_REDUCE_SUM } mk_reduce;

/* Whether the library was built with MPI. */
bool mk_parallel_available(void);
/* Collective: runs on all ranks, through a copy of MPI_COMM_WORLD. Starts MPI unless the host has,
   and then fails if the launcher started tasks that MPI does not see. */
mk_status mk_parallel_start(mk_error *error);
/* Collective, instead of mk_parallel_start: runs on a copy of the host's communicator. Pass
   MPI_Comm_c2f(communicator), so that this header needs no mpi.h. */
mk_status mk_parallel_start_on(int communicator, mk_error *error);
/* Collective, once all simulations and fields are destroyed. Finalises MPI only if
   mk_parallel_start started it; otherwise the library can be started again. */
void mk_parallel_stop(void);
/* Ends every rank at once, for a failure that the others cannot learn of. */
void mk_parallel_abort(int exit_status);
int mk_parallel_rank(void);
int mk_parallel_size(void);

/* Collective: every rank gets the status and message of the lowest rank that failed. */
mk_status mk_parallel_agree(mk_status status, mk_error *error);
/* Collective, in place. A sum is independent of the split only if it is exact. */
void mk_parallel_reduce(double *values, size_t count, mk_reduce operation);
/* Collective: copies `root`'s bytes to every rank. */
void mk_parallel_broadcast(void *bytes, size_t size, int root);

#endif
