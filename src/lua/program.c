/* The two ways into Lua: as the program, and as a module of a stock interpreter. */
#include "lua/program.h"

#include "host/host.h"
#include "lua/binding.h"
#include "meshkov/parallel.h"

#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>

static int read_line(lua_State *L) {
    const mk_program *program = lua_touserdata(L, lua_upvalueindex(1));
    char *line = program->read_line(luaL_checkstring(L, 1));
    lua_pushstring(L, line);
    free(line);
    return 1;
}

/* Returns what meshkov.cli does: the exit status and perhaps a message. */
static int run_command_line(lua_State *L) {
    const mk_program *program = lua_touserdata(L, 1);
    luaL_checkversion(L); /* the compiler or the loader may have found another Lua than CMake */
    luaL_openlibs(L);
    /* Functions of position leave a dead table for every cell, which this mode collects cheaply. */
    lua_gc(L, LUA_GCGEN, 0, 0);
    mk_host_add_modules(L, luaopen_meshkov_engine);

    luaL_requiref(L, "meshkov.host", luaopen_meshkov_host, 0);
    lua_pushvalue(L, 1);
    lua_pushcclosure(L, read_line, 1);
    lua_setfield(L, -2, "read_line");

    lua_getglobal(L, "require");
    lua_pushliteral(L, "meshkov.cli");
    lua_call(L, 1, 1);
    lua_newtable(L);
    for (int i = 0; i < program->argument_count; i++) {
        lua_pushstring(L, program->arguments[i]);
        lua_rawseti(L, -2, i);
    }
    lua_call(L, 1, 2);
    return 2;
}

int mk_program_run(const mk_program *program) {
    lua_State *L = luaL_newstate();
    if (!L) {
        fputs("meshkov: not enough memory to start\n", stderr);
        return 2;
    }
    lua_pushcfunction(L, run_command_line);
    lua_pushlightuserdata(L, (void *)program);
    int status = lua_pcall(L, 1, 2, 0) == LUA_OK ? (int)lua_tointeger(L, -2) : 2;
    status = mk_host_conclude(L, status, lua_tostring(L, -1));
    lua_close(L);
    mk_parallel_stop();
    return status;
}

/* What `require "meshkov"` calls in a stock interpreter. */
int luaopen_meshkov(lua_State *L) {
    luaL_checkversion(L);
    mk_host_add_modules(L, luaopen_meshkov_engine);
    lua_pushcfunction(L, mk_host_search_embedded);
    lua_pushliteral(L, "meshkov");
    lua_call(L, 1, 1);
    lua_pushliteral(L, "meshkov");
    lua_call(L, 1, 1);
    return 1;
}
