/* Folders, locks, terminals and the locale. Failures come back as in Lua's io library: nil and a
   message. */
#include "base/c_locale.h"
#include "host/host.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define LOCK_TYPE "meshkov.lock"

/* kind(path, no_follow) -> "file", "directory", "link" or "other", and the size; or nil */
static int kind(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    struct stat status;
    if ((lua_toboolean(L, 2) ? lstat(path, &status) : stat(path, &status)) != 0) {
        lua_pushnil(L);
        return 1;
    }
    lua_pushstring(L, S_ISREG(status.st_mode)   ? "file"
                      : S_ISDIR(status.st_mode) ? "directory"
                      : S_ISLNK(status.st_mode) ? "link"
                                                : "other");
    lua_pushinteger(L, status.st_size);
    return 2;
}

/* list(folder) -> names, in no order */
static int list(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    lua_newtable(L);
    DIR *folder = opendir(path);
    if (!folder)
        return luaL_fileresult(L, 0, path);
    lua_Integer count = 0;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        lua_pushstring(L, entry->d_name);
        lua_rawseti(L, -2, ++count);
    }
    closedir(folder);
    return 1;
}

static int make_directory(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    return luaL_fileresult(L, mkdir(path, 0777) == 0, path);
}

/* temporary_folder(prefix) -> path */
static int temporary_folder(lua_State *L) {
    const char *prefix = luaL_checkstring(L, 1);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%sXXXXXX", prefix);
    if (!mkdtemp(path))
        return luaL_fileresult(L, 0, prefix);
    lua_pushstring(L, path);
    return 1;
}

static int real_path(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    char resolved[PATH_MAX];
    if (!realpath(path, resolved))
        return luaL_fileresult(L, 0, path);
    lua_pushstring(L, resolved);
    return 1;
}

/* sync(file): waits until what was written to an open file is on the disk. */
static int sync_file(lua_State *L) {
    const luaL_Stream *stream = luaL_checkudata(L, 1, LUA_FILEHANDLE);
    luaL_argcheck(L, stream->closef, 1, "the file is closed");
    return luaL_fileresult(L, fflush(stream->f) == 0 && fsync(fileno(stream->f)) == 0, NULL);
}

static int release_lock(lua_State *L) {
    int *descriptor = luaL_checkudata(L, 1, LOCK_TYPE);
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
    return 0;
}

/* lock(path) -> an object with :release(); false if the lock is held; or nil and a message.
   The system drops the lock when the process ends, however it ends, so none is ever stale. */
static int lock(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    int *descriptor = lua_newuserdatauv(L, sizeof *descriptor, 0);
    *descriptor = -1;
    if (luaL_newmetatable(L, LOCK_TYPE)) {
        const luaL_Reg methods[] = {
            {"release", release_lock}, {"__gc", release_lock}, {NULL, NULL}};
        luaL_setfuncs(L, methods, 0);
        lua_pushvalue(L, -1);
        lua_setfield(L, -2, "__index");
    }
    lua_setmetatable(L, -2);
    *descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (*descriptor < 0)
        return luaL_fileresult(L, 0, path);
    /* Some cluster file systems have no locks; there a run goes on without one. */
    if (flock(*descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        lua_pushboolean(L, 0);
    return 1;
}

/* terminal_width(descriptor) -> columns, or nil if it is no terminal */
static int terminal_width(lua_State *L) {
    const int descriptor = (int)luaL_checkinteger(L, 1);
    struct winsize size = {0};
    if (!isatty(descriptor))
        lua_pushnil(L);
    else if (ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
        lua_pushinteger(L, size.ws_col);
    else
        lua_pushinteger(L, 80);
    return 1;
}

/* in_c_locale(f, ...) -> what f returns */
static int in_c_locale(lua_State *L) {
    luaL_checkany(L, 1);
    const locale_t host_locale = mk_c_locale_enter();
    const int status = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0);
    mk_c_locale_leave(&host_locale);
    return status == LUA_OK ? lua_gettop(L) : lua_error(L);
}

const luaL_Reg mk_host_file_functions[] = {{"kind", kind},
                                           {"list", list},
                                           {"make_directory", make_directory},
                                           {"temporary_folder", temporary_folder},
                                           {"real_path", real_path},
                                           {"sync", sync_file},
                                           {"lock", lock},
                                           {"terminal_width", terminal_width},
                                           {"in_c_locale", in_c_locale},
                                           {NULL, NULL}};
