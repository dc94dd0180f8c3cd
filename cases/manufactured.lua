-- A manufactured solution, held by a source term, that measures the order of accuracy.
-- It runs n and 2n cells a side. At a uniform velocity the design order is 5; with swing=0.2 the
-- fluxes are nonlinear and it is 2.
local mk = require "meshkov"
local variants = require "meshkov.variants"
local p = mk.params(variants.params {
  n = 32, refine = 0, swing = 0.0, t_end = 0.1, scheme = "tied",
})

local gamma, k, omega = 1.4, 2 * math.pi, 3 * math.pi

-- Everything depends on the phase k(x + y) - omega t alone, and v = u.
local function exact(x, y, t)
  local sin, cos = math.sin(k * (x + y) - omega * t), math.cos(k * (x + y) - omega * t)
  return 2 + 0.3 * sin, 0.5 + p.swing * sin, 2 + 0.3 * cos, 0.3 * cos, p.swing * cos, -0.3 * sin
end

local function source(x, y, _, t)
  local rho, u, pressure, d_rho, d_u, d_p = exact(x, y, t)
  local energy = pressure / (gamma - 1) + rho * u * u
  local d_energy = d_p / (gamma - 1) + d_rho * u * u + 2 * rho * u * d_u
  local drift = 2 * k * u - omega
  local mass = d_rho * drift + 2 * k * rho * d_u
  local momentum = mass * u + rho * drift * d_u + k * d_p
  return {
    mass = { air = mass },
    momentum = { momentum, momentum },
    energy = d_energy * drift + 2 * k * ((energy + pressure) * d_u + u * d_p),
  }
end

local function error_on(n)
  local sim = mk.simulation {
    name = "n" .. n,
    grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { n, n } },
    refine = { levels = p.refine, where = { { shape = mk.box { x = { 0.25, 0.5 } } } }, on = {} },
    gases = { { name = "air", gamma = gamma } },
    initial = function(x, y)
      local rho, u, pressure = exact(x, y, 0)
      return { rho = rho, u = u, v = u, p = pressure }
    end,
    boundary = "periodic",
    source = source,
    scheme = variants.scheme(p),
    dt = 0.1 / p.n * (p.n / n) ^ (5 / 3), -- so that the third-order error in time keeps pace
  }
  sim:on({ at = { p.t_end } }, function(s)
    s.user.error = mk.diagnostics.l1_error(s, "rho", exact)
  end)
  sim:image { field = "rho", at = { p.t_end } }
  sim:run { to = p.t_end }
  return sim.user.error
end

local coarse, fine = error_on(p.n), error_on(2 * p.n)
mk.report { l1_coarse = coarse, l1_fine = fine, order = math.log(coarse / fine, 2) }
