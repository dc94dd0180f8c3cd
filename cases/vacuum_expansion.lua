-- A cylinder of gas expands into a near vacuum, and then strikes the walls of its box.
-- The grid is n by n and holds one quadrant.
local mk = require "meshkov"
local variants = require "meshkov.variants"
local p = mk.params(variants.params {
  n = 128, refine = 0, vacuum = 1e-10, t_end = 0.3, scheme = "tied",
})

local sim = mk.simulation {
  grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { p.n, p.n } },
  refine = p.refine,
  gases = { { name = "air", gamma = 1.4 } },
  initial = {
    { rho = p.vacuum, p = p.vacuum },
    { where = mk.ball { center = { 0, 0 }, radius = 0.3 }, state = { rho = 1, p = 1 } },
  },
  boundary = "wall",
  scheme = variants.scheme(p),
}

local start = mk.diagnostics.totals(sim)
sim:output { every = p.t_end / 3 }
sim:image { field = "rho", log = true, every = p.t_end / 6 }
sim:run { to = p.t_end }

local stats = sim:stats()
mk.report {
  drift = mk.diagnostics.drift(sim, start),
  rho_min = sim:field("rho"):min(),
  p_min = sim:field("p"):min(),
  cell_fallbacks = stats.cell_fallbacks,
  step_retries = stats.step_retries,
}
