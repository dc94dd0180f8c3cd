-- What an open side sends back of a shock, a round pulse or a vortex, as a share of what left.
local mk = require "meshkov"

local echoes = {}

local AXES, VELOCITIES = { "x", "y", "z" }, { "u", "v", "w" }

---A plane shock leaves through `side`. `drift` is the outward speed of the gas ahead of it, `axis`
---and `sign` give its direction, and `other` is a second gas that first pushes the far field out.
function echoes.shock(spec)
  local axis, sign, drift = spec.axis or 1, spec.sign or 1, spec.drift or 0
  local gas = spec.other or { gamma = 1.4, rho = 1.4 }
  local c = math.sqrt(gas.gamma / gas.rho)
  local shock = mk.shock { ahead = { rho = gas.rho, p = 1 }, gamma = gas.gamma, mach = spec.mach }
  local function state(name, rho, speed, p)
    return { gas = name, rho = rho, [VELOCITIES[axis]] = sign * (speed + drift), p = p }
  end
  local behind, ahead = state("inner", shock.rho, shock.u, shock.p), state("inner", gas.rho, 0, 1)
  local grid, boundary = { cells = {} }, {}
  for n = 1, axis do
    grid[AXES[n]], grid.cells[n] = { -1, 1 }, n == axis and 100 or 1
    boundary[AXES[n]] = n < axis and "periodic" or sign > 0 and { behind, spec.side }
      or { spec.side, behind }
  end
  local function ramp(low, high)
    return function(...) return sign * select(axis, ...) < 0 and low or high end
  end
  local sim <close> = mk.simulation { grid = grid, boundary = boundary, scheme = spec.scheme,
    gases = { { name = "inner", gamma = gas.gamma }, { name = "far", gamma = 1.4 } },
    initial = spec.other and state("far", 1.4, 0, 1) or ahead }
  sim:set(ramp(behind, ahead))
  local back = math.max(math.sqrt(gas.gamma * shock.p / shock.rho) - shock.u - drift, 0.4 * c)
  sim:run { to = 1 / (spec.mach * c + drift) + 0.6 / back }
  local outer_half = (sim:field(AXES[axis]) * sign):gt(0.2)
  return ((sim:field "p" - shock.p) * outer_half):abs():max() / (shock.p - 1)
end

---The largest error in pressure inside the unit box, against a box so wide that nothing returns.
function echoes.pulse(side, dimension, geometry)
  local n = dimension == 2 and 24 or 12
  local function listen(width, open)
    local grid, boundary, history, outgoing = { cells = {}, geometry = geometry }, {}, {}, 0
    for axis = 1, dimension do
      grid[AXES[axis]], grid.cells[axis] = { 0, width }, math.floor(width * n)
      boundary[AXES[axis]] = { "symmetry", open }
    end
    local sim <close> = mk.simulation { grid = grid, boundary = boundary,
      gases = { { gamma = 1.4 } }, initial = function(x, y, z)
        local p = 1 + 1e-3 * math.exp(-(x * x + y * y + z * z) * (n / 3) ^ 2)
        return { rho = 1.4 * p ^ (1 / 1.4), p = p }
      end }
    sim:on({ every = 0.05 }, function()
      outgoing = math.max(outgoing, sim:probe(0.95, 0, dimension > 2 and 0 or nil).p - 1)
      for i = 1, 9 do
        for _, y in ipairs { 0, i / 10 + 0.001 } do
          history[#history + 1] = sim:probe(i / 10 + 0.001, y, dimension > 2 and y or nil).p
        end
      end
    end)
    sim:run { to = 2.6 }
    return history, outgoing
  end
  local history, echo = listen(1, side), 0
  local wanted, outgoing = listen(2, "outflow")
  for i, p in ipairs(history) do echo = math.max(echo, math.abs(p - wanted[i])) end
  return echo / outgoing
end

---The largest error in pressure while a vortex is carried out at `mach`, over the dip at its core.
function echoes.vortex(side, mach, angle)
  local radius, swirl = 0.12, 0.05
  local u, v = mach * math.cos(angle or 0), mach * math.sin(angle or 0)
  local function exact(x, y, time)
    x, y = (x - u * time) / radius, (y - v * time) / radius
    local speed = swirl * math.exp((1 - x * x - y * y) / 2)
    local T = 1 - 0.2 * speed ^ 2
    return { rho = 1.4 * T ^ 2.5, u = u - speed * y, v = v + speed * x, p = T ^ 3.5 }
  end
  local sim <close> = mk.simulation { gases = { { gamma = 1.4 } }, boundary = side,
    grid = { x = { -0.6, 0.6 }, y = { -0.6, 0.6 }, cells = { 36, 36 } },
    initial = function(x, y) return exact(x, y, 0) end }
  local dip, during = 1 - exact(0, 0, 0).p, 0
  local x, y, after = sim:field "x", sim:field "y", nil
  sim:on({ every = 0.05 / mach }, function()
    local distance = ((x - u * sim.time) ^ 2 + (y - v * sim.time) ^ 2) / radius ^ 2
    after = (sim:field "p" - (1 - 0.2 * swirl ^ 2 * (1 - distance):exp()) ^ 3.5):abs():max() / dip
    during = math.max(during, after)
  end)
  sim:run { to = 1.2 / mach }
  return during, after
end

return echoes
