/* The protected call around a batch of points, and the message that says where it failed. */
#include "lua/callback.h"

#include <math.h>

static int locate_error(lua_State *L) {
    mk_lua_push_fault(L, "describe");
    lua_pushvalue(L, 1);
    lua_call(L, 1, 1);
    return 1;
}

static mk_status explain(const mk_lua_batch *batch, const char *message, mk_error *error) {
    const int level = batch->points->level;
    const mk_grid of_level = mk_grid_refined(&batch->owner->grid, level), *grid = &of_level;
    char position[128] = "", cell[64] = "";
    int position_end = 0, cell_end = 0;
    for (int axis = 0; batch->point < batch->points->count && axis < grid->dimension; axis++) {
        const double x = batch->points->position[batch->point][axis];
        const double index = floor((x - grid->lo[axis]) / mk_grid_spacing(grid, axis)) + 1;
        position_end += snprintf(position + position_end, sizeof position - position_end,
                                 ", %c = %.9g", "xyz"[axis], x);
        cell_end +=
            snprintf(cell + cell_end, sizeof cell - cell_end, "%s%.0f%s",
                     axis == 0 ? ", cell (" : ", ", index, axis == grid->dimension - 1 ? ")" : "");
    }
    if (level > 0 && cell_end > 0)
        snprintf(cell + cell_end, sizeof cell - cell_end, " of level %d", level);
    return mk_fail(error, MK_CALLBACK, "%.1600s\n  in the %s, at time t = %.9g%s%s", message,
                   batch->role, batch->points->time, position, cell);
}

mk_status mk_lua_batch_run(const mk_lua_callback *callback, mk_lua_batch *batch, lua_CFunction body,
                           mk_error *error) {
    lua_State *L = callback->owner->L;
    batch->owner = callback->owner;
    batch->key = callback->key;
    if (!L || !lua_checkstack(L, 8))
        return explain(batch, "Lua cannot be called now", error);
    const int top = lua_gettop(L);
    mk_lua_context *context = mk_lua_context_of(L);
    lua_pushcfunction(L, locate_error);
    lua_pushcfunction(L, body);
    lua_pushlightuserdata(L, batch);
    lua_getiuservalue(L, 1, MK_LUA_SIMULATION_MEDIUM);
    lua_getiuservalue(L, 1, MK_LUA_CALLBACKS);
    context->callback_depth += !batch->is_collective;
    callback->owner->L = batch->is_collective ? NULL : L;
    const int outcome = lua_pcall(L, 3, 0, top + 1);
    callback->owner->L = L;
    context->callback_depth -= !batch->is_collective;
    mk_lua_return_generator(&batch->loan);
    mk_status status = MK_OK;
    if (outcome != LUA_OK)
        status = explain(batch, lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "an error",
                         error);
    lua_settop(L, top);
    return status;
}

mk_lua_batch *mk_lua_batch_open(lua_State *L) {
    mk_lua_batch *batch = lua_touserdata(L, MK_LUA_BATCH);
    batch->medium = lua_touserdata(L, MK_LUA_BATCH_MEDIUM);
    lua_getfield(L, MK_LUA_BATCH_CALLBACK, batch->key);
    lua_replace(L, MK_LUA_BATCH_CALLBACK);
    return batch;
}

void mk_lua_batch_push_call(lua_State *L, const mk_lua_batch *batch, int function) {
    lua_pushvalue(L, function);
    for (int axis = 0; axis < 3; axis++)
        lua_pushnumber(L, batch->points->position[batch->point][axis]);
}

int mk_lua_batch_reject(lua_State *L, int function, const mk_error *error) {
    luaL_checkstack(L, 4, NULL);
    mk_lua_push_fault(L, "returned");
    lua_pushvalue(L, function);
    lua_pushstring(L, error->message);
    lua_call(L, 2, 0);
    return 0;
}
