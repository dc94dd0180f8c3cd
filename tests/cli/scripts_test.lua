-- The scripts in scripts/.
local process = require "meshkov.util.process"
local t = require "harness"

t.test("without apt, the README's commands say what to install", function()
  local path = t.folder()
  for _, tool in ipairs { "bash", "dirname", "getconf" } do
    t.succeeds { "-s", process.find(tool), path, program = "ln" }
  end
  for script, parts in pairs { run = { "liblua5.4-dev", "lua-devel", "brew install" },
    test = { "libcmocka-dev", "dnf install" } } do
    t.fails(1, { program = t.root .. "/scripts/" .. script,
      env = { PATH = path, MESHKOV_SKIP_PACKAGES = false } }, table.unpack(parts))
  end
end)

t.test("the check of the layers catches each kind of breach", function()
  for file, include in pairs { ["src/base/a.c"] = '"solver/b.h"', ["src/io/a.c"] = "<lua.h>",
    ["src/numerics/a.h"] = '"meshkov/io.h"', ["src/solver/a.c"] = '"solver/../io/b.h"',
    ["include/meshkov/io.h"] = '"core/memory.h"', ["src/other/a.c"] = "<math.h>" } do
    local tree = t.folder()
    t.write(tree .. "/include/meshkov/field.h", '#include "meshkov/grid.h"\n')
    t.write(tree .. "/src/lua/a.c", '#include <lua.h>\n#include "io/b.h"\n')
    t.write(tree .. "/lua/meshkov/init.lua", 'require "meshkov.host"')
    t.succeeds { tree, program = t.root .. "/scripts/check-layers" }
    t.write(tree .. "/" .. file, "\n#include " .. include .. "\n")
    t.contains(t.fails(1, { tree, program = t.root .. "/scripts/check-layers" }).stdout,
      file .. ":2:")
  end
end)

t.test("the check of the layers catches a Lua module that reaches up or round", function()
  for code, complaint in pairs {
    ['local a = require "meshkov.study.a"'] = "b.lua:1: util may not require meshkov.study.a",
    ["return function() return require('meshkov').plot end"] = "util may not require meshkov\n",
    ['local LATER = { "meshkov.cli.a" }'] = "may not require meshkov.cli.a",
    ['require "meshkov.engine"'] = "may not require meshkov.engine",
    ['require "meshkov.other.a"'] = "may not require meshkov.other.a",
    ['return function() return require("meshkov.util.a") end'] = "meshkov.util.b" } do
    local tree = t.folder()
    t.write(tree .. "/include/meshkov/field.h", '#include "meshkov/grid.h"\n')
    t.write(tree .. "/src/base/a.c", "")
    t.write(tree .. "/lua/meshkov/study/init.lua", 'require "meshkov.util.a"')
    t.write(tree .. "/lua/meshkov/util/a.lua", 'require "meshkov.util.b"')
    t.succeeds { tree, program = t.root .. "/scripts/check-layers" }
    t.write(tree .. "/lua/meshkov/util/b.lua", code)
    t.fails(1, { tree, program = t.root .. "/scripts/check-layers" }, complaint)
  end
end)
