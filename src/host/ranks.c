/* Starting ranks, and ending them together with one message even if only some of them failed. */
#include "base/communicator.h"
#include "base/launch.h"
#include "host/host.h"
#include "meshkov/parallel.h"

#include <stdio.h>
#include <stdlib.h>

static void print_message(const char *message) {
    if (message)
        fprintf(stderr, "%s\n", message);
}

#ifdef MESHKOV_MPI
/* A failed rank cannot use the library's communicator, where the others may be waiting in any
   collective. So the ranks meet at the end on a copy of it, kept in the registry under this key. */
#define FAREWELL_KEY "meshkov.farewell"
enum { PATIENCE_SECONDS = 2 };

/* Returns the number of ranks on this machine. */
static int prepare_ranks(lua_State *L) {
    MPI_Comm farewell, machine;
    MPI_Comm_dup(mk_communicator(), &farewell);
    lua_pushinteger(L, MPI_Comm_c2f(farewell));
    lua_setfield(L, LUA_REGISTRYINDEX, FAREWELL_KEY);
    int neighbors = 1;
    MPI_Comm_split_type(mk_communicator(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbors);
    MPI_Comm_free(&machine);
    return neighbors;
}

static bool completes(MPI_Request *request, double seconds) {
    const double deadline = mk_host_clock() + seconds;
    for (;;) {
        int done = 0;
        MPI_Test(request, &done, MPI_STATUS_IGNORE);
        if (done || mk_host_clock() > deadline)
            return done;
        mk_host_sleep(1e-3);
    }
}

/* Tells the higher ranks that this one failed, and listens for a lower one that did. The requests
   are never completed, since an abort follows. */
// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker)
static bool is_lowest_failure(MPI_Comm farewell) {
    MPI_Request request;
    for (int rank = mk_parallel_rank() + 1; rank < mk_parallel_size(); rank++) {
        MPI_Isend(NULL, 0, MPI_BYTE, rank, 0, farewell, &request);
        MPI_Request_free(&request);
    }
    MPI_Irecv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, farewell, &request);
    return !completes(&request, PATIENCE_SECONDS / 2.0);
}

/* Returns once every rank has come here, and aborts if a failed rank waits in vain. */
static void gather_ranks(lua_State *L, int status, const char *message) {
    if (lua_getfield(L, LUA_REGISTRYINDEX, FAREWELL_KEY) != LUA_TNUMBER) {
        lua_pop(L, 1);
        return;
    }
    MPI_Comm farewell = MPI_Comm_f2c((MPI_Fint)lua_tointeger(L, -1));
    lua_pop(L, 1);
    MPI_Request barrier;
    MPI_Ibarrier(farewell, &barrier);
    while (!completes(&barrier, PATIENCE_SECONDS)) {
        if (status == 0)
            continue;
        if (!is_lowest_failure(farewell))
            mk_host_sleep(5 * PATIENCE_SECONDS); /* its abort will end this rank too */
        if (completes(&barrier, 0))
            return;
        print_message(message);
        mk_parallel_abort(status);
    }
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)
#else
static int prepare_ranks(lua_State *L) {
    (void)L;
    return 1;
}

static void gather_ranks(lua_State *L, int status, const char *message) {
    (void)L, (void)status, (void)message;
}
#endif

int mk_host_conclude(lua_State *L, int status, const char *message) {
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == 0) {
        status = 1;
        message = "meshkov: cannot write to standard output";
    }
    gather_ranks(L, status, message);
    double speaker = status != 0 || message ? mk_parallel_rank() : mk_parallel_size();
    mk_parallel_reduce(&speaker, 1, MK_REDUCE_MIN);
    if ((int)speaker == mk_parallel_size())
        return 0;
    if ((int)speaker == mk_parallel_rank())
        print_message(message);
    mk_parallel_broadcast(&status, sizeof status, (int)speaker);
    return status;
}

/* exit(status, message?) */
static int exit_program(lua_State *L) {
    const int status = mk_host_conclude(L, (int)luaL_checkinteger(L, 1), lua_tostring(L, 2));
    mk_parallel_stop();
    exit(status);
}

/* launch() -> whether a launcher started this process, its tasks or 0, and this one's rank or -1 */
static int launch(lua_State *L) {
    const mk_launch told = mk_launch_read();
    lua_pushboolean(L, told.variable != NULL);
    lua_pushinteger(L, told.tasks);
    lua_pushinteger(L, told.rank);
    return 3;
}

static void append_names(lua_State *L, const char *const *names) {
    for (; *names; names++) {
        lua_pushstring(L, *names);
        lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
    }
}

/* launch_variables() -> list of the names that launch() reads */
static int launch_variables(lua_State *L) {
    lua_newtable(L);
    append_names(L, mk_launch_size_variables);
    append_names(L, mk_launch_rank_variables);
    return 1;
}

/* start_ranks() -> the number of ranks on this machine, or nil and a message. Only rank 0 keeps its
   standard output. */
static int start_ranks(lua_State *L) {
    mk_error error;
    const mk_status status = mk_parallel_available() ? mk_parallel_start(&error)
                                                     : mk_launch_check(mk_launch_read(), 1, &error);
    if (status != MK_OK) {
        lua_pushnil(L);
        lua_pushstring(L, error.message);
        return 2;
    }
    if (mk_parallel_rank() > 0 && !freopen("/dev/null", "w", stdout))
        return luaL_error(L, "cannot open /dev/null");
    lua_pushinteger(L, prepare_ranks(L));
    return 1;
}

/* rank() -> this process's number, from 0 */
static int rank(lua_State *L) {
    lua_pushinteger(L, mk_parallel_rank());
    return 1;
}

/* ranks() -> how many there are, and whether the program was built with MPI */
static int ranks(lua_State *L) {
    lua_pushinteger(L, mk_parallel_size());
    lua_pushboolean(L, mk_parallel_available());
    return 2;
}

/* Collective. largest(number) -> the largest over the ranks */
static int largest(lua_State *L) {
    double value = luaL_checknumber(L, 1);
    mk_parallel_reduce(&value, 1, MK_REDUCE_MAX);
    lua_pushnumber(L, value);
    return 1;
}

/* Collective. broadcast(text) -> rank 0's text */
static int broadcast(lua_State *L) {
    size_t size = 0;
    const char *text = luaL_checklstring(L, 1, &size);
    mk_parallel_broadcast(&size, sizeof size, 0);
    char *bytes = mk_parallel_rank() == 0 ? (char *)text : lua_newuserdatauv(L, size, 0);
    mk_parallel_broadcast(bytes, size, 0);
    lua_pushlstring(L, bytes, size);
    return 1;
}

const luaL_Reg mk_host_rank_functions[] = {{"exit", exit_program},
                                           {"start_ranks", start_ranks},
                                           {"rank", rank},
                                           {"ranks", ranks},
                                           {"largest", largest},
                                           {"broadcast", broadcast},
                                           {"launch", launch},
                                           {"launch_variables", launch_variables},
                                           {NULL, NULL}};
