/* Errors, objects, and memory that Lua's collector cannot see. */
#include "lua/binding.h"

#include "base/c_locale.h"
#include "meshkov/parallel.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static const char context_key = 0;

mk_lua_context *mk_lua_context_of(lua_State *L) {
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &context_key) == LUA_TNIL) {
        lua_pop(L, 1);
        memset(lua_newuserdatauv(L, sizeof(mk_lua_context), 0), 0, sizeof(mk_lua_context));
        lua_pushvalue(L, -1);
        lua_rawsetp(L, LUA_REGISTRYINDEX, &context_key);
    }
    mk_lua_context *context = lua_touserdata(L, -1);
    lua_pop(L, 1);
    return context;
}

enum { LEAST_GARBAGE_BYTES = 4 << 20 };

/* A collection takes time in proportion to Lua's heap, so the garbage allowed grows with that. It
   may also reach a quarter of the bytes that were in use after the last collection. */
void mk_lua_make_room(lua_State *L, double bytes) {
    mk_lua_context *context = mk_lua_context_of(L);
    const double heap = 1024.0 * lua_gc(L, LUA_GCCOUNT);
    const double allowed = fmax(LEAST_GARBAGE_BYTES, fmax(2 * heap, 0.25 * context->settled_bytes));
    if (context->held_bytes + bytes - context->settled_bytes > allowed) {
        lua_gc(L, LUA_GCCOLLECT);
        context->settled_bytes = context->held_bytes;
    }
}

void mk_lua_account(lua_State *L, double bytes) {
    mk_lua_context *context = mk_lua_context_of(L);
    context->held_bytes += bytes;
    context->settled_bytes = fmin(context->settled_bytes, context->held_bytes);
}

void mk_lua_push_fault(lua_State *L, const char *name) {
    lua_getfield(L, LUA_REGISTRYINDEX, "meshkov.runtime.fault");
    lua_getfield(L, -1, name);
    lua_remove(L, -2);
}

static _Noreturn void raise_through(lua_State *L, const char *function, const char *message) {
    mk_lua_push_fault(L, function);
    lua_pushstring(L, message);
    lua_call(L, 1, 1);
    lua_error(L);
    abort();
}

void mk_lua_raise(lua_State *L, const char *format, ...) {
    char message[MK_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    {
        MK_IN_C_LOCALE;
        vsnprintf(message, sizeof message, format, arguments);
    }
    va_end(arguments);
    raise_through(L, "script", message);
}

void mk_lua_check(lua_State *L, mk_status status, const mk_error *error) {
    if (status == MK_CALLBACK)
        raise_through(L, "callback", error->message);
    if (status == MK_IO || status == MK_UNPHYSICAL)
        raise_through(L, "running", error->message);
    if (status != MK_OK)
        raise_through(L, "script", error->message);
}

void mk_lua_check_collective(lua_State *L, const char *what) {
    if (mk_parallel_size() > 1 && mk_lua_context_of(L)->callback_depth > 0)
        mk_lua_raise(L,
                     "%s needs every rank, so under MPI it cannot be used in a function that is "
                     "called point by point; call it beforehand or in a hook, or give a snapshot "
                     "or fields as the state",
                     what);
}

void *mk_lua_new_object(lua_State *L, size_t size, int user_values, const char *type) {
    void *object = memset(lua_newuserdatauv(L, size, user_values), 0, size);
    luaL_setmetatable(L, type);
    return object;
}

void mk_lua_new_class(lua_State *L, const char *type, const luaL_Reg *metamethods,
                      const luaL_Reg *methods) {
    luaL_newmetatable(L, type);
    lua_pushstring(L, type);
    lua_setfield(L, -2, "__metatable");
    lua_newtable(L);
    if (methods)
        luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -3, "__index");
    lua_insert(L, -2);
    if (metamethods) {
        lua_pushvalue(L, -2);
        luaL_setfuncs(L, metamethods, 1);
    }
    lua_pop(L, 1);
}
