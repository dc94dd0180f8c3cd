-- Fields and states on their way to another grid: profiles, revolution and the thread setting.
local mk = require "meshkov"
local setups = require "setups"
local t = require "harness"

local RINGS = { x = { -1, 1 }, y = { 0, 1.5 }, cells = { 16, 48 }, geometry = "axisymmetric" }
local CUBE = { x = { -1, 1 }, y = { -1, 1 }, z = { -1, 1 }, cells = { 16, 24, 24 } }

local function gap(a, b)
  return (a - b):abs():max()
end

t.test("a profile goes back along its own axis, also after algebra", function()
  local grid = mk.grid { x = { 0, 1 }, y = { 2, 4 }, z = { -3, 0 }, cells = { 4, 6, 8 } }
  for _, axis in ipairs { "x", "y", "z" } do
    local along = grid:field(axis)
    local profile = along:profile(axis)
    t.below(gap(profile:resample(grid), along), 1e-14, axis)
    t.below(gap((2 * profile ^ 2):sqrt():resample(grid), (2 * along ^ 2):sqrt()), 1e-14, axis)
    t.below(gap(profile:map(math.sin):resample(grid), along:map(math.sin)), 1e-14, axis)
    t.below(gap(profile:diff(axis):resample(grid), 1), 1e-13, axis)
    local finer = profile:resample { x = grid[axis], cells = 24 }
    t.above(finer:resample(grid):diff(axis):min(), 0.5, axis)
    local sim = setups.simulation { grid = grid, initial = { rho = 1, p = 5 + profile } }
    t.below(gap(sim:field "p", 5 + along), 1e-14, axis)
  end
end)

t.test("an axisymmetric state is revolved, and its radial velocity turns", function()
  local flat = setups.simulation { grid = RINGS, boundary = "wall",
    initial = function(x, r) return { rho = 2 + x, u = x, v = 0.5 * r, p = 1 + r * r } end }
  for _, source in ipairs { flat, mk.load(flat:output {}),
    { rho = flat:field "rho", u = flat:field "u", v = flat:field "v", p = flat:field "p" } } do
    local full = setups.simulation { grid = CUBE, initial = source }
    local x, y, z = full:field "x", full:field "y", full:field "z"
    t.below(gap(full:field "rho", 2 + x), 1e-13)
    t.below(gap(full:field "u", x), 1e-13)
    -- A cell's mean of r differs from its centre's by under a tenth of the cell's width, 1/12.
    t.below(gap(full:field "v", 0.5 * y), 0.5 / 120)
    t.below(gap(full:field "w", 0.5 * z), 0.5 / 120)
    t.below(gap(full:field "p", 1 + y * y + z * z), 2e-3)
  end
end)

t.test("revolving, and merging rings, keep a field's integral", function()
  local blob = mk.grid(RINGS):field(function(_, r) return math.exp(-r * r / 0.05) end)
  t.close(blob:resample(CUBE):integral(), blob:integral(), 0.01)
  t.close(blob:profile "y":resample(CUBE):integral(), blob:integral(), 0.01)
  local coarse = { x = RINGS.x, y = RINGS.y, cells = { 4, 6 }, geometry = "axisymmetric" }
  t.close(blob:resample(coarse):integral(), blob:integral(), 1e-13)
end)

t.test("the fields of a simulation heed its threads", function()
  if not t.exists "/proc/self/task" then t.skip "the threads cannot be counted" end
  local path = t.script [[
    local mk = require "meshkov"
    local function count() return #require "meshkov.util.files".list "/proc/self/task" end
    local before = count()
    local sim = mk.simulation { grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { 512, 256 } },
      gases = { { gamma = 1.4 } }, boundary = "wall", threads = mk.params { limit = 1 }.limit,
      initial = { rho = mk.grid { x = { 0, 1 }, cells = 4 }:field(1), p = 1 } }
    local f = (sim:field "rho" + sim.grid:field "x" * sim.grid:field(2)):sqrt():diff "y"
    local _ = f:max() + f:integral() + f:profile "x":resample(f.grid):sum() + f.grid:field(1):sum()
    print(count() - before)]]
  for limit = 1, 2 do
    local result = t.succeeds { path, "limit=" .. limit, "--threads=3" }
    t.equal(tonumber(result.stdout), limit - 1)
  end
end)
