/* Paints layers, as meshkov.setup.layers prepares them, over a batch of cells. */
#include "lua/callback.h"
#include "lua/field.h"

#include <math.h>
#include <string.h>

/* Further than this many widths from a smoothed interface, erf is 1 to round-off. */
#define SMOOTHING_REACH 6.0

enum { UPPERMOST = MK_LUA_BATCH_CALLBACK + 1, LAYER, WHERE, STATE };

typedef struct {
    bool has_where;
    bool closed;         /* cells exactly on the surface are inside */
    double width;        /* of the smoothing; 0 for none */
    double depth;        /* cells further inside than this are well clear of the surface */
    double lo[3], hi[3]; /* the layer changes nothing outside this box */
    const mk_state *constant;
    /* For a state given as fields: the members of mk_state in order, with NULL for zero. */
    bool has_fields;
    const mk_field *partial[MK_MAX_GASES], *alpha[MK_MAX_GASES], *velocity[3], *p;
} layer;

static void read_fields(lua_State *L, const char *key, const mk_field **fields, int count) {
    lua_getfield(L, STATE, key);
    for (int i = 0; i < count; i++) {
        fields[i] = lua_rawgeti(L, -1, i + 1) == LUA_TNIL ? NULL : mk_lua_check_field(L, -1);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
}

/* Leaves the layer's `where` and `state` on the stack. */
static layer read_layer(lua_State *L, const mk_lua_medium *medium) {
    layer read = {.closed = mk_lua_flag(L, LAYER, "closed"),
                  .width = mk_lua_number(L, LAYER, "width"),
                  .depth = mk_lua_number(L, LAYER, "depth"),
                  .lo = {-INFINITY, -INFINITY, -INFINITY},
                  .hi = {INFINITY, INFINITY, INFINITY}};
    mk_lua_numbers(L, LAYER, "lo", read.lo, 3);
    mk_lua_numbers(L, LAYER, "hi", read.hi, 3);
    read.has_where = lua_getfield(L, LAYER, "where") != LUA_TNIL;
    read.has_fields = lua_getfield(L, LAYER, "state") == LUA_TTABLE;
    read.constant = luaL_testudata(L, STATE, MK_LUA_STATE);
    if (read.has_fields) {
        read_fields(L, "partial", read.partial, medium->gas_count);
        read_fields(L, "alpha", read.alpha, medium->gas_count);
        read_fields(L, "velocity", read.velocity, medium->dimension);
        read_fields(L, "p", &read.p, 1);
    }
    return read;
}

static bool within_reach(const layer *painted, const double position[3]) {
    const double reach = SMOOTHING_REACH * painted->width;
    for (int axis = 0; axis < 3; axis++)
        if (position[axis] < painted->lo[axis] - reach ||
            position[axis] > painted->hi[axis] + reach)
            return false;
    return true;
}

/* From what `where` returned, which is on top of the stack. */
static mk_status read_weight(lua_State *L, const layer *painted, double *weight, mk_error *error) {
    if (lua_isboolean(L, -1) && painted->width > 0)
        return mk_fail(error, MK_INVALID, "smooth needs a signed distance, not a boolean");
    if (lua_isboolean(L, -1)) {
        *weight = lua_toboolean(L, -1);
        return MK_OK;
    }
    const double distance = lua_type(L, -1) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
    if (isnan(distance))
        return mk_fail(error, MK_INVALID, "%s is neither a signed distance nor a boolean",
                       mk_lua_show(L, -1));
    if (fabs(distance) < SMOOTHING_REACH * painted->width)
        *weight = 0.5 * erfc(distance / painted->width);
    else
        *weight = distance < 0 || (distance == 0 && painted->closed);
    return MK_OK;
}

/* What a layer has painted, for meshkov.setup.coverage. The volume is in cells, times the radius
   on an axisymmetric grid. */
typedef struct {
    double cells, deep_cells, volume;
} tally;

/* Adds to a member of the table on top of the stack. */
static void add_to(lua_State *L, const char *key, double amount) {
    if (amount > 0)
        mk_lua_set_number(L, key, mk_lua_number(L, -1, key) + amount);
}

/* The layer's share of the cell at hand. */
static double layer_weight(lua_State *L, mk_lua_batch *batch, const layer *painted, tally *counts) {
    if (!painted->has_where)
        return 1;
    if (!within_reach(painted, batch->points->position[batch->point]))
        return 0;
    batch->role = "layer's where function";
    mk_lua_batch_push_call(L, batch, WHERE);
    lua_call(L, 3, 1);
    double weight = 0;
    mk_error error;
    if (read_weight(L, painted, &weight, &error) != MK_OK)
        mk_lua_batch_reject(L, WHERE, &error);
    counts->deep_cells += weight > 0 && lua_tonumber(L, -1) < -painted->depth;
    lua_pop(L, 1);
    return weight;
}

static double value_in(const mk_field *field, size_t cell) {
    return field ? mk_field_values(field)[cell] : 0;
}

static mk_state state_in_fields(const layer *painted, const double position[3]) {
    const mk_grid *grid = mk_field_grid(painted->p);
    const mk_block *block = mk_field_block(painted->p);
    size_t cell = 0;
    for (int axis = grid->dimension - 1; axis >= 0; axis--) {
        const double index = (position[axis] - grid->lo[axis]) / mk_grid_spacing(grid, axis);
        const double local = fmin(fmax(index - block->offset[axis], 0), block->cells[axis] - 1);
        cell = cell * (size_t)block->cells[axis] + (size_t)local;
    }
    mk_state state = {.p = value_in(painted->p, cell)};
    for (int gas = 0; gas < MK_MAX_GASES; gas++) {
        state.partial[gas] = value_in(painted->partial[gas], cell);
        state.alpha[gas] = value_in(painted->alpha[gas], cell);
    }
    for (int axis = 0; axis < 3; axis++)
        state.velocity[axis] = value_in(painted->velocity[axis], cell);
    return state;
}

static void layer_state(lua_State *L, mk_lua_batch *batch, const layer *painted, mk_state *state) {
    if (painted->constant) {
        *state = *painted->constant;
    } else if (painted->has_fields) {
        *state = state_in_fields(painted, batch->points->position[batch->point]);
    } else {
        batch->role = "initial function";
        mk_lua_batch_push_call(L, batch, STATE);
        lua_call(L, 3, 1);
        mk_error error;
        if (mk_lua_read_state(L, -1, batch->medium, NULL, state, &error) != MK_OK)
            mk_lua_batch_reject(L, STATE, &error);
        lua_pop(L, 1);
    }
}

/* Equal values stay equal, so a contact's pressure and velocity keep their bits. */
static void blend(double *under, const double *over, int count, double weight) {
    for (int i = 0; i < count; i++)
        if (under[i] != over[i])
            under[i] = (1 - weight) * under[i] + weight * over[i];
}

/* Enters its `number` in `uppermost` for each cell of which the layer takes half or more. */
static void paint_layer(lua_State *L, mk_lua_batch *batch, int number, int *uppermost) {
    const layer painted = read_layer(L, batch->medium);
    const bool by_radius = batch->owner->grid.geometry == MK_AXISYMMETRIC;
    mk_state *states = batch->results;
    tally counts = {0};
    for (batch->point = 0; batch->point < batch->points->count; batch->point++) {
        mk_state *under = &states[batch->point];
        const double weight = layer_weight(L, batch, &painted, &counts);
        counts.volume += by_radius ? weight * batch->points->position[batch->point][1] : weight;
        if (weight >= 0.5) {
            counts.cells++;
            uppermost[batch->point] = number;
        }
        if (weight == 1) {
            layer_state(L, batch, &painted, under);
        } else if (weight > 0) {
            mk_state over = {0};
            layer_state(L, batch, &painted, &over);
            blend(under->partial, over.partial, MK_MAX_GASES, weight);
            blend(under->alpha, over.alpha, MK_MAX_GASES, weight);
            blend(under->velocity, over.velocity, 3, weight);
            blend(&under->p, &over.p, 1, weight);
        }
    }
    lua_settop(L, LAYER);
    add_to(L, "cells", counts.cells);
    add_to(L, "deep_cells", counts.deep_cells);
    add_to(L, "volume", counts.volume);
}

/* Counts the cells in which each layer shows, one run of equal entries at a time. */
static void count_shown(lua_State *L, const int *uppermost, size_t count) {
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && uppermost[end] == uppermost[start])
            end++;
        if (lua_rawgeti(L, MK_LUA_BATCH_CALLBACK, uppermost[start]) == LUA_TTABLE)
            add_to(L, "shown_cells", (double)(end - start));
        lua_pop(L, 1);
    }
}

static int paint_layers(lua_State *L) {
    mk_lua_batch *batch = mk_lua_batch_open(L);
    const size_t count = batch->points->count, bytes = count * sizeof(int);
    int *uppermost = memset(lua_newuserdatauv(L, bytes, 0), 0, bytes);
    for (int i = 1; lua_rawgeti(L, MK_LUA_BATCH_CALLBACK, i) == LUA_TTABLE; i++) {
        paint_layer(L, batch, i, uppermost);
        lua_settop(L, UPPERMOST);
    }
    count_shown(L, uppermost, count);
    return 0;
}

mk_status mk_lua_paint(void *user, const mk_points *points, mk_state *states, mk_error *error) {
    mk_lua_batch batch = {.role = "initial state", .points = points, .results = states};
    return mk_lua_batch_run(user, &batch, paint_layers, error);
}
