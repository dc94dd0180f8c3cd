/* Signals ask for a clean stop. The handler only notes them; the time loop asks between steps. */
#include "host/host.h"
#include "meshkov/parallel.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

/* `timeout` and some queues signal a process and then its group: that is still one request. */
enum { ECHO_MILLISECONDS = 250 };

/* A handler can reach only static storage, so this is a mutable global. */
static struct {
    atomic_int number;
    /* How long a signal waits for the script to start a run, or to end. */
    atomic_uint grace_seconds;
    atomic_llong first_milliseconds;
    atomic_bool deferred, speaks;
} pending = {.grace_seconds = 1};

static void exit_now(int number) {
    static const char message[] = "\nmeshkov: interrupted\n";
    const ssize_t ignored = pending.speaks ? write(STDERR_FILENO, message, sizeof message - 1) : 0;
    (void)ignored;
    _exit(128 + number);
}

static void on_stop_signal(int number) {
    int none = 0;
    if (atomic_compare_exchange_strong(&pending.number, &none, number))
        alarm(pending.grace_seconds);
    if (number != SIGINT && number != SIGTERM)
        return;
    const long long now = (long long)(1e3 * mk_host_clock());
    long long first = 0;
    if (!atomic_compare_exchange_strong(&pending.first_milliseconds, &first, now) &&
        now - first > ECHO_MILLISECONDS)
        exit_now(number);
}

static void on_alarm(int number) {
    if (pending.deferred)
        alarm(pending.grace_seconds);
    else
        exit_now(pending.number ? pending.number : number);
}

static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

/* catch_signals(on): while off, the stop signals end the process in the usual way. */
static int catch_signals(lua_State *L) {
    void (*const handler)(int) = lua_toboolean(L, 1) ? on_stop_signal : SIG_DFL;
    pending.speaks = mk_parallel_rank() == 0;
    handle(SIGALRM, on_alarm);
    handle(SIGINT, handler);
    handle(SIGTERM, handler);
    handle(SIGUSR1, handler);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* as by nohup */
        handle(SIGHUP, handler);
    handle(SIGXFSZ, SIG_IGN); /* so that a file over the size limit is an error we can report */
    handle(SIGCHLD, SIG_DFL);
    return 0;
}

/* pending_signal() -> number or nil */
static int pending_signal(lua_State *L) {
    const int number = pending.number;
    if (number)
        lua_pushinteger(L, number);
    else
        lua_pushnil(L);
    return 1;
}

/* defer_signals(on) -> as it was. While on, the caller promises to ask for pending signals. */
static int defer_signals(lua_State *L) {
    lua_pushboolean(L, atomic_exchange(&pending.deferred, lua_toboolean(L, 1)));
    return 1;
}

/* signal_grace(seconds) */
static int signal_grace(lua_State *L) {
    pending.grace_seconds = (unsigned)luaL_checkinteger(L, 1);
    return 0;
}

static int forget_signal(lua_State *L) {
    (void)L;
    alarm(0);
    pending.number = 0;
    pending.first_milliseconds = 0;
    return 0;
}

const luaL_Reg mk_host_signal_functions[] = {
    {"catch_signals", catch_signals}, {"pending_signal", pending_signal},
    {"defer_signals", defer_signals}, {"signal_grace", signal_grace},
    {"forget_signal", forget_signal}, {NULL, NULL}};
