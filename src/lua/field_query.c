/* Methods of fields that need every rank, and give each the same answer. */
#include "lua/field.h"

#include "meshkov/parallel.h"

#include <limits.h>
#include <string.h>

static const mk_field *check_query(lua_State *L, const char *method) {
    mk_lua_check_collective(L, method);
    return mk_lua_check_field(L, 1);
}

static int reduce(lua_State *L, const char *method, double (*reduction)(const mk_field *)) {
    lua_pushnumber(L, reduction(check_query(L, method)));
    return 1;
}

static int minimum(lua_State *L) {
    return lua_gettop(L) > 1 ? mk_lua_combine(L, MK_FIELD_MINIMUM)
                             : reduce(L, "field:min", mk_field_min);
}

static int maximum(lua_State *L) {
    return lua_gettop(L) > 1 ? mk_lua_combine(L, MK_FIELD_MAXIMUM)
                             : reduce(L, "field:max", mk_field_max);
}

static int sum(lua_State *L) {
    return reduce(L, "field:sum", mk_field_sum);
}

static int mean(lua_State *L) {
    return reduce(L, "field:mean", mk_field_mean);
}

static int integral(lua_State *L) {
    return reduce(L, "field:integral", mk_field_integral);
}

static int diff(lua_State *L) {
    const mk_field *field = check_query(L, "field:diff");
    int axis = mk_lua_check_axis(L, 2, "diff");
    const mk_along along = mk_field_traits_of(field).along;
    if (axis == (along == MK_ALONG_RADIUS ? 1 : (int)along - MK_ALONG_X))
        axis = 0; /* a profile's own axis is the x of its grid */
    mk_error error;
    mk_field **made = mk_lua_begin_field_like(L, field);
    return mk_lua_finish_field(L, mk_field_diff(field, axis, made, &error), &error);
}

/* A field on a 1D grid, whose x is the chosen axis, with the spacing of the finest level. */
static int profile(lua_State *L) {
    const mk_field *field = check_query(L, "field:profile");
    const int axis = mk_lua_check_axis(L, 2, "profile");
    const mk_grid *grid = mk_field_grid(field);
    if (axis >= grid->dimension)
        mk_lua_raise(L, "field:profile: the grid has no %c axis", "xyz"[axis]);
    const int level = mk_field_levels(field) - 1;
    const mk_grid line = {.dimension = 1,
                          .cells = {grid->cells[axis] << level},
                          .lo = {grid->lo[axis]},
                          .hi = {grid->hi[axis]},
                          .periodic = {grid->periodic[axis]}};
    mk_error error;
    double *values = lua_newuserdatauv(L, sizeof *values * (size_t)line.cells[0], 0);
    mk_lua_check(L, mk_field_profile_at(field, axis, level, values, &error), &error);
    mk_field **made = mk_lua_begin_field(L, &line);
    mk_lua_finish_field(L, mk_field_create(&line, made, &error), &error);
    mk_field_traits traits = mk_field_traits_of(field);
    if (grid->dimension > 1)
        traits.along = axis == 1 && grid->geometry == MK_AXISYMMETRIC
                           ? MK_ALONG_RADIUS
                           : (mk_along)(MK_ALONG_X + axis);
    mk_field_inherit(*made, traits);
    const mk_block *block = mk_field_block(*made);
    memcpy(mk_field_data(*made), values + block->offset[0],
           sizeof *values * (size_t)mk_block_count(block));
    return 1;
}

static int get(lua_State *L) {
    const mk_field *field = check_query(L, "field:get");
    const mk_grid *grid = mk_field_grid(field);
    int index[3] = {0};
    lua_settop(L, 4);
    for (int axis = 0; axis < 3; axis++) {
        const int cells = mk_grid_cells(grid, axis), argument = 2 + axis;
        if (axis >= grid->dimension && lua_isnil(L, argument))
            continue;
        const lua_Integer given =
            lua_type(L, argument) == LUA_TNUMBER ? lua_tointeger(L, argument) : 0;
        if (given < 1 || given > cells)
            mk_lua_raise(L, "field:get: %c is %s, but must be a whole number from 1 to %d",
                         "ijk"[axis], mk_lua_show(L, argument), cells);
        index[axis] = (int)given - 1;
    }
    double value = 0;
    mk_error error;
    mk_lua_check(L, mk_field_get(field, index, &value, &error), &error);
    lua_pushnumber(L, value);
    return 1;
}

static int at(lua_State *L) {
    static const char *const axes[] = {"x", "y", "z"};
    const mk_field *field = check_query(L, "field:at");
    double point[3] = {0}, value = 0;
    mk_error error;
    lua_settop(L, 4);
    for (int axis = 0; axis < 3 && axis < mk_field_grid(field)->dimension; axis++)
        if (mk_lua_read_number(L, 2 + axis, axes[axis], &point[axis], &error) != MK_OK)
            mk_lua_raise(L, "field:at: %s", error.message);
    mk_lua_check(L, mk_field_at(field, 1, (const double(*)[3])point, &value, &error), &error);
    lua_pushnumber(L, value);
    return 1;
}

static int to_table(lua_State *L) {
    const mk_field *field = check_query(L, "field:totable");
    const mk_grid *grid = mk_field_grid(field);
    const int64_t count = mk_grid_count(grid);
    if (count > INT_MAX)
        mk_lua_raise(L, "field:totable: %lld cells are too many for a table", (long long)count);
    const double *values = mk_field_values(field);
    if (mk_parallel_size() > 1 || mk_field_mesh(field)) {
        const int cells[3] = {grid->cells[0], mk_grid_cells(grid, 1), mk_grid_cells(grid, 2)};
        double *gathered = lua_newuserdatauv(L, sizeof *values * (size_t)count, 0);
        mk_error error;
        mk_lua_check(L, mk_field_gather(field, (int[3]){0}, cells, gathered, &error), &error);
        values = gathered;
    }
    lua_createtable(L, (int)count, 0);
    for (int64_t cell = 0; cell < count; cell++) {
        lua_pushnumber(L, values[cell]);
        lua_rawseti(L, -2, cell + 1);
    }
    return 1;
}

static const luaL_Reg queries[] = {
    {"min", minimum}, {"max", maximum},     {"sum", sum}, {"mean", mean}, {"integral", integral},
    {"diff", diff},   {"profile", profile}, {"get", get}, {"at", at},     {"totable", to_table},
    {NULL, NULL}};

void mk_lua_open_fields(lua_State *L) {
    mk_lua_open_field_class(L, mk_lua_field_operators, mk_lua_field_algebra);
    luaL_setfuncs(L, queries, 0);
    lua_setfield(L, -2, "field_methods");
}
