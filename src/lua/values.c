/* Reading and writing plain Lua values. */
#include "lua/binding.h"

#include <math.h>
#include <string.h>
#include <strings.h>

const char *mk_lua_show(lua_State *L, int index) {
    index = lua_absindex(L, index);
    mk_lua_push_fault(L, "show");
    lua_pushvalue(L, index);
    lua_call(L, 1, 1);
    return lua_tostring(L, -1);
}

static void push_names(lua_State *L, const char *const names[]) {
    lua_newtable(L);
    for (int i = 0; names[i]; i++) {
        lua_pushstring(L, names[i]);
        lua_rawseti(L, -2, i + 1);
    }
}

/* Tells Lua what the error is about, so that it can show the line where that is written. */
static mk_status blame(lua_State *L, const char *key, double number, const char *name,
                       const mk_error *error) {
    luaL_checkstack(L, 8, NULL);
    mk_lua_push_fault(L, "blame");
    lua_pushstring(L, error->message);
    lua_pushstring(L, key);
    isnan(number) ? lua_pushnil(L) : lua_pushnumber(L, number);
    lua_pushstring(L, name);
    lua_call(L, 4, 0);
    return MK_INVALID;
}

mk_status mk_lua_unknown(lua_State *L, int index, const char *problem, const char *const names[],
                         mk_error *error) {
    index = lua_absindex(L, index);
    luaL_checkstack(L, 8, NULL);
    const char *text = lua_type(L, index) == LUA_TSTRING ? lua_tostring(L, index) : NULL;
    const char *shown = mk_lua_show(L, index);
    mk_lua_push_fault(L, "hint");
    lua_pushvalue(L, index);
    push_names(L, names);
    lua_call(L, 2, 1);
    const char *hint = lua_tostring(L, -1);
    mk_fail(error, MK_INVALID, "%s %s%s", problem ? problem : "unknown key", shown, hint);
    return blame(L, problem ? NULL : text, NAN, problem ? text : NULL, error);
}

mk_status mk_lua_refuse_number(lua_State *L, const char *table, const char *key, double number,
                               const char *demand, mk_error *error) {
    mk_fail(error, MK_INVALID, "%s%s%s is %.15g, but %s", table, *table ? "." : "", key, number,
            demand);
    return blame(L, key, number, NULL, error);
}

mk_status mk_lua_refuse(lua_State *L, int index, const char *key, const char *demand,
                        mk_error *error) {
    const double number = lua_type(L, index) == LUA_TNUMBER ? lua_tonumber(L, index) : NAN;
    mk_fail(error, MK_INVALID, "%s is %s, but must be %s", key, mk_lua_show(L, index), demand);
    return isnan(number) ? MK_INVALID : blame(L, key, number, NULL, error);
}

int mk_lua_find(lua_State *L, int index, const char *const names[], bool any_case) {
    if (lua_type(L, index) != LUA_TSTRING)
        return -1;
    size_t length = 0;
    const char *text = lua_tolstring(L, index, &length);
    for (int i = 0; names[i]; i++) {
        const bool same = any_case ? strcasecmp(text, names[i]) == 0
                                   : text[0] == names[i][0] && strcmp(text, names[i]) == 0;
        if (same)
            return strlen(text) == length ? i : -1;
    }
    return -1;
}

mk_status mk_lua_read_number(lua_State *L, int index, const char *name, double *number,
                             mk_error *error) {
    *number = lua_type(L, index) == LUA_TNUMBER ? lua_tonumber(L, index) : NAN;
    return isfinite(*number) ? MK_OK : mk_lua_refuse(L, index, name, "a finite number", error);
}

mk_status mk_lua_read_vector(lua_State *L, int index, const char *name, double vector[3],
                             mk_error *error) {
    index = lua_absindex(L, index);
    vector[0] = vector[1] = vector[2] = 0;
    bool valid = lua_istable(L, index);
    lua_Integer count = 0, last = 0;
    for (lua_pushnil(L); valid && lua_next(L, index); lua_pop(L, 1), count++) {
        const lua_Integer key = lua_isinteger(L, -2) ? lua_tointeger(L, -2) : 0;
        valid =
            key >= 1 && key <= 3 && lua_type(L, -1) == LUA_TNUMBER && isfinite(lua_tonumber(L, -1));
        if (valid)
            vector[key - 1] = lua_tonumber(L, -1);
        last = key > last ? key : last;
    }
    if (valid && count > 0 && count == last)
        return MK_OK;
    return mk_lua_refuse(L, index, name, "a list of 1 to 3 finite numbers", error);
}

double mk_lua_number(lua_State *L, int table, const char *key) {
    lua_getfield(L, table, key);
    const double number = lua_tonumber(L, -1);
    lua_pop(L, 1);
    return number;
}

bool mk_lua_flag(lua_State *L, int table, const char *key) {
    lua_getfield(L, table, key);
    const bool flag = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return flag;
}

const char *mk_lua_text(lua_State *L, int table, const char *key) {
    const char *text = lua_getfield(L, table, key) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
    lua_pop(L, 1);
    return text;
}

bool mk_lua_numbers(lua_State *L, int table, const char *key, double *numbers, int count) {
    const bool present = lua_getfield(L, table, key) == LUA_TTABLE;
    for (int i = 0; present && i < count; i++) {
        lua_rawgeti(L, -1, i + 1);
        numbers[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    return present;
}

void mk_lua_set_number(lua_State *L, const char *key, double number) {
    lua_pushnumber(L, number);
    lua_setfield(L, -2, key);
}

void mk_lua_set_integer(lua_State *L, const char *key, lua_Integer integer) {
    lua_pushinteger(L, integer);
    lua_setfield(L, -2, key);
}

void mk_lua_set_text(lua_State *L, const char *key, const char *text) {
    lua_pushstring(L, text);
    lua_setfield(L, -2, key);
}

void mk_lua_set_numbers(lua_State *L, const char *key, const double *numbers, int count) {
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        lua_pushnumber(L, numbers[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, key);
}

void mk_lua_set_names(lua_State *L, const char *key, const char *const names[]) {
    push_names(L, names);
    lua_setfield(L, -2, key);
}
