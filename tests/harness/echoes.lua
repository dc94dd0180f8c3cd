-- What an open side sends back of a shock or a vortex, as a share of what left.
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
  local back = math.max(math.sqrt(gas.gamma * shock.p / shock.rho) - shock.u - drift, 0.4 * c)
  local duration = 1 / (spec.mach * c + drift) + 0.6 / back
  local function pressure(reach)
    local grid, boundary = { cells = {} }, {}
    for n = 1, axis do
      grid[AXES[n]], grid.cells[n], boundary[AXES[n]] = { 0, 1 }, 4, "periodic"
    end
    grid[AXES[axis]] = sign > 0 and { -1, reach } or { -reach, 1 }
    grid.cells[axis] = 50 * (1 + reach)
    boundary[AXES[axis]] = sign > 0 and { behind, spec.side } or { spec.side, behind }
    local sim <close> = mk.simulation { grid = grid, boundary = boundary, scheme = spec.scheme,
      gases = { { name = "inner", gamma = gas.gamma }, { name = "far", gamma = 1.4 } },
      initial = spec.other and state("far", 1.4, 0, 1) or ahead }
    sim:set(function(...) return sign * select(axis, ...) < 0 and behind or ahead end)
    sim:run { to = duration }
    return sim:field "p"
  end
  -- The shock never reaches the side of the longer grid, which has the same start-up errors.
  local near, far = pressure(1), pressure(math.ceil(duration * (spec.mach * c + drift)) + 1)
  return (near - far:resample(near.grid)):abs():max() / (shock.p - 1)
end

---The largest error in pressure while a vortex is carried out at `mach`, over the dip at its core.
---@return number during
---@return number after it has gone
function echoes.vortex(side, mach, angle, swirl)
  local radius = 0.12
  local u, v = mach * math.cos(angle), mach * math.sin(angle)
  local function exact(x, y, time)
    x, y = (x - u * time) / radius, (y - v * time) / radius
    local speed = swirl * math.exp((1 - x * x - y * y) / 2)
    local T = 1 - 0.2 * speed ^ 2
    return { rho = 1.4 * T ^ 2.5, u = u - speed * y, v = v + speed * x, p = T ^ 3.5 }
  end
  local sim <close> = mk.simulation { gases = { { gamma = 1.4 } }, boundary = side,
    grid = { x = { -0.6, 0.6 }, y = { -0.6, 0.6 }, cells = { 40, 40 } },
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
