/* The solver's questions about where to refine. Lua answers them, in meshkov.setup.refine and
   meshkov.simulation.criteria. */
#include "lua/callback.h"
#include "lua/field.h"

typedef struct {
    const double *lo, *hi;
    int level;
    bool allowed;
} region;

static int judge_region(lua_State *L) {
    region *box = mk_lua_batch_open(L)->results;
    for (int i = 0; i < 6; i++)
        lua_pushnumber(L, i < 3 ? box->lo[i] : box->hi[i - 3]);
    lua_call(L, 6, 2);
    box->level = (int)lua_tointeger(L, -2);
    box->allowed = lua_toboolean(L, -1);
    return 0;
}

mk_status mk_lua_region(void *user, const double lo[3], const double hi[3], int *level,
                        bool *allowed, mk_error *error) {
    const mk_points nowhere = {0};
    region box = {lo, hi, *level, *allowed};
    mk_lua_batch batch = {.role = "shapes of refine", .points = &nowhere, .results = &box};
    const mk_status status = mk_lua_batch_run(user, &batch, judge_region, error);
    *level = box.level;
    *allowed = box.allowed;
    return status;
}

static int find_flags(lua_State *L) {
    const mk_lua_batch *batch = mk_lua_batch_open(L);
    lua_call(L, 0, 1);
    mk_error error;
    const mk_mesh *mesh = mk_simulation_mesh(batch->owner->simulation);
    mk_lua_check(L, mk_field_carry(mk_lua_check_field(L, -1), mesh, batch->results, &error),
                 &error);
    return 0;
}

mk_status mk_lua_flag_cells(void *user, mk_simulation *simulation, mk_field **flags,
                            mk_error *error) {
    const mk_points nowhere = {.time = mk_simulation_clock(simulation).time};
    mk_lua_batch batch = {
        .role = "criteria of refine", .is_collective = true, .points = &nowhere, .results = flags};
    return mk_lua_batch_run(user, &batch, find_flags, error);
}
