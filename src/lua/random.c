/* Random numbers that survive a restart, and ones that do not depend on the order of calls. */
#include "lua/binding.h"

#include <string.h>

/* The finaliser of Steele, Lea and Flood's SplitMix64. */
static uint64_t mix(uint64_t bits) {
    bits += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

static int random_at(lua_State *L) {
    static const char *const names[] = {"x", "y", "z", "seed"};
    uint64_t hash = 0;
    for (int i = 0; i < 4; i++) {
        double number = 0;
        mk_error error;
        if ((i == 0 || !lua_isnoneornil(L, i + 1)) &&
            mk_lua_read_number(L, i + 1, names[i], &number, &error) != MK_OK)
            mk_lua_raise(L, "mk.random: %s", error.message);
        number += 0.0; /* -0 and 0 are one place */
        uint64_t bits = 0;
        memcpy(&bits, &number, sizeof bits);
        hash = mix(hash ^ bits);
    }
    lua_pushnumber(L, (double)(hash >> 11) * 0x1p-53);
    return 1;
}

/* generator_state(math.random, new_state?): the old state, or "" for a function that is not Lua's
   own. Lua 5.4 keeps the generator's four words in the function's only upvalue. */
static int generator_state(lua_State *L) {
    enum { STATE_SIZE = 4 * sizeof(uint64_t) };
    size_t size = 0;
    const char *replacement = luaL_optlstring(L, 2, "", &size);
    if (!lua_iscfunction(L, 1) || !lua_getupvalue(L, 1, 1) || lua_type(L, -1) != LUA_TUSERDATA ||
        lua_rawlen(L, -1) != STATE_SIZE) {
        lua_pushliteral(L, "");
        return 1;
    }
    void *state = lua_touserdata(L, -1);
    lua_pushlstring(L, state, STATE_SIZE);
    if (size == STATE_SIZE)
        memcpy(state, replacement, STATE_SIZE);
    return 1;
}

void mk_lua_open_random(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"random", random_at}, {"generator_state", generator_state}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
