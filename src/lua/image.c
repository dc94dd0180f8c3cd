/* Pictures of fields, and plots, from tables that meshkov.output.image has checked. */
#include "meshkov/image.h"
#include "lua/config.h"
#include "lua/field.h"

static mk_range read_range(lua_State *L, int table, const char *key) {
    double ends[2] = {0};
    const bool set = mk_lua_numbers(L, table, key, ends, 2);
    return (mk_range){set, ends[0], ends[1]};
}

/* The curve's table is on top of the stack, and keeps the points alive. */
static mk_curve read_curve(lua_State *L) {
    const int table = lua_gettop(L);
    const int count = (int)mk_lua_number(L, table, "count");
    double *x = lua_newuserdatauv(L, 2 * sizeof *x * (size_t)count, 0), *y = x + count;
    lua_setfield(L, table, "storage");
    mk_lua_numbers(L, table, "x", x, count);
    mk_lua_numbers(L, table, "y", y, count);
    return (mk_curve){mk_lua_text(L, table, "label"), (size_t)count, x, y,
                      (mk_curve_style)mk_lua_number(L, table, "style")};
}

static mk_image_config read_image(lua_State *L, int table) {
    mk_image_config config = {
        .title = mk_lua_text(L, table, "title"),
        .show_time = mk_lua_flag(L, table, "time"),
        .time = mk_lua_number(L, table, "time"),
        .width = (int)mk_lua_number(L, table, "width"),
        .colormap = mk_lua_text(L, table, "colormap"),
        .range = read_range(L, table, "range"),
        .log = mk_lua_flag(L, table, "log"),
        .show_levels = mk_lua_flag(L, table, "levels"),
        .window = {read_range(L, table, "x"), read_range(L, table, "y"), read_range(L, table, "z")},
        .slice = {mk_lua_flag(L, table, "slice_axis"), (int)mk_lua_number(L, table, "slice_axis"),
                  mk_lua_number(L, table, "slice_position")}};
    if (lua_getfield(L, table, "curve") == LUA_TTABLE)
        config.exact = read_curve(L);
    lua_pop(L, 1);
    return config;
}

/* check_image(grid, config) */
static int check_image(lua_State *L) {
    const mk_grid grid = mk_lua_read_grid(L, 1);
    const mk_image_config config = read_image(L, 2);
    mk_error error;
    mk_lua_check(L, mk_image_check(&grid, &config, &error), &error);
    return 0;
}

/* write_image(field, config, path) */
static int write_image(lua_State *L) {
    const mk_field *field = mk_lua_check_field(L, 1);
    const char *path = luaL_checkstring(L, 3);
    const mk_image_config config = read_image(L, 2);
    mk_lua_check_collective(L, "sim:image");
    mk_error error;
    mk_lua_check(L, mk_image_write(field, &config, path, &error), &error);
    return 0;
}

/* write_plot(config, path) */
static int write_plot(lua_State *L) {
    const char *path = luaL_checkstring(L, 2);
    const lua_Integer count = luaL_len(L, 1);
    mk_curve *curves = lua_newuserdatauv(L, sizeof *curves * (size_t)count, 0);
    for (lua_Integer i = 0; i < count; i++) {
        lua_geti(L, 1, i + 1);
        curves[i] = read_curve(L);
        lua_pop(L, 1);
    }
    const mk_plot_config config = {
        .title = mk_lua_text(L, 1, "title"),
        .width = (int)mk_lua_number(L, 1, "width"),
        .height = (int)mk_lua_number(L, 1, "height"),
        .x = {mk_lua_text(L, 1, "xlabel"), read_range(L, 1, "xrange"), mk_lua_flag(L, 1, "logx")},
        .y = {mk_lua_text(L, 1, "ylabel"), read_range(L, 1, "yrange"), mk_lua_flag(L, 1, "logy")},
        .curve_count = (size_t)count,
        .curves = curves};
    mk_lua_check_collective(L, "mk.plot");
    mk_error error;
    mk_lua_check(L, mk_plot_write(&config, path, &error), &error);
    return 0;
}

void mk_lua_open_images(lua_State *L) {
    static const luaL_Reg functions[] = {{"check_image", check_image},
                                         {"write_image", write_image},
                                         {"write_plot", write_plot},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    mk_lua_set_integer(L, "min_image_size", MK_IMAGE_MIN_SIZE);
    mk_lua_set_integer(L, "max_image_size", MK_IMAGE_MAX_SIZE);
    lua_newtable(L);
    for (int i = 0; mk_colormap_name(i); i++) {
        lua_pushstring(L, mk_colormap_name(i));
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "colormaps");
}
