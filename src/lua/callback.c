/* Boundary, source and gravity functions. */
#include "lua/callback.h"

/* NULL for a function that has no parameter for the state, which saves filling a table. */
static mk_lua_view *open_view(lua_State *L) {
    lua_Debug function;
    lua_pushvalue(L, MK_LUA_BATCH_CALLBACK);
    lua_getinfo(L, ">u", &function);
    const bool takes_state = function.isvararg || function.nparams >= 5;
    return takes_state ? mk_lua_view_open(L, MK_LUA_BATCH_MEDIUM) : NULL;
}

/* Leaves the result of function(x, y, z, t, state) on the stack. */
static void call_with_state(lua_State *L, const mk_lua_batch *batch, mk_lua_view *view) {
    mk_lua_batch_push_call(L, batch, MK_LUA_BATCH_CALLBACK);
    lua_pushnumber(L, batch->points->time);
    if (view)
        mk_lua_view_push(L, view, &batch->states[batch->point]);
    lua_call(L, view ? 5 : 4, 1);
}

static int pick_conditions(lua_State *L) {
    mk_lua_batch *batch = mk_lua_batch_open(L);
    mk_lua_view *view = open_view(L);
    mk_condition *conditions = batch->results;
    mk_error error;
    for (; batch->point < batch->points->count; batch->point++) {
        mk_condition *condition = &conditions[batch->point];
        call_with_state(L, batch, view);
        mk_status status = mk_lua_read_condition(L, -1, batch->medium, view, condition, &error);
        if (status == MK_OK && condition->kind == MK_BOUNDARY_PERIODIC)
            status = mk_fail(&error, MK_INVALID, "\"periodic\" can only be set for a whole axis");
        if (status != MK_OK)
            return mk_lua_batch_reject(L, MK_LUA_BATCH_CALLBACK, &error);
        lua_pop(L, 1);
    }
    return 0;
}

mk_status mk_lua_boundary(void *user, const mk_points *points, const mk_state *inside,
                          mk_condition *conditions, mk_error *error) {
    mk_lua_batch batch = {
        .role = "boundary function", .points = points, .states = inside, .results = conditions};
    return mk_lua_batch_run(user, &batch, pick_conditions, error);
}

/* The key and its value are on top of the stack. */
static mk_status read_rate(lua_State *L, const mk_lua_medium *medium, mk_rates *rates,
                           mk_error *error) {
    enum { MASS, MOMENTUM, ENERGY };
    static const char *const keys[] = {"mass", "momentum", "energy", NULL};
    switch (mk_lua_find(L, -2, keys, false)) {
    case MASS:
        if (medium->gas_count == 1 && !lua_istable(L, -1))
            return mk_lua_read_number(L, -1, "mass", rates->mass, error);
        return mk_lua_read_by_gas(L, medium, "mass", 0, rates->mass, error);
    case MOMENTUM:
        if (medium->dimension == 1 && !lua_istable(L, -1))
            return mk_lua_read_number(L, -1, "momentum", rates->momentum, error);
        return mk_lua_read_vector(L, -1, "momentum", rates->momentum, error);
    case ENERGY:
        return mk_lua_read_number(L, -1, "energy", &rates->energy, error);
    default:
        return mk_lua_unknown(L, -2, NULL, keys, error);
    }
}

/* The table, or nil for no source, is on top of the stack. */
static mk_status read_rates(lua_State *L, const mk_lua_medium *medium, mk_rates *rates,
                            mk_error *error) {
    if (lua_isnil(L, -1))
        return MK_OK;
    if (!lua_istable(L, -1))
        return mk_fail(error, MK_INVALID, "%s is not a table of rates, such as { energy = 1 }",
                       mk_lua_show(L, -1));
    for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1))
        if (read_rate(L, medium, rates, error) != MK_OK)
            return MK_INVALID;
    return MK_OK;
}

static int compute_rates(lua_State *L) {
    mk_lua_batch *batch = mk_lua_batch_open(L);
    mk_lua_view *view = open_view(L);
    mk_rates *rates = batch->results;
    mk_error error;
    for (; batch->point < batch->points->count; batch->point++) {
        call_with_state(L, batch, view);
        if (read_rates(L, batch->medium, &rates[batch->point], &error) != MK_OK)
            return mk_lua_batch_reject(L, MK_LUA_BATCH_CALLBACK, &error);
        lua_pop(L, 1);
    }
    return 0;
}

mk_status mk_lua_source(void *user, const mk_points *points, const mk_state *states,
                        mk_rates *rates, mk_error *error) {
    mk_lua_batch batch = {
        .role = "source function", .points = points, .states = states, .results = rates};
    return mk_lua_batch_run(user, &batch, compute_rates, error);
}

static int compute_gravity(lua_State *L) {
    const mk_lua_batch *batch = mk_lua_batch_open(L);
    mk_error error;
    lua_pushvalue(L, MK_LUA_BATCH_CALLBACK);
    lua_pushnumber(L, batch->points->time);
    lua_call(L, 1, 1);
    if (mk_lua_read_vector(L, -1, "gravity", batch->results, &error) != MK_OK)
        return mk_lua_batch_reject(L, MK_LUA_BATCH_CALLBACK, &error);
    return 0;
}

mk_status mk_lua_gravity(void *user, double time, double gravity[3], mk_error *error) {
    const mk_points nowhere = {.time = time};
    mk_lua_batch batch = {.role = "gravity function", .points = &nowhere};
    batch.results = gravity;
    return mk_lua_batch_run(user, &batch, compute_gravity, error);
}
