/* One rank, for builds without MPI. */
#ifndef MESHKOV_MPI
#include "base/exchange.h"
#include "meshkov/parallel.h"

#include <stdlib.h>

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

void mk_exchange(const mk_message *messages, int count, const mk_other_work *meanwhile) {
    (void)messages, (void)count, (void)meanwhile;
}
#else
typedef int no_empty_translation_unit;
#endif
