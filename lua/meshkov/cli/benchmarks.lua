-- The flows that speed is measured on. Each takes the cells along its shortest side, and keys of
-- mk.simulation that replace its own.
local mk = require "meshkov"

local benchmarks = {}
local sin, cos, tau = math.sin, math.cos, 2 * math.pi

local function simulation(settings, changes)
  for key, value in pairs(changes or {}) do settings[key] = value end
  return mk.simulation(settings)
end

---Blobs of heavy gas in a swirl, with no quiet cell. With more than two gases, the blobs take the
---heavy ones in turn.
---@param n integer
---@param changes? table
---@param gas_count? integer
function benchmarks.busy(n, changes, gas_count)
  local gases = { { name = "gas1", gamma = 1.4 } }
  for k = 2, gas_count or 2 do gases[k] = { name = "gas" .. k, gamma = 1.5 } end
  local function initial(x, y)
    local heavy = sin(4 * tau * x) * sin(4 * tau * y) > 0.3
    local blob = math.floor(8 * x) // 2 + math.floor(8 * y)
    return {
      gas = gases[heavy and 2 + blob % (#gases - 1) or 1].name,
      rho = heavy and 3 or 1,
      u = 0.3 * sin(tau * x) * cos(tau * y),
      v = -0.3 * cos(tau * x) * sin(tau * y),
      p = 1 + 0.1 * cos(tau * (x + y)),
    }
  end
  return simulation({ grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { n, n } }, gases = gases,
    initial = initial, boundary = "periodic" }, changes)
end

---The Taylor-Green vortex at Re = 1600.
---@param n integer
---@param changes? table
function benchmarks.vortex(n, changes)
  local function initial(x, y, z)
    return { rho = 1, u = sin(x) * cos(y) * cos(z), v = -cos(x) * sin(y) * cos(z),
      p = 100 + ((cos(2 * z) + 2) * (cos(2 * x) + cos(2 * y)) - 2) / 16 }
  end
  return simulation({
    grid = { x = { 0, tau }, y = { 0, tau }, z = { 0, tau }, cells = { n, n, n } },
    gases = { { name = "gas", gamma = 5 / 3 } },
    mu = 1 / 1600, initial = initial, boundary = "periodic",
  }, changes)
end

---The triple point, which ends at t = 5.
---@param n integer
---@param changes? table
function benchmarks.triple(n, changes)
  return simulation({
    grid = { x = { 0, 7 }, y = { 0, 3 }, cells = { (7 * n + 1) // 3, n } },
    gases = { { name = "first", gamma = 1.5 }, { name = "second", gamma = 1.4 } },
    initial = function(x, y)
      if x < 1 then return { gas = "first", rho = 1, p = 1 } end
      return { gas = y < 1.5 and "second" or "first", rho = y < 1.5 and 1 or 0.125, p = 0.1 }
    end,
    boundary = "wall",
  }, changes)
end

return benchmarks
