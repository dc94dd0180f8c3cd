/* This process's clock and resources, and child processes, which start without a shell. */
#include "host/host.h"

#include <errno.h>
#include <fcntl.h>
#include <omp.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sched.h>
#include <sys/prctl.h>
#endif
#ifdef __APPLE__
extern char **environ;
#endif

double mk_host_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void mk_host_sleep(double seconds) {
    struct timespec span = {.tv_sec = (time_t)seconds};
    span.tv_nsec = (long)(1e9 * (seconds - (double)span.tv_sec));
    while (nanosleep(&span, &span) != 0 && errno == EINTR)
        continue;
}

static int read_clock(lua_State *L) {
    lua_pushnumber(L, mk_host_clock());
    return 1;
}

static int sleep_for(lua_State *L) {
    const double seconds = luaL_checknumber(L, 1);
    luaL_argcheck(L, seconds >= 0 && seconds < 1e9, 1, "not a time to sleep for");
    mk_host_sleep(seconds);
    return 0;
}

/* cores() -> those that this process may use, and those of the machine */
static int cores(lua_State *L) {
    lua_pushinteger(L, omp_get_num_procs());
    lua_pushinteger(L, sysconf(_SC_NPROCESSORS_ONLN));
    return 2;
}

/* places() -> for each place that OpenMP binds threads to, the list of its processors' numbers */
static int places(lua_State *L) {
    const int count = omp_get_proc_bind() == omp_proc_bind_false ? 0 : omp_get_num_places();
    lua_newtable(L);
    for (int place = 0; place < count; place++) {
        const int size = omp_get_place_num_procs(place);
        int *processors = lua_newuserdatauv(L, (size_t)size * sizeof *processors, 0);
        omp_get_place_proc_ids(place, processors);
        lua_newtable(L);
        for (int i = 0; i < size; i++) {
            lua_pushinteger(L, processors[i]);
            lua_rawseti(L, -2, i + 1);
        }
        lua_rawseti(L, -3, place + 1);
        lua_pop(L, 1);
    }
    return 1;
}

/* threads(count?) -> OpenMP's default number of threads, after setting it */
static int threads(lua_State *L) {
    if (!lua_isnoneornil(L, 1))
        omp_set_num_threads((int)luaL_checkinteger(L, 1));
    lua_pushinteger(L, omp_get_max_threads());
    return 1;
}

/* peak_memory() -> bytes */
static int peak_memory(lua_State *L) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    lua_pushinteger(L, usage.ru_maxrss);
#else
    lua_pushinteger(L, (lua_Integer)usage.ru_maxrss * 1024);
#endif
    return 1;
}

/* environment() -> list of "NAME=value" */
static int environment(lua_State *L) {
    lua_newtable(L);
    for (int i = 0; environ[i]; i++) {
        lua_pushstring(L, environ[i]);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

/* The strings of the list at `index`, ended by NULL, in memory that Lua owns. */
static char **string_array(lua_State *L, int index) {
    luaL_checktype(L, index, LUA_TTABLE);
    const size_t count = lua_rawlen(L, index);
    char **strings = lua_newuserdatauv(L, (count + 1) * sizeof *strings, 0);
    for (size_t i = 0; i < count; i++) {
        const int type = lua_rawgeti(L, index, (lua_Integer)i + 1);
        luaL_argcheck(L, type == LUA_TSTRING, index, "not a list of strings");
        strings[i] = (char *)lua_tostring(L, -1);
        lua_pop(L, 1);
    }
    strings[count] = NULL;
    return strings;
}

/* A set of processors, with room for more than the largest machines have. */
typedef struct {
    size_t count;
#ifdef __linux__
    cpu_set_t members[16];
#endif
} processor_set;

static processor_set check_processors(lua_State *L, int index) {
    luaL_checktype(L, index, LUA_TTABLE);
    processor_set set = {.count = lua_rawlen(L, index)};
#ifdef __linux__
    for (size_t i = 0; i < set.count; i++) {
        lua_rawgeti(L, index, (lua_Integer)i + 1);
        CPU_SET_S((size_t)lua_tointeger(L, -1), sizeof set.members, set.members);
        lua_pop(L, 1);
    }
#endif
    return set;
}

/* Between fork and exec in a threaded program, only async-signal-safe calls are allowed. */
static void become(char **arguments, char **variables, const char *const streams[3],
                   const char *folder, const processor_set *processors) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* no run outlives a sweep that was killed */
    if (processors->count > 0)
        sched_setaffinity(0, sizeof processors->members, processors->members);
#else
    (void)processors;
#endif
    for (int target = 0; target < 3; target++) {
        const int mode = target == 0 ? O_RDONLY : O_WRONLY | O_CREAT | O_APPEND;
        const int descriptor = open(streams[target], mode, 0666);
        if (descriptor < 0 || dup2(descriptor, target) < 0)
            _exit(126);
        if (descriptor != target)
            close(descriptor);
    }
    if (chdir(folder) == 0)
        execve(arguments[0], arguments, variables);
    _exit(127);
}

/* _Fork skips the libraries' handlers, which a child that only calls exec has no use for. LLVM 14's
   OpenMP frees memory that is not its own in such a handler, when threads are bound. */
static pid_t fork_for_exec(void) {
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 34
    return _Fork();
#else
    return fork();
#endif
}

/* spawn(arguments, environment, stdin, stdout, stderr, folder, processors) -> process id.
   With an empty list of processors, the child inherits those of this thread. */
static int spawn(lua_State *L) {
    const char *const streams[3] = {luaL_checkstring(L, 3), luaL_checkstring(L, 4),
                                    luaL_checkstring(L, 5)};
    const char *folder = luaL_checkstring(L, 6);
    const processor_set processors = check_processors(L, 7);
    char **arguments = string_array(L, 1), **variables = string_array(L, 2);
    if (!arguments[0])
        return luaL_argerror(L, 1, "no program");
    const pid_t child = fork_for_exec();
    if (child == 0)
        become(arguments, variables, streams, folder, &processors);
    if (child < 0)
        return luaL_fileresult(L, 0, arguments[0]);
    lua_pushinteger(L, child);
    return 1;
}

static pid_t check_process(lua_State *L) {
    const lua_Integer id = luaL_checkinteger(L, 1);
    luaL_argcheck(L, id > 1 && id == (pid_t)id, 1, "not a process id");
    return (pid_t)id;
}

/* poll(process) -> nil while it runs; then its status as a shell gives it */
static int poll_child(lua_State *L) {
    int status = 0;
    const pid_t ended = waitpid(check_process(L), &status, WNOHANG);
    if (ended < 0 && errno != EINTR)
        return luaL_error(L, "lost track of a child process");
    if (ended <= 0)
        lua_pushnil(L);
    else
        lua_pushinteger(L, WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status));
    return 1;
}

/* kill(process, "TERM") */
static int signal_child(lua_State *L) {
    static const char *const names[] = {"INT", "TERM", "KILL", "HUP", "USR1", NULL};
    static const int numbers[] = {SIGINT, SIGTERM, SIGKILL, SIGHUP, SIGUSR1};
    const int number = numbers[luaL_checkoption(L, 2, NULL, names)];
    return luaL_fileresult(L, kill(check_process(L), number) == 0, NULL);
}

const luaL_Reg mk_host_process_functions[] = {{"clock", read_clock},
                                              {"sleep", sleep_for},
                                              {"cores", cores},
                                              {"threads", threads},
                                              {"peak_memory", peak_memory},
                                              {"environment", environment},
                                              {"spawn", spawn},
                                              {"poll", poll_child},
                                              {"kill", signal_child},
                                              {"places", places},
                                              {NULL, NULL}};
