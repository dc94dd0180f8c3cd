-- The keys of mk.simulation, and the members of what it returns.
local mk = require "meshkov"
local setups = require "setups"
local t = require "harness"

local function gas(changes)
  changes.name, changes.gamma = changes.name or "air", changes.gamma or 1.4
  return { gases = { changes } }
end

t.test("each bad setting is refused by name", function()
  local square = setups.square(8)
  for _, case in ipairs {
    { { boundry = "wall" }, 'did you mean "boundary"' },
    { { grid = { x = { 1, 0 }, cells = 8 } }, "grid.x" },
    { { grid = { x = { 0, 1 }, cells = 8.5 } }, "grid.cells", "8.5" },
    { { grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { 8 } } }, "grid.cells must have 2" },
    { { grid = { x = { 0, 1 }, z = { 0, 1 }, cells = { 8, 8 } } }, "grid.y is required" },
    { { grid = { x = { 0, 1 }, cells = 2 } }, "cells" },
    { { grid = { x = { 0, 1 }, cells = 1e18 } }, "GB" },
    { { grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { 1e7, 1e7 } } }, "GB" },
    { { grid = { x = { 0, 1 }, cells = 8, geometry = "axisymmetric" } }, "two axes" },
    { { gases = {} }, "gases must have at least 1" },
    { { gases = { setups.TWO_GASES[1], setups.TWO_GASES[1] } }, "gases[2].name" },
    { gas { gamma = 1 }, "gases[1].gamma" },
    { gas { name = "a/b" }, "gases[1].name" },
    { gas { R = 1, molar_mass = 1 }, "both molar_mass and R" },
    { gas { viscosity = { law = "power", T0 = 1, S = 1 } }, '"S"' },
    { { mu = -1 }, "mu must be at least 0" },
    { { cfl = 0 / 0 }, "cfl", "NaN" },
    { { dt = 0 }, "dt must be positive" },
    { { boundary = "wal" }, 'did you mean "wall"' },
    { { boundary = { x = { "periodic", "wall" } } }, "one side only" },
    { { boundary = { x = "wall" }, grid = square }, "boundary.y is required" },
    { { boundary = { x = "wall", y = "wall" } }, "no y axis" },
    { { boundary = { x = { "wall", { rho = -1, p = 1 } } } }, "boundary.x[2]: rho is -1" },
    { { scheme = "hythinc" }, 'did you mean "hy-thinc"' },
    { { scheme = { base = "weno" } }, 'did you mean "wenoz"' },
    { { scheme = { waves = { entropy = "thinc" } } }, 'under "tied"' },
    { { scheme = { reference = { rho = -1 } } }, "scheme.reference.rho" },
    { { source = 1 }, "source must be a function" },
    { { gravity = { 0, -1 } }, "no y axis" },
    { { sponge = { x = 2 } }, "sponge.x must be at most 1" },
    { { name = "../up" }, "name must be a file name" },
  } do
    local spec, place = setups.spec(case[1]), setups.line(1)
    t.raises(function() mk.simulation(spec) end, place, table.unpack(case, 2))
  end
  for _, key in ipairs { "grid", "gases", "initial", "boundary" } do
    local spec = setups.spec()
    spec[key] = nil
    t.raises(function() mk.simulation(spec) end, key .. " is required")
  end
end)

local function tube(changes)
  changes.grid = changes.grid or { x = { 0, 1 }, cells = 40 }
  changes.initial = function(x) return { rho = x < 0.5 and 1 or 0.2, p = x < 0.5 and 1 or 0.1 } end
  local sim = setups.simulation(changes)
  sim:run { steps = 25 }
  return sim:field "rho"
end

t.test("counts may be floats, and names ignore letter case", function()
  t.equal(tube { grid = { x = { 0, 1 }, cells = 4e1 }, scheme = "HY-THINC", boundary = "Wall" }
    :totable(), tube { scheme = "hy-thinc", boundary = "symmetry" }:totable())
end)

t.test("every option of a scheme reaches the solver", function()
  local plain = tube { scheme = "hy-thinc" }
  for key, value in pairs { base = "wenoz", variables = "primitive", average = "roe", beta = 1.2,
    sensor = "li", threshold = 0.8, reference = { rho = 30, p = 1 },
    waves = { acoustic = "thinc-at-contacts" } } do
    t.above((tube { scheme = { name = "hy-thinc", [key] = value } } - plain):abs():max(), 0, key)
  end
  t.equal(tube { scheme = { name = "mp5", waves = { entropy = "thinc-at-contacts",
    alpha = "thinc" } } }:totable(), plain:totable())
end)

t.test("cfl and dt set the step, and mu replaces each gas's own", function()
  t.close(setups.simulation { cfl = 0.2 }.dt, 0.2 * 0.05 / math.sqrt(1.4), 1e-14)
  t.equal(setups.simulation { dt = 1e-3 }.dt, 1e-3)
  local sim = setups.simulation { mu = 0, gases = { mk.gas "air" } }
  t.equal(sim.gases[1].mu, 0)
  t.close(sim.gases[1].R, 287.05, 1e-3)
end)

t.test("members are read-only, and a slip is named", function()
  local sim = setups.simulation { grid = { x = { 0, 2 }, y = { -1, 0 }, cells = { 16, 8 } } }
  local grid = sim.grid
  t.equal({ grid.dimension, grid.cells, grid.spacing, grid.y, grid.count, grid.dx },
    { 2, { 16, 8 }, { 0.125, 0.125 }, { -1, 0 }, 128, 0.125 })
  t.truthy(grid.z == nil and grid == mk.grid { x = { 0, 2 }, y = { -1, 0 }, cells = { 16, 8 } })
  t.truthy(grid ~= mk.grid(setups.square(8)))
  for _, key in ipairs { "time", "step", "dt", "grid" } do
    t.raises(function() sim[key] = 1 end, "sim." .. key .. " cannot be set")
  end
  t.raises(function() grid.cells = {} end, "read-only")
  t.raises(function() return sim.tmie end, 'did you mean "time"')
  t.raises(function() return mk.simulaton end, 'did you mean "simulation"')
  t.raises(function() sim.run { to = 1 } end, "with a colon")
  t.raises(function() sim:field "Rho" end, 'did you mean "rho"')
end)

t.test("stats count the work done", function()
  local sim = setups.simulation()
  t.equal(sim:stats().ns_per_cell_stage, 0)
  sim:run { steps = 4 }
  local stats = sim:stats()
  t.equal({ stats.face_fallbacks, stats.cell_fallbacks, stats.step_retries }, { 0, 0, 0 })
  t.above(stats.seconds, 0)
  t.close(stats.ns_per_cell_stage, 1e9 * stats.seconds / (20 * 4 * 3), 1e-12)
  t.above(stats.bytes, 0)
end)

t.test("a closed simulation says so, and its fields live on", function()
  local sim, rho
  do
    local scoped <close> = setups.simulation()
    sim, rho = scoped, scoped:field "rho"
  end
  sim:close()
  for _, method in ipairs { "run", "field", "set", "stats", "output", "checkpoint", "probe" } do
    t.raises(function() sim[method](sim, {}) end, "closed simulation")
  end
  t.equal(rho:sum(), 20)
end)
