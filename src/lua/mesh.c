#include "lua/mesh.h"

#include "lua/config.h"
#include "lua/field.h"
#include "mesh/box.h"
#include "meshkov/parallel.h"

#include <math.h>
#include <string.h>

#define MESH "meshkov.mesh"
#define SAMPLER "meshkov.sampler"

typedef struct {
    mk_sampler *sampler;
    double bytes; /* as counted for the collector */
} sampler_object;

const mk_mesh **mk_lua_begin_mesh(lua_State *L) {
    return mk_lua_new_object(L, sizeof(const mk_mesh *), 0, MESH);
}

void mk_lua_push_mesh(lua_State *L, const mk_mesh *mesh) {
    if (!mesh) {
        lua_pushnil(L);
        return;
    }
    const mk_mesh **place = mk_lua_begin_mesh(L);
    *place = mk_mesh_retain(mesh);
}

const mk_mesh *mk_lua_test_mesh(lua_State *L, int index) {
    const mk_mesh **mesh = luaL_testudata(L, index, MESH);
    return mesh ? *mesh : NULL;
}

static const mk_mesh *check_mesh(lua_State *L) {
    const mk_mesh *mesh = mk_lua_test_mesh(L, 1);
    luaL_argcheck(L, mesh, 1, "not a mesh");
    return mesh;
}

static int release_mesh(lua_State *L) {
    const mk_mesh **mesh = luaL_checkudata(L, 1, MESH);
    mk_mesh_release(*mesh);
    *mesh = NULL;
    return 0;
}

/* The cells that no finer level covers, then a list of all the cells of each level. */
static int count_cells(lua_State *L) {
    const mk_mesh *mesh = check_mesh(L);
    int count = 0;
    const mk_patch *patches = mk_mesh_patches(mesh, &count);
    lua_Integer cells[MK_MAX_LEVELS] = {0};
    for (int n = 0; n < count; n++)
        cells[patches[n].level] += (lua_Integer)box_count(&patches[n].cells);
    lua_pushinteger(L, mk_mesh_cells(mesh));
    lua_newtable(L);
    for (int level = 0; level < mk_mesh_levels(mesh); level++) {
        lua_pushinteger(L, cells[level]);
        lua_rawseti(L, -2, level + 1);
    }
    return 2;
}

/* The range of t from 0 to 1 in which from + t (to - from) lies in a patch. */
static void clip_line(const mk_grid *base, const mk_patch *patch, const double from[3],
                      const double to[3], double range[2]) {
    const mk_grid grid = mk_grid_refined(base, patch->level);
    for (int axis = 0; axis < grid.dimension; axis++) {
        const double spacing = mk_grid_spacing(&grid, axis), span = to[axis] - from[axis];
        const double lo = grid.lo[axis] + patch->cells.lo[axis] * spacing - from[axis];
        const double hi = grid.lo[axis] + patch->cells.hi[axis] * spacing - from[axis];
        if (fabs(span) > 0) {
            range[0] = fmax(range[0], fmin(lo / span, hi / span));
            range[1] = fmin(range[1], fmax(lo / span, hi / span));
        } else if (lo > 1e-6 * spacing || hi < -1e-6 * spacing) {
            range[1] = -1;
        }
    }
}

/* levels_along { from, to, count }: the finest level in the middle of each of `count` equal parts
   of a line. A coordinate that is NaN stands for anywhere along its axis. */
static int levels_along(lua_State *L) {
    const mk_mesh *mesh = check_mesh(L);
    double from[3] = {0}, to[3] = {0};
    mk_lua_numbers(L, 2, "from", from, 3);
    mk_lua_numbers(L, 2, "to", to, 3);
    const int count = (int)mk_lua_number(L, 2, "count");
    int patch_count = 0;
    const mk_patch *patches = mk_mesh_patches(mesh, &patch_count);
    unsigned char *levels = memset(lua_newuserdatauv(L, (size_t)count, 0), 0, (size_t)count);
    for (int n = 0; n < patch_count; n++) {
        double range[2] = {0, 1};
        clip_line(mk_mesh_grid(mesh), &patches[n], from, to, range);
        if (range[0] < range[1])
            for (int i = (int)lround(range[0] * count); i < lround(range[1] * count); i++)
                levels[i] = (unsigned char)patches[n].level;
    }
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        lua_pushinteger(L, levels[i]);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

/* coarsen(field, level): a field on a mesh, averaged wherever that is finer than `level`. */
static int coarsen(lua_State *L) {
    const mk_field *field = mk_lua_check_field(L, 1);
    const mk_mesh *mesh = mk_field_mesh(field);
    const int level = (int)luaL_checkinteger(L, 2);
    luaL_argcheck(L, mesh, 1, "not on a mesh");
    mk_lua_check_collective(L, "a state with fields");
    int count = 0;
    const mk_patch *patches = mk_mesh_patches(mesh, &count);
    while (patches[count - 1].level > level)
        count--;
    mk_error error;
    const mk_mesh **coarser = mk_lua_begin_mesh(L);
    mk_lua_check(L,
                 mk_mesh_create(mk_mesh_grid(mesh), level + 1, mk_mesh_block(mesh), patches, count,
                                coarser, &error),
                 &error);
    mk_field **made = mk_lua_begin_field_like(L, field);
    return mk_lua_finish_field(L, mk_field_carry(field, *coarser, made, &error), &error);
}

/* sampler(field, grid) */
static int make_sampler(lua_State *L) {
    const mk_field *field = mk_lua_check_field(L, 1);
    const mk_grid grid = mk_lua_read_grid(L, 2);
    mk_lua_check_collective(L, "a state with fields");
    const double bytes =
        (double)sizeof(double) * (double)mk_field_count(field) * mk_parallel_size();
    mk_lua_make_room(L, bytes);
    sampler_object *object = mk_lua_new_object(L, sizeof *object, 0, SAMPLER);
    mk_error error;
    mk_lua_check(L, mk_sampler_create(field, &grid, &object->sampler, &error), &error);
    object->bytes = bytes;
    mk_lua_account(L, bytes);
    return 1;
}

const mk_sampler *mk_lua_test_sampler(lua_State *L, int index) {
    const sampler_object *object = luaL_testudata(L, index, SAMPLER);
    return object ? object->sampler : NULL;
}

static int collect_sampler(lua_State *L) {
    sampler_object *object = luaL_checkudata(L, 1, SAMPLER);
    mk_sampler_destroy(object->sampler);
    mk_lua_account(L, -object->bytes);
    *object = (sampler_object){0};
    return 0;
}

void mk_lua_open_meshes(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"coarsen", coarsen}, {"sampler", make_sampler}, {NULL, NULL}};
    static const luaL_Reg methods[] = {
        {"cells", count_cells}, {"levels_along", levels_along}, {NULL, NULL}};
    mk_lua_new_class(L, MESH, (const luaL_Reg[]){{"__gc", release_mesh}, {NULL, NULL}}, methods);
    mk_lua_new_class(L, SAMPLER, (const luaL_Reg[]){{"__gc", collect_sampler}, {NULL, NULL}}, NULL);
    lua_pop(L, 2);
    luaL_setfuncs(L, functions, 0);
}
