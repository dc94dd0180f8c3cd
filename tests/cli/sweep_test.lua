-- Sweeps, from the command line and from Lua.
local json = require "meshkov.util.json"
local mk = require "meshkov"
local scripts = require "scripts"
local t = require "harness"

local CASE = [[
local mk = require "meshkov"
local p = mk.params { n = 1, x = 0.5, label = "a" }
if os.getenv "LOG" then io.open(os.getenv "LOG", "a"):write(p.n, " "):close() end
if p.n == tonumber(os.getenv "FAIL" or "") then error "bad, \"very\"\nbad" end
mk.report { product = p.n * p.x, n = p.n }
]]

local function column(out, name)
  local values = {}
  for i, run in ipairs(json.decode(t.read(out .. "/sweep.json")).runs) do
    values[i] = run.parameters[name]
  end
  return values
end

t.test("every combination gets a folder and a row", function()
  local result = t.succeeds { "sweep", t.script(CASE), "n=2,4", "label=u,v", "--jobs", "3" }
  t.equal(t.read(result.cwd .. "/out/case/results.csv"), [[
n,label,x,product,run_status,run_message,run_folder
2,u,0.5,1,0,,label=u_n=2
2,v,0.5,1,0,,label=v_n=2
4,u,0.5,2,0,,label=u_n=4
4,v,0.5,2,0,,label=v_n=4
]])
  t.truthy(result.stdout:find "^n +label +product +run_status.*\n4 +v +2 +0\n$", result.stdout)
  t.equal(t.read(result.cwd .. "/out/case/label=v_n=4/run.log"), "n = 4\nproduct = 2\n")
end)

t.test("ranges", function()
  local out = t.folder()
  t.succeeds { "sweep", t.script(CASE), "n=1:3,16:64:x2", "--out", out }
  t.equal(column(out, "n"), { 1, 2, 3, 16, 32, 64 })
  t.equal(mk.range(-0.3, 0.3, 0.1), { -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3 })
  t.equal(mk.range(5, 0, -2), { 5, 3, 1 })
  t.equal(mk.range(1e-3, 1e-5, "x0.1"), { 1e-3, 1e-4, 1e-5 })
  for _, bad in ipairs { { 1, 2, 0 }, { 2, 1 }, { 0, 0.1, 1 }, { 0, 8, "x2" }, { 1, 8, "x1" } } do
    t.raises(function() mk.range(table.unpack(bad)) end, "do not lead")
  end
end)

t.test("a faulty sweep is refused before any run", function()
  local path = t.script(CASE)
  for message, words in pairs {
    ['did you mean "label"?'] = { "lable=a,b" }, ['not "x"'] = { "n=1,x" }, twice = { "n=1,1.0" },
    ["limit is 10000"] = { "n=1:101", "x=1:100" }, ["1000000000 values"] = { "n=1:1e9" },
    ["needs values"] = {}, ["--jobs"] = { "n=1", "--jobs=0" },
  } do
    t.equal(t.list(t.fails(2, { "sweep", path, table.unpack(words) }, message).cwd), {})
  end
end)

t.test("a failed run is a row, and --resume runs only what is missing", function()
  local path, out, log = t.script(CASE), t.folder(), t.folder() .. "/log"
  t.fails(1, { "sweep", path, "n=1:3", "--out", out, env = { FAIL = "2" } }, "1 of 3 runs failed")
  t.contains(t.read(out .. "/results.csv"),
    ('\n2,a,0.5,,2,"%s:4: bad, ""very"" bad",n=2\n3,a,0.5,1.5,0,,n=3\n'):format(path))
  t.fails(2, { "sweep", path, "n=1:3", "--out", out }, "already holds results")
  t.succeeds { "sweep", path, "n=0:3", "--out", out, "--resume", env = { LOG = log } }
  t.equal(t.read(log), "0 2 ")
  t.contains(t.read(out .. "/results.csv"), "\n1,a,0.5,0.5,0,,n=1\n2,a,0.5,1,0,,n=2\n")
  t.succeeds { "sweep", path, "n=7", "--out", out, "--overwrite" }
  t.equal(t.list(out), { ".meshkov", "n=7", "results.csv", "sweep.json" })
end)

t.test("a sweep that is resumed with other values keeps the earlier rows", function()
  local path, out = t.script(CASE), t.folder()
  t.fails(1, { "sweep", path, "n=2,4", "--out", out, env = { FAIL = "4" } })
  t.succeeds { "sweep", path, "n=6", "--out", out, "--resume" }
  t.equal({ column(out, "n"), json.decode(t.read(out .. "/sweep.json")).swept },
    { { 2, 4, 6 }, { "n" } })
  local printed = t.succeeds { "sweep", path, "x=3", "--out", out, "--resume" }.stdout
  t.truthy(printed:find "^x +n +product", printed)
  t.truthy(t.read(out .. "/results.csv"):find(
    "\n0.5,2,a,1,0,,n=2\n0.5,4,a,,2,[^\n]*bad[^\n]*\n0.5,6,a,3,0,,n=6\n3,1,a,3,0,,x=3\n$"))
  t.write(out .. "/sweep.json", "{")
  t.contains(t.succeeds { "sweep", path, "x=3", "--out", out, "--resume" }.stderr, "is damaged")
end)

t.test("mk.sweep returns the rows that it asked for, and its table keeps the others", function()
  local out, rows = t.folder(), nil
  for k = 1, 2 do
    rows = t.session({ out = out, resume = true }, function()
      return mk.sweep { params = { k = k }, case = function(p) return { twice = 2 * p.k } end }
    end)
  end
  t.equal({ #rows, rows[1].twice, column(out, "k") }, { 1, 4, { 1, 2 } })
end)

t.test("a run that is killed is a row too", function()
  local path = t.script(CASE .. 'if p.n == 1 then os.execute "kill -KILL $PPID" end')
  local result = t.fails(1, { "sweep", path, "n=1,2" })
  t.contains(t.read(result.cwd .. "/out/case/results.csv"), "137,ended by signal 9,n=1\n2,")
end)

t.test("values stay text in commands, paths and CSV", function()
  local long = ("x"):rep(300)
  local result = t.succeeds { "sweep", t.script(CASE),
    [[label=$(touch a); `b` > c,../../up,=1+1,x\,"y",]] .. long .. "1," .. long .. "2" }
  local out = result.cwd .. "/out/case"
  t.equal(column(out, "label"),
    { "$(touch a); `b` > c", "../../up", "=1+1", 'x,"y"', long .. "1", long .. "2" })
  t.equal({ t.list(result.cwd), t.list(result.cwd .. "/out"), #t.list(out) },
    { { "out" }, { "case" }, 6 + 3 })
  t.contains(t.read(out .. "/results.csv"), "\n'=1+1,")
  t.contains(t.read(out .. "/results.csv"), '\n"x,""y""",')
end)

t.test("jobs run side by side, and a signal checkpoints them all", function()
  local out = t.folder()
  local child = t.start { "sweep", scripts.tube(scripts.ENDLESS), "n=20,30,40", "--jobs=2",
    "--out", out }
  for _, name in ipairs { "n=20", "n=30" } do
    local log = ("%s/%s/run.log"):format(out, name)
    t.wait_until(function() return t.exists(log) and t.read(log):find "running" end)
  end
  child:signal "TERM"
  t.equal(child:wait().status, 143)
  t.truthy(t.exists(out .. "/n=20/checkpoint.h5") and t.exists(out .. "/n=30/checkpoint.h5"))
  t.contains(t.read(out .. "/results.csv"), ",not run,n=40\n")
end)

t.test("mk.sweep runs a file beside the script", function()
  local path = t.script([[
local rows = require("meshkov").sweep { case = "inner.lua", params = { n = { 2, 6 }, x = 2 } }
print(rows[2].product, rows[2].label, rows[2].run_status, rows[2].run_folder)]], "study.lua")
  t.write(path:gsub("study", "inner"), CASE)
  t.contains(t.succeeds { path }.stdout, "12.0\ta\t0\tout/study/n=6_x=2\n")
end)

t.test("mk.sweep runs a function, each time with a folder of its own", function()
  local calls = 0
  local function square(p)
    calls = calls + 1
    assert(p.k ~= 2, "two")
    t.write(mk.folder() .. "/mark", "")
    return { square = p.k ^ 2, k = -p.k }
  end
  local out = t.folder()
  local function sweep() return mk.sweep { case = square, params = { k = { 1, 2, 3 } } } end
  local rows = t.session({ out = out }, sweep)
  t.equal({ rows[3].k, rows[3].square, rows[3]["result.k"], rows[2].run_status }, { 3, 9, -3, 2 })
  t.contains(rows[2].run_message, "two")
  t.truthy(t.exists(out .. "/k=3/mark"))
  t.equal(t.session({ out = out, resume = true }, sweep), rows)
  t.equal(calls, 4)
end)

t.test("mk.sweep checks its keys", function()
  t.raises(function() mk.sweep { case = print, parms = {} } end, "sweep_test.lua:", '"params"')
  t.raises(function() mk.sweep { case = print, params = { n = {} } } end, "params.n")
  t.raises(function() mk.sweep { case = 3, params = {} } end, "case must be")
end)

t.test("mk.convergence finds the orders of known errors, and plots them", function()
  local found = mk.convergence { n = { 10, 20, 50 }, error = { "a", "b" }, params = { c = 3 },
    case = function(p) return { a = p.c / p.n ^ 2, b = p.n ^ -5 } end }
  t.near(found.orders[1], 2, 1e-12)
  t.near(found.fit, 2, 1e-12)
  t.near(found.by_key.b.order, 5, 1e-12)
  t.truthy(t.exists(t.out() .. "/convergence.png"))
  found = mk.convergence { n = { 1, 2, 4 }, errors = { 1, 1 / 2, 1 / 16 }, plot = false }
  t.near(found.order, 3, 1e-12)
  t.near(found.fit, 2, 1e-12)
  t.raises(function() mk.convergence { n = { 1, 2 }, errors = { 1, 0 } } end, "errors[2]")
  t.raises(function() mk.convergence { n = { 1, 2 }, case = error } end, "n=1 failed")
  t.raises(function()
    mk.convergence { n = { 1, 2 }, error = "l2", case = function() return { l1 = 1 } end }
  end, 'did you mean "l1"?')
end)
