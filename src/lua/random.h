/* Lends math.random to functions of position that a refined simulation calls any number of times.
   What they draw then depends on the position alone, and the script's own sequence is kept. */
#ifndef MESHKOV_LUA_RANDOM_H
#define MESHKOV_LUA_RANDOM_H

#include "lua/binding.h"

typedef struct {
    uint64_t *state; /* the generator's; NULL if it is not lent */
    uint64_t saved[4], seeded[4];
    uint64_t salt;
    bool was_used;
} mk_lua_loan;

/* Takes the members `random` and `salt` of the table at `index`, if it has them. */
mk_lua_loan mk_lua_borrow_generator(lua_State *L, int index);
void mk_lua_seed_at(mk_lua_loan *loan, const double position[3], int stream);
void mk_lua_return_generator(mk_lua_loan *loan);

#endif
