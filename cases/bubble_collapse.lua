-- A 1.9 GPa shock in water collapses a 6 mm cylinder of air, and a jet of water pierces it.
-- The grid is 2n by n and holds the upper half. geometry=axisymmetric makes it a sphere. SI units.
local mk = require "meshkov"
local variants = require "meshkov.variants"
local p = mk.params(variants.params {
  n = 160, refine = 0, pressure = 1.9e9, geometry = "cartesian", t_end = 4.5e-6, scheme = "tied",
})

local gases = { { name = "air", gamma = 1.4 }, { name = "water", gamma = 4.4, p_inf = 6e8 } }
local water = { gas = "water", rho = 1000, p = 1e5 }
local shock = mk.shock { ahead = water, gases = gases, pressure = p.pressure }
local bubble = mk.ball { center = { 0, 0 }, radius = 0.003 }

local sim = mk.simulation {
  grid = {
    x = { -0.012, 0.012 }, y = { 0, 0.012 }, cells = { 2 * p.n, p.n }, geometry = p.geometry,
  },
  refine = p.refine,
  gases = gases,
  initial = {
    water,
    { where = mk.box { x = { -0.012, -0.0036 } }, state = shock },
    { where = bubble, state = { gas = "air", rho = 1.2, p = 1e5 } },
  },
  boundary = { x = "outflow", y = { "symmetry", "outflow" } },
  scheme = variants.scheme(p),
}

local start = mk.diagnostics.totals(sim)
local volume = sim:field("alpha_air"):integral()
sim.user.pressure, sim.user.jet, sim.user.volume = 0, 0, 1
sim:series { name = "collapse", every = p.t_end / 300, columns = function(s)
  local now = {
    volume = s:field("alpha_air"):integral() / volume,
    pressure = s:field("p"):max(),
    jet = (s:field "u" * s:field "alpha_water"):max(),
  }
  s.user.pressure = math.max(s.user.pressure, now.pressure)
  s.user.jet = math.max(s.user.jet, now.jet)
  s.user.volume = math.min(s.user.volume, now.volume)
  return now
end }
sim:output { every = p.t_end / 3 }
sim:image { field = "schlieren", every = p.t_end / 9 }
sim:image { field = "p", every = p.t_end / 9 }
sim:run { to = p.t_end }

mk.report {
  peak_pressure = sim.user.pressure,
  jet_speed = sim.user.jet,
  least_volume = sim.user.volume,
  air_drift = math.abs(mk.diagnostics.totals(sim).mass_air / start.mass_air - 1),
}
