-- cmake/Lua.cmake, on mock installations.
local t = require "harness"

local CMAKE = os.getenv "MESHKOV_CMAKE" or "cmake"

local function headers(folder, minor)
  local form = minor < 5 and '#define LUA_VERSION_MAJOR\t"5"\n#define LUA_VERSION_MINOR\t"%d"\n'
    or "#define LUA_VERSION_MAJOR_N\t5\n#define LUA_VERSION_MINOR_N\t%d\n"
  t.write(folder .. "/lua.h", form:format(minor))
  return folder
end

local function library(path, minor)
  return t.write(path, ("\0\1$LuaVersion: Lua 5.%d.0  Copyright\0"):format(minor))
end

-- Searches only the prefixes, in their order.
local function configure(prefixes, ...)
  local project = t.folder()
  t.write(project .. "/CMakeLists.txt", ([[
cmake_minimum_required(VERSION 3.18)
project(mock NONE)
set(CMAKE_FIND_USE_CMAKE_SYSTEM_PATH OFF)
set(CMAKE_FIND_USE_CMAKE_ENVIRONMENT_PATH OFF)
set(CMAKE_FIND_USE_SYSTEM_ENVIRONMENT_PATH OFF)
include("%s/cmake/Lua.cmake")
message(STATUS "<${lua_version}|${LUA_INCLUDE_DIR}|${LUA_LIBRARY}>")]]):format(t.root))
  return t.run { program = CMAKE, env = { LUA_DIR = false, Lua_ROOT = false, CPATH = false },
    "-S", project, "-B", "build", "-DCMAKE_PREFIX_PATH=" .. table.concat(prefixes, ";"), ... }
end

local function found(...)
  local result = configure(...)
  t.equal(result.status, 0, result.stderr)
  return { result.stdout:match "<(.-)|(.-)|(.-)>" }
end

local function installations()
  local old, new = t.folder(), t.folder()
  return old,
    { "5.4", headers(old .. "/include/lua5.4", 4), library(old .. "/lib/liblua5.4.so", 4) },
    new, { "5.5", headers(new .. "/include", 5), library(new .. "/lib/liblua.so", 5) }
end

t.test("of two versions, the first prefix gives both headers and library", function()
  local old, old_pair, new, new_pair = installations()
  t.equal(found { old, new }, old_pair)
  t.equal(found { new, old }, new_pair)
  t.equal(found({ old }, "-DLua_ROOT=" .. new), new_pair)
end)

t.test("headers without their library, and other versions, are passed over", function()
  local _, _, new, new_pair = installations()
  local lone, ancient = t.folder(), t.folder()
  headers(lone .. "/include/lua5.4", 4)
  headers(ancient .. "/include", 3)
  library(ancient .. "/lib/liblua.so", 3)
  t.equal(found { lone, ancient, new }, new_pair)
  t.equal(found { lone, ancient }, { "", "", "" })
end)

t.test("a given half finds its other half, and a given mismatch is refused", function()
  local old, old_pair, new, new_pair = installations()
  t.equal(found({ new, old }, "-DLUA_INCLUDE_DIR=" .. old_pair[2]), old_pair)
  t.equal(found({ old, new }, "-DLUA_LIBRARY=" .. new_pair[3]), new_pair)
  local result = configure({}, "-DLUA_INCLUDE_DIR=" .. old_pair[2], "-DLUA_LIBRARY=" .. new_pair[3])
  t.equal(result.status, 1)
  t.contains(result.stderr, 'liblua.so has version "5.5"')
end)
