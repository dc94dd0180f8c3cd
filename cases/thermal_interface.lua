-- A drop of SF6 carried through helium with heat conduction on: p, T and velocity stay uniform.
-- The box is 0.1 mm wide, so that conduction is strong. Units are SI.
local mk = require "meshkov"
local variants = require "meshkov.variants"
local p = mk.params(variants.params { n = 48, refine = 0, t_end = 5e-7, scheme = "tied" })

local side, T, pressure, u, v = 1e-4, 300, 101325, 200, 100
local function state(gas) return { gas = gas, T = T, p = pressure, u = u, v = v } end

local sim = mk.simulation {
  grid = { x = { 0, side }, y = { 0, side }, cells = { p.n, p.n } },
  refine = p.refine,
  gases = { mk.gas "SF6", mk.gas "He" },
  initial = {
    state "He",
    { where = mk.ball { center = { side / 2, side / 2 }, radius = side / 4 }, state = state "SF6" },
  },
  boundary = "periodic",
  scheme = variants.scheme(p),
}

sim:output { every = p.t_end / 2 }
sim:image { field = "rho", every = p.t_end / 2 }
sim:run { to = p.t_end }

local function departure(name, value) return (sim:field(name) / value - 1):abs():max() end
mk.report {
  T_error = departure("T", T),
  p_error = departure("p", pressure),
  velocity_error = math.max(departure("u", u), departure("v", v)),
}
