/* One rank, for builds without MPI. */
#ifndef MESHKOV_MPI
#include "base/exchange.h"
#include "meshkov/parallel.h"

#include <stdlib.h>
#include <string.h>

bool mk_parallel_available(void) {
    return false;
}

mk_status mk_parallel_start(mk_error *error) {
    (void)error;
    return MK_OK;
}

mk_status mk_parallel_start_on(int communicator, mk_error *error) {
    (void)communicator;
    return mk_fail(error, MK_INVALID,
                   "mk_parallel_start_on: this build has no MPI; build with -DMESHKOV_MPI=ON");
}

void mk_parallel_stop(void) {}
void mk_parallel_abort(int exit_status) {
    exit(exit_status);
}
int mk_parallel_rank(void) {
    return 0;
}
int mk_parallel_size(void) {
    return 1;
}

mk_status mk_parallel_agree(mk_status status, mk_error *error) {
    (void)error;
    return status;
}

void mk_parallel_reduce(double *values, size_t count, mk_reduce operation) {
    (void)values, (void)count, (void)operation;
}

void mk_parallel_broadcast(void *bytes, size_t size, int root) {
    (void)bytes, (void)size, (void)root;
}

/* The only possible neighbour is this rank, across a periodic axis. */
void mk_exchange_run(const mk_exchange *exchange) {
    for (int side = 0; side < 2; side++)
        if (exchange->neighbor[side] >= 0)
            memcpy(exchange->receive[side], exchange->send[1 - side], exchange->bytes);
}
#else
typedef int no_empty_translation_unit;
#endif
