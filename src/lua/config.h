/* Settings, between the tables that the case language has checked and the C API's structs. */
#ifndef MESHKOV_LUA_CONFIG_H
#define MESHKOV_LUA_CONFIG_H

#include "lua/callback.h"

/* Raises an error if the grid is not valid. */
mk_grid mk_lua_read_grid(lua_State *L, int index);
void mk_lua_push_grid(lua_State *L, const mk_grid *grid);
void mk_lua_push_gases(lua_State *L, const mk_gas *gases, int count);
/* Points the sides' functions at `owner`. The caller connects the other callbacks. */
mk_simulation_config mk_lua_read_config(lua_State *L, int index, mk_lua_simulation *owner);

#endif
