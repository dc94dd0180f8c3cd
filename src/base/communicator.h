/* For the few files outside parallel_mpi.c that call MPI themselves. */
#ifndef MESHKOV_BASE_COMMUNICATOR_H
#define MESHKOV_BASE_COMMUNICATOR_H

#ifdef MESHKOV_MPI
#include <mpi.h>

/* Collective, while MPI runs: the library's ranks, on which no message of a host travels. */
MPI_Comm mk_communicator(void);
#endif

#endif
