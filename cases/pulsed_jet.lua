-- A round helium jet, pulsed through a nozzle in a wall, that sheds a train of vortex rings.
-- The grid is 3n by n. Lengths are in metres and times in seconds.
local mk = require "meshkov"
local variants = require "meshkov.variants"
local p = mk.params(variants.params {
  n = 48, refine = 0, speed = 300.0, frequency = 2000.0, pulses = 4, scheme = "tied",
})

local radius, T, pressure = 0.005, 293.15, 101325
local air = { gas = "air", T = T, p = pressure }
local t_end = p.pulses / p.frequency

-- The inflow is subsonic, so it takes its pressure from inside.
local function nozzle(_, r, _, t, inside)
  if r > radius then return "wall" end
  local u = p.speed * math.sin(math.pi * p.frequency * t) ^ 2 * (1 - (r / radius) ^ 8)
  return { gas = "helium", T = T, u = u, p = inside.p }
end

local sim = mk.simulation {
  grid = { x = { 0, 0.12 }, y = { 0, 0.04 }, cells = { 3 * p.n, p.n }, geometry = "axisymmetric" },
  refine = p.refine,
  gases = { mk.gas "helium", mk.gas "air" },
  initial = air,
  boundary = { x = { nozzle, "nonreflecting" }, y = { "symmetry", "nonreflecting" } },
  scheme = variants.scheme(p),
}

sim:output { every = t_end / 8 }
sim:image { field = "alpha_helium", every = t_end / 16, range = { 0, 1 } }
sim:image { field = "vorticity", at = { t_end } }
sim:series { name = "jet", every = t_end / 80, columns = function(s)
  return { helium_volume = s:field("alpha_helium"):integral(), u_exit = s:probe(0, 0).u }
end }
sim:run { to = t_end }

-- The profile's mean over the nozzle is 4/5 of its peak, and the pulse's mean over time is 1/2.
local reach = mk.diagnostics.crossings(sim:field("alpha_helium"):profile "x", 1e-3)
mk.report {
  helium_volume = sim:field("alpha_helium"):integral(),
  nominal_volume = math.pi * radius ^ 2 * 0.8 * p.speed * t_end / 2,
  penetration = reach[#reach],
}
