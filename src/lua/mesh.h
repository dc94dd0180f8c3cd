/* Meshes and samplers as Lua objects, which scripts never see. */
#ifndef MESHKOV_LUA_MESH_H
#define MESHKOV_LUA_MESH_H

#include "lua/binding.h"

/* Pushes an object that releases a mesh when it is collected, and returns the place for that. */
const mk_mesh **mk_lua_begin_mesh(lua_State *L);
/* Pushes an object that retains `mesh`, or nil for NULL. */
void mk_lua_push_mesh(lua_State *L, const mk_mesh *mesh);
/* These give NULL if the value is something else. */
const mk_mesh *mk_lua_test_mesh(lua_State *L, int index);
const mk_sampler *mk_lua_test_sampler(lua_State *L, int index);

#endif
