/* Random numbers that survive a restart, and ones that do not depend on the order of calls. */
#include "lua/random.h"

#include <string.h>

/* The finaliser of Steele, Lea and Flood's SplitMix64. */
static uint64_t mix(uint64_t bits) {
    bits += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

static uint64_t mix_number(uint64_t hash, double number) {
    number += 0.0; /* -0 and 0 are one place */
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return mix(hash ^ bits);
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
        hash = mix_number(hash, number);
    }
    lua_pushnumber(L, (double)(hash >> 11) * 0x1p-53);
    return 1;
}

enum { STATE_SIZE = 4 * sizeof(uint64_t) };

/* Lua 5.4 keeps the generator's four words in the only upvalue of math.random. NULL for a function
   that is not Lua's own. */
static uint64_t *state_of(lua_State *L, int function) {
    if (!lua_iscfunction(L, function) || !lua_getupvalue(L, function, 1))
        return NULL;
    const bool found = lua_type(L, -1) == LUA_TUSERDATA && lua_rawlen(L, -1) == STATE_SIZE;
    uint64_t *state = found ? lua_touserdata(L, -1) : NULL;
    lua_pop(L, 1);
    return state;
}

mk_lua_loan mk_lua_borrow_generator(lua_State *L, int index) {
    lua_getfield(L, index, "random");
    lua_getfield(L, index, "salt");
    mk_lua_loan loan = {.state = state_of(L, -2), .salt = (uint64_t)lua_tointeger(L, -1)};
    lua_pop(L, 2);
    if (loan.state) {
        memcpy(loan.saved, loan.state, STATE_SIZE);
        memcpy(loan.seeded, loan.state, STATE_SIZE);
    }
    return loan;
}

static void note_use(mk_lua_loan *loan) {
    loan->was_used = loan->was_used || memcmp(loan->state, loan->seeded, STATE_SIZE) != 0;
}

void mk_lua_seed_at(mk_lua_loan *loan, const double position[3], int stream) {
    if (!loan->state)
        return;
    note_use(loan);
    uint64_t hash = mix(loan->salt + (uint64_t)stream);
    for (int axis = 0; axis < 3; axis++)
        hash = mix_number(hash, position[axis]);
    for (int word = 0; word < 4; word++)
        loan->state[word] = loan->seeded[word] = mix(hash + (uint64_t)word);
}

void mk_lua_return_generator(mk_lua_loan *loan) {
    if (!loan->state)
        return;
    note_use(loan);
    memcpy(loan->state, loan->saved, STATE_SIZE);
    loan->state = NULL;
}

/* generator_state(math.random, new_state?): the old state, or "" for a function that is not Lua's
   own. */
static int generator_state(lua_State *L) {
    size_t size = 0;
    const char *replacement = luaL_optlstring(L, 2, "", &size);
    void *state = state_of(L, 1);
    if (!state) {
        lua_pushliteral(L, "");
        return 1;
    }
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
