/* A function that is called for every cell returns a new table each time, and much of its cost is
   malloc and free. So small blocks that Lua frees are kept, by exact size, for its next requests.
 */
#include "lua/binding.h"

#define RECYCLER "meshkov.recycler"

enum { GRAIN = 8, LARGEST_BLOCK = 192, MOST_BYTES = 4 << 20 };

typedef struct spare_block {
    struct spare_block *next;
} spare_block;

typedef struct {
    lua_Alloc allocate; /* Lua's own */
    void *user;
    size_t bytes;
    spare_block *spares[LARGEST_BLOCK / GRAIN + 1];
} recycler;

static bool is_recycled(size_t size) {
    return size > 0 && size <= LARGEST_BLOCK && size % GRAIN == 0;
}

static void *recycle(void *user, void *block, size_t old_size, size_t size) {
    recycler *self = user;
    if (!block && is_recycled(size) && self->spares[size / GRAIN]) {
        spare_block *spare = self->spares[size / GRAIN];
        self->spares[size / GRAIN] = spare->next;
        self->bytes -= size;
        return spare;
    }
    if (size == 0 && block && is_recycled(old_size) && self->bytes < MOST_BYTES) {
        spare_block *spare = block;
        spare->next = self->spares[old_size / GRAIN];
        self->spares[old_size / GRAIN] = spare;
        self->bytes += old_size;
        return NULL;
    }
    return block || size > 0 ? self->allocate(self->user, block, old_size, size) : NULL;
}

/* Runs as the Lua state closes. */
static int retire(lua_State *L) {
    recycler *self = luaL_checkudata(L, 1, RECYCLER);
    lua_setallocf(L, self->allocate, self->user);
    for (size_t size = GRAIN; size <= LARGEST_BLOCK; size += GRAIN) {
        while (self->spares[size / GRAIN]) {
            spare_block *spare = self->spares[size / GRAIN];
            self->spares[size / GRAIN] = spare->next;
            self->allocate(self->user, spare, size, 0);
        }
    }
    return 0;
}

void mk_lua_start_recycling(lua_State *L) {
    static const luaL_Reg metamethods[] = {{"__gc", retire}, {NULL, NULL}};
    static const char key = 0;
    const int top = lua_gettop(L);
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &key) == LUA_TNIL) {
        mk_lua_new_class(L, RECYCLER, metamethods, NULL);
        recycler *self = mk_lua_new_object(L, sizeof *self, 0, RECYCLER);
        self->allocate = lua_getallocf(L, &self->user);
        lua_rawsetp(L, LUA_REGISTRYINDEX, &key);
        lua_setallocf(L, recycle, self);
    }
    lua_settop(L, top);
}
