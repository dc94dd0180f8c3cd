-- The library in other people's programs.
local scripts = require "scripts"
local t = require "harness"

local function in_stock_lua(spec)
  if t.sanitized then t.skip "the stock interpreter lacks the sanitizers' runtime" end
  local version = _VERSION:match "%d.*"
  spec.program = require("meshkov.util.process").find("lua" .. version) or "lua"
  spec.env = { ["LUA_CPATH_" .. version:gsub("%.", "_")] = t.build .. "/lua/?.so",
    MESHKOV = t.program }
  return t.run(spec)
end

t.test("the C example finds the exact pressure behind a reflected shock", function()
  local result = t.succeeds { "piston.h5", program = t.build .. "/tests/example_piston" }
  t.close(tonumber(result.stdout:match "pressure ([%d.]+)"), 2.92665, 1e-3)
  t.truthy(t.exists(result.cwd .. "/piston.h5"))
end)

t.test("the Lua example finds the driver pressure of the shock-tube relation", function()
  local result = in_stock_lua { t.root .. "/examples/lua/tailor.lua" }
  t.equal(result.status, 0, result.stderr)
  t.close(tonumber(result.stdout:match "[%d.]+"), 4.5 * (1 - (2 - 1 / 2) / 6) ^ -7, 2e-3)
end)

t.test("a case runs under the stock interpreter, with the same rules", function()
  local path = scripts.tube(scripts.WRITES)
  local ours, stock = t.succeeds { path, "steps=4" }, in_stock_lua { path, "steps=4" }
  t.equal(stock.stdout, "steps = 4\n", stock.stderr)
  t.equal(t.read(stock.cwd .. "/out/case/history.csv"), t.read(ours.cwd .. "/out/case/history.csv"))
  t.contains(in_stock_lua { path, cwd = stock.cwd }.stderr, "already holds results")
  t.equal(in_stock_lua { path, "--overwrite", cwd = stock.cwd }.status, 0)
end)

t.test("a host's own arguments are left alone, and it can sweep", function()
  local result = in_stock_lua { t.script(([[
local rows = require("meshkov").sweep { case = %q, params = { steps = { 1, 2 } } }
os.exit(rows[2].run_status + 5, true)]]):format(scripts.tube(scripts.WRITES))), "mine=1" }
  t.equal(result.status, 5, result.stderr)
end)
