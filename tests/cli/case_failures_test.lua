-- The exit status and the message of each way in which a case can fail, and `meshkov check`.
local mk = require "meshkov"
local t = require "harness"

-- A script whose second line holds `settings`, and whose third line is `rest`.
local function script(settings, rest)
  return t.script(('local mk = require "meshkov"; local sim = mk.simulation { %s,\n%s }\n%s\n')
    :format('grid = { x = { 0, 1 }, cells = 50 }, gases = { { gamma = 1.4 } }, boundary = "wall", '
      .. "initial = function(x) return { rho = 1, p = x < 0.5 and 100 or 1 } end",
      settings, rest or "sim:run { to = 0.01 }"))
end

t.test("a fault in the set-up gives status 2 and its line", function()
  t.fails(2, { script "", "speed=2" }, "speed")
  t.fails(2, { script "initial = function() return { rho = -1, p = 1 } end" },
    "case.lua:2:", "rho is -1", "x = 0.01")
  t.fails(2, { script "initial = function(x) return x.y end" }, "case.lua:2:", "x = 0.01")
  t.fails(2, { script("", "sim:output { evrey = 1 }") }, "case.lua:3:", 'did you mean "every"')
  t.fails(2, { script("", "mk.load 'none.h5'") }, "case.lua:3:", "none.h5")
end)

t.test("a fault inside a long table also gives the line on which it is written", function()
  t.fails(2, { script "cfk = 0.3" }, "case.lua:1:", "case.lua:2: cfk = 0.3")
  t.fails(2, { script "initial = { rho = -2.50, p = 1 }" }, "case.lua:1:", "case.lua:2: initial")
  t.fails(2, { script "boundary = 'wal'" }, "case.lua:1:", "case.lua:2: boundary")
  t.fails(2, { script "scheme = 'mp6'" }, "case.lua:1:", "case.lua:2: scheme")
  t.fails(2, { script "initial = { rh = 1, p = 1 }" }, "case.lua:1:", "case.lua:2: initial")
  t.fails(2, { script "initial = { rho = 1, p = 1, Y = 7 }" }, "Y is 7", "case.lua:2: initial")
  t.lacks(t.fails(2, { t.script 'error(\'unknown key "a"\')\na = 1' }).stderr, "see ")
  t.lacks(t.fails(2, { script("cfk = 0.3", "local cfk = 1") }).stderr, "see ")
end)

t.test("a failure while stepping gives status 1, in a callback too", function()
  t.fails(1, { script "boundary = function(x, y, z, t) return t < 1e-3 and 'wall' or x.y end" },
    "case.lua:2:", "boundary function", "t = 0.001")
  t.fails(1, { script "source = function() return { energy = 0 / 0 } end" },
    "case.lua:2:", "energy is NaN", "cell (1)", "step 0")
  t.fails(1, { script("",
    "sim:on({ steps = 2 }, function() sim:field 'q' end) sim:run { to = 1 }") },
    "case.lua:3:", "unknown field", "step 0")
end)

t.test("a run that cannot go on writes the last good state", function()
  local result = t.fails(1, { script "source = function() return { energy = -1e3 } end" },
    "step", "cell", "last_good.h5")
  local last = mk.load(result.cwd .. "/out/case/last_good.h5")
  t.above(last.step, 0)
  t.above(last.p:min(), 0)
end)

t.test("a file that cannot be written gives status 1", function()
  local path = script("", [[sim:series { steps = 1, columns = function(s)
    if s.step == 2 then os.remove(mk.folder() .. "/series.csv") end
    return { a = 1 }
  end } sim:run { to = 1 }]])
  t.fails(1, { path }, "cannot write", "series.csv")
end)

t.test("a series that runs out of room keeps only whole rows", function()
  local path = script("", [[sim:series { steps = 1, columns = function()
    return { text = ("x"):rep(100) }
  end } sim:run { to = 1 }]])
  local result = t.fails(1, { program = "sh", "-c", 'trap "" XFSZ; ulimit -f 4; exec "$@"', "sh",
    t.program, path }, "cannot write", "series.csv")
  t.truthy(t.read(result.cwd .. "/out/case/series.csv"):find("," .. ("x"):rep(100) .. "\n$"))
end)

t.test("check draws the initial state and estimates the cost, and takes no step", function()
  local path = script("dt = 1e-4", [[sim:output { every = 0.1 } sim:image {} sim:checkpoint {}
    sim:on({ steps = 1 }, error)
    while true do sim:run { to = 0.25 } end]])
  local result = t.succeeds { "check", path }
  for _, part in ipairs { "50 cells", "memory", "about 2500 steps and ", "no fault found" } do
    t.contains(result.stdout, part)
  end
  t.equal(t.list(result.cwd .. "/out/case/check"), { ".meshkov", "initial_p.png",
    "initial_rho.png" })
  t.succeeds { script "", cwd = result.cwd }
end)

t.test("check finds faults in boundary functions and in columns", function()
  t.fails(2, { "check", script "boundary = function() return 'wal' end" }, "case.lua:2:", '"wall"')
  t.fails(2, { "check", script("",
    "sim:series { steps = 1, columns = function(s) return { p = s:field 'p' } end }") },
    "case.lua:3:", "p is a field")
end)
