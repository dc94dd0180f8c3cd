/* Reads boundary conditions, and makes mk.wall. */
#include "lua/state.h"

#define WALL "meshkov.wall"

mk_status mk_lua_read_condition(lua_State *L, int index, const mk_lua_medium *medium,
                                const mk_lua_view *shown, mk_condition *condition,
                                mk_error *error) {
    static const char *const names[] = {"wall",  "symmetry",      "noslip",   "outflow",
                                        "fixed", "nonreflecting", "periodic", NULL};
    static const mk_boundary_kind kinds[] = {
        MK_BOUNDARY_WALL,  MK_BOUNDARY_WALL,          MK_BOUNDARY_NOSLIP,  MK_BOUNDARY_OUTFLOW,
        MK_BOUNDARY_FIXED, MK_BOUNDARY_NONREFLECTING, MK_BOUNDARY_PERIODIC};
    if (lua_istable(L, index)) {
        condition->kind = MK_BOUNDARY_STATE;
        return mk_lua_read_state(L, index, medium, shown, &condition->state, error);
    }
    const mk_condition *wall = luaL_testudata(L, index, WALL);
    if (wall) {
        *condition = *wall;
        return MK_OK;
    }
    if (lua_type(L, index) != LUA_TSTRING)
        return mk_fail(error, MK_INVALID,
                       "%s is not a condition, which is a name such as \"wall\", a state or an "
                       "mk.wall",
                       mk_lua_show(L, index));
    const int found = mk_lua_find(L, index, names, true);
    if (found < 0)
        return mk_lua_unknown(L, index, "unknown condition", names, error);
    condition->kind = kinds[found];
    return MK_OK;
}

/* The key and its value are on top of the stack. */
static mk_status read_wall_member(lua_State *L, mk_condition *wall, mk_error *error) {
    enum { VELOCITY, TEMPERATURE, SLIP };
    static const char *const keys[] = {"velocity", "T", "slip", NULL};
    switch (mk_lua_find(L, -2, keys, false)) {
    case VELOCITY:
        return mk_lua_read_vector(L, -1, "velocity", wall->wall_velocity, error);
    case TEMPERATURE:
        if (mk_lua_read_number(L, -1, "T", &wall->wall_temperature, error) != MK_OK)
            return MK_INVALID;
        if (wall->wall_temperature > 0)
            return MK_OK;
        return mk_lua_refuse_number(L, "", "T", wall->wall_temperature, "must be positive", error);
    case SLIP:
        wall->kind = lua_toboolean(L, -1) ? MK_BOUNDARY_WALL : MK_BOUNDARY_NOSLIP;
        return lua_isboolean(L, -1) ? MK_OK : mk_lua_refuse(L, -1, "slip", "true or false", error);
    default:
        return mk_lua_unknown(L, -2, NULL, keys, error);
    }
}

/* In C because a boundary function may call it for every ghost cell. */
static int make_wall(lua_State *L) {
    lua_settop(L, 1);
    if (!lua_istable(L, 1))
        mk_lua_raise(L, "mk.wall was given %s, but takes a table such as { velocity = { 1, 0 } }",
                     mk_lua_show(L, 1));
    mk_condition *wall = mk_lua_new_object(L, sizeof *wall, 0, WALL);
    wall->kind = MK_BOUNDARY_NOSLIP;
    mk_error error;
    for (lua_pushnil(L); lua_next(L, 1); lua_pop(L, 1))
        if (read_wall_member(L, wall, &error) != MK_OK)
            mk_lua_raise(L, "mk.wall: %s", error.message);
    for (int axis = 0; axis < 3; axis++)
        if (wall->kind == MK_BOUNDARY_WALL && wall->wall_velocity[axis] != 0)
            mk_lua_raise(L, "mk.wall: velocity has no effect with slip = true");
    return 1;
}

void mk_lua_open_conditions(lua_State *L) {
    mk_lua_new_class(L, WALL, NULL, NULL);
    lua_pop(L, 1);
    lua_pushcfunction(L, make_wall);
    lua_setfield(L, -2, "wall");
}
