/* Ranks through MPI. Only the thread that started MPI calls it. */
#ifdef MESHKOV_MPI
#include "base/communicator.h"
#include "base/exchange.h"
#include "base/launch.h"
#include "meshkov/parallel.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* MPI counts are ints, so long messages go in pieces. */
static int piece(size_t remaining) {
    const size_t longest = (size_t)1 << 27;
    return (int)(remaining < longest ? remaining : longest);
}

/* MPI's own state belongs to the process, and no call of the API carries a context, so this is the
   library's one mutable global. Only the thread that calls MPI changes it. */
static struct {
    enum { UNSTARTED, JOINED, STOPPED } phase;
    MPI_Comm communicator; /* while JOINED */
    enum { EXIT_FINALIZES, STOP_FINALIZES, HOST_FINALIZES } ending;
} ranks;

static bool mpi_is_running(void) {
    int started = 0, finished = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    return started && !finished;
}

/* A host that has started MPI gets all its ranks, even if it never calls mk_parallel_start. */
static bool running(void) {
    return ranks.phase != STOPPED && mpi_is_running();
}

static void join(MPI_Comm parent) {
    MPI_Comm_dup(parent, &ranks.communicator);
    /* The copy inherits the host's handler, which may return errors that we never look at. */
    MPI_Comm_set_errhandler(ranks.communicator, MPI_ERRORS_ARE_FATAL);
    ranks.phase = JOINED;
}

MPI_Comm mk_communicator(void) {
    if (ranks.phase != JOINED)
        join(MPI_COMM_WORLD);
    return ranks.communicator;
}

/* The same ranks, for calls that are not collective and so cannot make the copy. */
static MPI_Comm members(void) {
    return ranks.phase == JOINED ? ranks.communicator : MPI_COMM_WORLD;
}

bool mk_parallel_available(void) {
    return true;
}

static mk_status start_mpi(mk_error *error) {
    int finished = 0, provided = 0;
    MPI_Finalized(&finished);
    if (finished)
        return mk_fail(error, MK_INVALID, "MPI has been finalised, and cannot start again");
    /* Read first: an MPI that finds itself alone writes variables of its own, as rank 0. */
    const mk_launch launch = mk_launch_read();
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        return mk_fail(error, MK_INVALID, "MPI failed to start");
    ranks.ending = STOP_FINALIZES;
    join(MPI_COMM_WORLD);
    if (provided < MPI_THREAD_FUNNELED)
        return mk_fail(error, MK_INVALID, "this MPI library cannot run beside threads");
    return mk_launch_check(launch, mk_parallel_size(), error);
}

mk_status mk_parallel_start(mk_error *error) {
    if (!mpi_is_running())
        return start_mpi(error);
    if (ranks.phase != JOINED)
        join(MPI_COMM_WORLD);
    return MK_OK;
}

mk_status mk_parallel_start_on(int communicator, mk_error *error) {
    if (!mpi_is_running())
        return mk_fail(error, MK_INVALID, "mk_parallel_start_on: MPI is not running");
    if (ranks.phase == JOINED)
        return mk_fail(error, MK_INVALID,
                       "mk_parallel_start_on: the library already has its ranks; call "
                       "mk_parallel_stop first");
    MPI_Comm parent = MPI_Comm_f2c((MPI_Fint)communicator);
    int joins_two_groups = 0;
    if (parent == MPI_COMM_NULL || MPI_Comm_test_inter(parent, &joins_two_groups) != MPI_SUCCESS ||
        joins_two_groups)
        return mk_fail(error, MK_INVALID,
                       "mk_parallel_start_on: %d is not the handle of an intracommunicator",
                       communicator);
    join(parent);
    ranks.ending = HOST_FINALIZES;
    return MK_OK;
}

static void finalize(void) {
    if (mpi_is_running())
        MPI_Finalize();
}

/* A host may start MPI and count on mk_parallel_stop to end it. A launcher would take its exit
   with MPI running for a crash. */
static void finalize_for_host(void) {
    if (ranks.ending == EXIT_FINALIZES)
        finalize();
}

void mk_parallel_stop(void) {
    if (!running())
        return;
    if (ranks.phase == JOINED)
        MPI_Comm_free(&ranks.communicator);
    ranks.phase = STOPPED;
    if (ranks.ending == STOP_FINALIZES)
        finalize();
    else if (ranks.ending == EXIT_FINALIZES)
        atexit(finalize_for_host);
}

void mk_parallel_abort(int exit_status) {
    if (mpi_is_running())
        MPI_Abort(members(), exit_status);
    exit(exit_status);
}

int mk_parallel_rank(void) {
    int rank = 0;
    if (running())
        MPI_Comm_rank(members(), &rank);
    return rank;
}

int mk_parallel_size(void) {
    int size = 1;
    if (running())
        MPI_Comm_size(members(), &size);
    return size;
}

mk_status mk_parallel_agree(mk_status status, mk_error *error) {
    const int size = mk_parallel_size();
    if (size == 1)
        return status;
    int first = status == MK_OK ? size : mk_parallel_rank();
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, mk_communicator());
    if (first == size)
        return MK_OK;
    struct {
        mk_status status;
        mk_error error;
    } verdict = {.status = status};
    if (error && status != MK_OK)
        verdict.error = *error;
    mk_parallel_broadcast(&verdict, sizeof verdict, first);
    if (error)
        *error = verdict.error;
    return verdict.status;
}

void mk_parallel_reduce(double *values, size_t count, mk_reduce operation) {
    if (mk_parallel_size() == 1)
        return;
    MPI_Op op = operation == MK_REDUCE_SUM   ? MPI_SUM
                : operation == MK_REDUCE_MIN ? MPI_MIN
                                             : MPI_MAX;
    for (size_t done = 0; done < count; done += (size_t)piece(count - done))
        MPI_Allreduce(MPI_IN_PLACE, values + done, piece(count - done), MPI_DOUBLE, op,
                      mk_communicator());
}

void mk_parallel_broadcast(void *bytes, size_t size, int root) {
    if (mk_parallel_size() == 1)
        return;
    for (size_t done = 0; done < size; done += (size_t)piece(size - done))
        MPI_Bcast((char *)bytes + done, piece(size - done), MPI_BYTE, root, mk_communicator());
}

void mk_exchange(const mk_message *messages, int count, const mk_other_work *meanwhile) {
    size_t pieces = 0;
    for (int n = 0; n < count; n++)
        pieces += messages[n].count / (size_t)piece(SIZE_MAX) + 1;
    MPI_Request *requests = calloc(pieces + 1, sizeof(MPI_Request));
    if (!requests) { /* the peers are waiting, and cannot be told */
        mk_parallel_abort(1);
        return;
    }
    int started = 0, arrived = 0;
    for (const mk_message *m = messages; m < messages + count; m++)
        for (size_t done = 0; done < m->count; done += (size_t)piece(m->count - done)) {
            if (m->sends)
                MPI_Isend(m->values + done, piece(m->count - done), MPI_DOUBLE, m->peer, 0,
                          mk_communicator(), &requests[started++]);
            else
                MPI_Irecv(m->values + done, piece(m->count - done), MPI_DOUBLE, m->peer, 0,
                          mk_communicator(), &requests[started++]);
        }
    do
        MPI_Testall(started, requests, &arrived, MPI_STATUSES_IGNORE);
    while (!arrived && meanwhile && meanwhile->work(meanwhile->user));
    MPI_Waitall(started, requests, MPI_STATUSES_IGNORE);
    free((void *)requests);
}
#else
typedef int no_empty_translation_unit;
#endif
