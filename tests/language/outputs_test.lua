-- Snapshots, pictures, series and probes, as a script asks for them.
local json = require "meshkov.util.json"
local mk = require "meshkov"
local schema = require "meshkov.util.schema"
local setups = require "setups"
local t = require "harness"

local function ramp(x, y)
  return { alpha = { air = 0.25 + x / 2, he = 0.75 - x / 2 }, rho = { air = 1, he = 0.5 }, u = y,
    p = 1 + x + 2 * y }
end

local function simulation(changes)
  changes = changes or {}
  changes.gases, changes.initial = setups.TWO_GASES, changes.initial or ramp
  changes.grid = changes.grid or setups.square(8)
  return setups.simulation(changes)
end

local function files_in(folder)
  local names = t.list(folder)
  if names[1] == ".meshkov" then table.remove(names, 1) end
  return names
end

t.test("snapshots are numbered across schedules, and hold the default fields", function()
  local sim = simulation()
  sim:output { every = 0.02 }
  sim:run { to = 0.03 }
  local last = mk.load(sim:output {})
  t.equal(files_in(t.out()), { "fields.xmf", "fields_0000.h5", "fields_0001.h5", "fields_0002.h5" })
  t.equal(schema.sorted_keys(last.fields),
    { "alpha_air", "alpha_he", "p", "partial_air", "partial_he", "rho", "u", "v" })
  t.equal({ last.time, last.step, last.scheme, last.gases[2].name }, { 0.03, sim.step, "tied",
    "he" })
  t.truthy(last.grid == sim.grid)
  t.equal(last.p:totable(), sim:field("p"):totable())
  t.raises(function() last:field "Rho" end, 'did you mean "rho"')
  t.raises(function() mk.load(t.out() .. "/none.h5") end, "none.h5")
end)

t.test("snapshots take custom fields, and refuse NaN", function()
  local sim = simulation()
  local loaded = mk.load(sim:output { name = "extra", precision = "single", compress = true,
    fields = { "mach", "x", pressure = "p", ["a<b"] = function(s) return s:field "p" / 3 end } })
  t.equal(schema.sorted_keys(loaded.fields), { "a<b", "mach", "pressure" })
  local difference = (loaded["a<b"] - sim:field "p" / 3):abs():max()
  t.truthy(difference > 0 and difference < 1e-7)
  t.raises(function() sim:output { fields = { "roh" } } end, 'did you mean "rho"')
  t.raises(function() sim:output { fields = { ["a/b"] = "p" } } end, "a/b")
  t.raises(function() sim:output { fields = { f = function() return 1 end } } end, "not a field")
  t.raises(function()
    sim:output { fields = { bad = function(s) return (-s:field "p"):sqrt() end } }
  end, "bad")
  t.equal(files_in(t.out()), { "extra.xmf", "extra_0000.h5" })
end)

t.test("a run starts from another's snapshot, or its state, on a different grid", function()
  local coarse = simulation()
  local inner = { x = { 0.25, 0.75 }, y = { 0.25, 0.75 }, cells = { 20, 12 } }
  local wanted = simulation { grid = inner }
  for _, source in ipairs { mk.load(coarse:output {}), coarse } do
    local fine = simulation { grid = inner, initial = source }
    for _, name in ipairs { "partial_he", "alpha_air", "u", "p" } do
      t.below((fine:field(name) - wanted:field(name)):abs():max(), 1e-14, name)
    end
    t.raises(function() setups.simulation { initial = source, grid = inner } end, 'the gas "he"')
  end
end)

t.test("a run starts from a state in which a scheme has undershot", function()
  local first = simulation { scheme = "mp5", boundary = "periodic", grid = setups.square(16),
    initial = { { gas = "air", rho = 1, u = 1, v = 0.5, p = 1 },
      { where = mk.ball { center = { 0.5, 0.5 }, radius = 0.2 },
        state = { gas = "he", rho = 9, u = -1, p = 0.2 } } } }
  first:run { steps = 20 }
  t.below(first:field("partial_he"):min(), -1e-4)
  local second = simulation { initial = mk.load(first:output {}), grid = first.grid }
  t.equal(second:field("partial_he"):min(), 0)
  for _, name in ipairs { "rho", "u", "p" } do
    t.below((second:field(name) - first:field(name)):abs():max(), 1e-13, name)
  end
end)

t.test("a series has time, step and its columns in order, to the bit", function()
  local sim = setups.simulation { dt = 1 / 64 }
  sim:series { name = "log", steps = 2, columns = function(s) return { z = s.time / 3, a = 7 } end }
  sim:run { steps = 3 }
  sim:run { steps = 1 }
  t.equal(setups.read_csv(t.out() .. "/log.csv"), { { "time", "step", "a", "z" }, { 0, 0, 7, 0 },
    { 2 / 64, 2, 7, 2 / 64 / 3 }, { 4 / 64, 4, 7, 4 / 64 / 3 } })
  t.equal(json.decode(t.read(t.out() .. "/log.csv.json")).format_version, 1)
end)

t.test("names and values stay text in a series", function()
  local path = setups.simulation():series { columns = function()
    return { ["=sum"] = "@cell", ['a,"b"'] = "two\nlines" }
  end }
  t.equal(t.read(path), 'time,step,\'=sum,"a,""b"""\n0,0,\'@cell,"two\nlines"\n')
end)

t.test("a series refuses NaN and changed columns, and keeps its rows", function()
  local sim, row = setups.simulation(), { a = 1 }
  local spec, place = { columns = function() return row end }, setups.line(0)
  local path = sim:series(spec)
  for message, bad in pairs { [place] = { a = 0 / 0 }, ["a is inf"] = { a = 1 / 0 },
    ["cannot change"] = { b = 1 }, ["a is a field"] = { a = sim:field "p" },
    ["has already"] = { time = 1 }, ["cannot name a column"] = { 1 } } do
    row = bad
    t.raises(function() sim:series(spec) end, message)
  end
  t.equal(t.read(path), "time,step,a\n0,0,1\n")
end)

t.test("probes sample points and lines", function()
  local sim = simulation()
  local function rounded(path)
    local rows = setups.read_csv(path)
    for n = 2, #rows do
      for i, value in ipairs(rows[n]) do rows[n][i] = tonumber(("%.12g"):format(value)) end
    end
    return rows
  end
  t.equal(rounded(sim:probes { fields = { "p", "u" },
    points = { b = { 0.5, 0.25 }, a = { 0.25, 0.5 } } }),
    { { "time", "step", "p_a", "u_a", "p_b", "u_b" }, { 0, 0, 2.25, 0.5, 2, 0.25 } })
  t.equal(rounded(sim:probes { name = "line", fields = { "p" },
    line = { from = { 0.25, 0.5 }, to = { 0.75, 0.5 }, count = 2 } }),
    { { "time", "step", "x", "y", "p" }, { 0, 0, 0.25, 0.5, 2.25 }, { 0, 0, 0.75, 0.5, 2.75 } })
  t.raises(function() sim:probes { points = { { 2, 0 } } } end, "x = 2, outside")
end)

t.test("pictures are numbered by name, and their settings are checked at once", function()
  local sim = simulation()
  sim:image { field = "p", every = 0.01, width = 200 }
  sim:image { field = "p", at = { 0 }, width = 200, log = true }
  sim:run { to = 0.01 }
  local path = sim:image { field = function(s) return s:field("p"):profile "x" end, name = "mean",
    exact = function(x) return 2 + x end, width = 320 }
  t.equal((">I4"):unpack(t.read(path), 17), 320)
  mk.plot { name = "curves", { x = { 1, 2 }, y = { 3, 4 }, style = "points" },
    { y = sim:field("p"):profile "y" } }
  t.equal(files_in(t.out()),
    { "curves.png", "mean_0000.png", "p_0000.png", "p_0001.png", "p_2_0000.png" })
  t.raises(function() sim:image { name = "p", steps = 5 } end, "its own `name`")
  t.raises(function() sim:image { colormap = "viridus", steps = 1 } end, 'did you mean "viridis"')
  t.raises(function() sim:image { window = { x = { 5, 6 } }, steps = 1 } end, "window")
  t.raises(function() mk.plot { { x = { 1 }, y = { 1, 2 } } } end, "1 values of x and 2 of y")
end)

t.test("named simulations write to subfolders, and two never share a file", function()
  simulation { name = "first run" }:output {}
  simulation():output {}
  t.equal(files_in(t.out() .. "/first run"), { "fields.xmf", "fields_0000.h5" })
  t.raises(function() simulation():output { every = 1 } end, "give each simulation its own `name`")
end)
