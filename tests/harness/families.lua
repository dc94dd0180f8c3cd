-- Random Riemann problems in any frame, along any axis, and with the gases in any order, beside
-- their exact solutions. The tests solve a few, and validation/families.lua many.
local mk = require "meshkov"

-- The overshoot allows for the error that a jump leaves beside its contact at the start.
local families = { L1_LIMIT = 0.05, OVERSHOOT_LIMIT = 0.2 }

local AXES, VELOCITIES = { "x", "y", "z" }, { "u", "v", "w" }
local CELLS, NARROWEST = 400, 25 -- cells along the tube, and in a plateau that counts as resolved

local function uniform(lo, hi) return lo + (hi - lo) * math.random() end

---Draws problem number `index`. Densities and pressures spread over `decades` to either side of 1.
function families.draw(seed, index, decades)
  math.randomseed(seed, index)
  local gases, sides = {}, {}
  for i, name in ipairs { "a", "b" } do
    gases[i] = { name = name, gamma = uniform(1.1, 1.7) }
    local rho, p = 10 ^ uniform(-decades, decades), 10 ^ uniform(-decades, decades)
    sides[i] = { gas = name, rho = rho, p = p, u = uniform(-2, 2) * math.sqrt(p / rho) }
  end
  local fan = mk.riemann { left = sides[1], right = sides[2], gases = gases }.speeds
  local span = fan.right_head - fan.left_head
  local frame = math.random(2) == 1 and uniform(-0.6, 0.6) * span - fan.contact or 0
  for _, side in ipairs(sides) do side.u = side.u + frame end
  if math.random(3) == 1 then gases[3] = { name = "absent", gamma = 1.3 } end
  for i = #gases, 2, -1 do
    local other = math.random(i)
    gases[i], gases[other] = gases[other], gases[i]
  end
  return { gases = gases, left = sides[1], right = sides[2],
    axis = index % 20 == 3 and 3 or index % 5 == 2 and 2 or 1, -- further axes cost far more
    slip = uniform(-0.3, 0.3) * span }
end

---The density and the pressure along the tube at t = 1, and the exact solution. With
---`problem.refine` levels, the finest has the usual spacing.
function families.solve(problem)
  local exact = mk.riemann { left = problem.left, right = problem.right, gases = problem.gases }
  local lo, hi = math.min(exact.speeds.left_head, 0), math.max(exact.speeds.right_head, 0)
  local h, axis = (hi - lo) / (0.8 * CELLS), problem.axis
  local first = -h * (math.ceil(-lo / h) + 0.05 * CELLS)
  local grid, boundary, states = { cells = {} }, {}, {}
  for n = 1, axis do
    grid[AXES[n]], grid.cells[n], boundary[AXES[n]] = { 0, 40 * h }, 4, "periodic"
  end
  grid[AXES[axis]], grid.cells[axis], boundary[AXES[axis]] = { first, first + CELLS * h },
    CELLS >> (problem.refine or 0), "outflow"
  for i, side in ipairs { problem.left, problem.right } do
    states[i] = { gas = side.gas, rho = side.rho, p = side.p, u = problem.slip }
    states[i][VELOCITIES[axis]] = side.u
  end
  local sim <close> = mk.simulation { grid = grid, boundary = boundary, gases = problem.gases,
    threads = 1, refine = problem.refine,
    initial = function(...) return states[select(axis, ...) < 0 and 1 or 2] end }
  sim:run { to = 1 }
  grid.cells[axis] = CELLS
  local function along(name) return sim:field(name):resample(grid):profile(AXES[axis]) end
  return { rho = along "rho", p = along "p" }, exact
end

---The worse of the density's and the pressure's L1 error over the mean, and of their overshoots
---beyond the exact maximum. Nothing if the grid is too coarse for the exact solution.
function families.errors(problem)
  local found, exact = families.solve(problem)
  local speeds, grid = exact.speeds, found.rho.grid
  local narrowest = math.min(speeds.contact - speeds.left_head, speeds.right_head - speeds.contact)
  if narrowest < NARROWEST * grid.spacing[1] then return nil end
  local l1, overshoot = 0, 0
  for name, field in pairs(found) do
    local curve = exact:curve(name)
    local wanted = grid:field(function(x) return curve(x, 1) end)
    l1 = math.max(l1, (field - wanted):abs():mean() / wanted:mean())
    overshoot = math.max(overshoot, field:max() / wanted:max() - 1)
  end
  return l1, overshoot
end

return families
