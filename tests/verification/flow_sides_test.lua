-- Open sides let waves out and keep an atmosphere at rest.
local echoes = require "echoes"
local mk = require "meshkov"
local t = require "harness"

local AXES = { "x", "y", "z" }

t.test("a nonreflecting side returns under 2.5% of a shock, in any frame and gas", function()
  for _, mach in ipairs { 1.05, 1.5, 2, 2.5, 3 } do
    for _, spec in ipairs { {}, { drift = -0.5 }, { drift = 0.3 }, { axis = 2, sign = -1 },
      { other = { gamma = 5 / 3, rho = 0.2 } }, { other = { gamma = 1.1, rho = 7 } },
      { scheme = "wenoz" } } do
      spec.mach, spec.side = mach, "nonreflecting"
      t.below(echoes.shock(spec), 0.025, mach)
    end
  end
  t.below(echoes.shock { mach = 2, side = "nonreflecting", axis = 3 }, 0.025)
end)

t.test("a nonreflecting side stays quiet after a contact has left behind a shock", function()
  local left, right = { gas = "a", rho = 4, p = 6 }, { gas = "b", rho = 0.5, p = 1 }
  local gases = { { name = "a", gamma = 1.2 }, { name = "b", gamma = 1.6 } }
  local exact = mk.riemann { left = left, right = right, gases = gases }
  local sim = mk.simulation { grid = { x = { -3, 0.5 }, cells = 350 }, gases = gases,
    initial = function(x) return x < 0 and left or right end, boundary = "nonreflecting" }
  sim:run { to = 1 / exact.u_star }
  t.below(((sim:field "p" - exact.p_star) * sim:field "x":gt(0)):abs():max(),
    0.025 * (exact.p_star - 1))
end)

-- Regression figures: these sides promise no particular share.
t.test("fixed and outflow sides return no more of a shock than they used to", function()
  for _, row in ipairs { { "fixed", 1.05, 0.001 }, { "fixed", 2, 0.02 },
    { "outflow", 1.05, 0.0025 }, { "outflow", 2, 0.041 } } do
    t.below(echoes.shock { side = row[1], mach = row[2] }, row[3], row[1])
  end
end)

t.test("a nonreflecting side returns under 8% of a round pulse", function()
  t.below(t.case("acoustic_pulse", { n = 40, dimension = 2 }).reflected, 0.08)
end)

t.test("a vortex leaves under 15% of its dip in pressure behind", function()
  for _, row in ipairs { { 0.5, 0, 0.05 }, { 0.8, 0, 0.3 }, { 0.6, math.pi / 4, 0.3 } } do
    local _, after = echoes.vortex("nonreflecting", table.unpack(row))
    t.below(after, 0.15)
  end
end)

t.test("stirred gas between nonreflecting sides calms down", function()
  for _, row in ipairs { { 0, 0 }, { 0.1, 0 }, { 0.3, -0.3 }, { 0, 0, "axisymmetric" } } do
    local open, still = "nonreflecting", { rho = 1.4, p = 1, u = row[1], v = row[2] }
    local sim <close> = mk.simulation { gases = { { gamma = 1.4 } }, initial = still,
      grid = { x = { 0, 1.5 }, y = { 0, 1 }, cells = { 18, 12 }, geometry = row[3] },
      boundary = { x = open, y = { row[3] and "symmetry" or open, open } } }
    sim:set(function(x, y)
      return { rho = 1.4, p = 1 + 0.3 * math.sin(7 * x + 3 * y), u = row[1] + 0.3 * math.sin(9 * y),
        v = row[2] + 0.3 * math.cos(8 * x + y) }
    end)
    sim:run { steps = 2000 }
    t.below((sim:field "p" - 1):abs():max(), 0.03)
  end
end)

t.test("open sides keep isothermal and adiabatic atmospheres at rest", function()
  local profiles = { function(h) return { rho = math.exp(-h), p = math.exp(-h) } end,
    function(h) return { rho = (1 - h / 3.5) ^ 2.5, p = (1 - h / 3.5) ^ 3.5 } end }
  for _, top in ipairs { "outflow", "fixed", "nonreflecting" } do
    for axis, profile in ipairs(profiles) do
      local up = axis == 1 and 1 or -1
      local grid, boundary, gravity = { x = { 0, 1 }, cells = { 4 } }, { x = "periodic" }, { 0 }
      grid[AXES[axis]], grid.cells[axis], gravity[axis] = { -1, 1 }, 64, -up
      boundary[AXES[axis]] = up > 0 and { "wall", top } or { top, top }
      local sim <close> = mk.simulation { grid = grid, boundary = boundary, gravity = gravity,
        gases = { { gamma = 1.4 } },
        initial = function(...) return profile(up * select(axis, ...)) end }
      local mass = sim:field "rho":integral()
      sim:run { to = 10 }
      t.close(sim:field "rho":integral(), mass, 1e-4, top)
      t.below(sim:field "mach":max(), 1e-4, top)
    end
  end
end)
