/* The solver as a Lua object, which meshkov.simulation wraps. */
#ifndef MESHKOV_LUA_SIMULATION_H
#define MESHKOV_LUA_SIMULATION_H

#include "lua/callback.h"

/* The simulation at stack index 1, made ready for a collective call that may run its callbacks.
   Nothing may raise a Lua error from here until mk_lua_leave. */
mk_lua_simulation *mk_lua_enter(lua_State *L);
/* Ends that call, and raises its error if it failed. */
void mk_lua_leave(mk_lua_simulation *self, mk_status status, const mk_error *error);

void mk_lua_push_clock(lua_State *L, const mk_clock *clock);

#endif
