-- A shock in air strikes a bubble of helium. Units are SI here, but any consistent ones will do.
local mk = require "meshkov"

-- Set these on the command line, as in `n=200 mach=2`. `--help` after the file's name lists them.
local p = mk.params {
  n = 64, -- cells across the tube
  refine = 0, -- levels that each halve the cells, at shocks and interfaces
  mach = 1.22, -- of the shock
  t_end = 5e-4, -- seconds
  scheme = "tied", -- or mp5, wenoz, muscl, hy-thinc, ...
}

-- A state is a gas with its density and pressure. Velocities u, v and w default to 0.
local air = { gas = "air", rho = 1.2, p = 101325 }
local helium = { gas = "helium", rho = 0.167, p = 101325 }
local shocked = mk.shock { ahead = air, gamma = 1.4, mach = p.mach }

local sim = mk.simulation {
  -- The axes that you give set the dimension.
  grid = { x = { 0, 0.267 }, y = { 0, 0.089 }, cells = { 3 * p.n, p.n } },
  refine = p.refine,
  gases = { { name = "air", gamma = 1.4 }, { name = "helium", gamma = 5 / 3 } },
  -- Layers are painted in order. A function(x, y, z) that returns a state works too.
  initial = {
    air,
    { where = mk.box { x = { 0, 0.05 } }, state = shocked },
    { where = mk.ball { center = { 0.09, 0.0445 }, radius = 0.025 }, state = helium, smooth = 1 },
  },
  -- One condition for an axis, or one for each of its two sides.
  boundary = { x = { "fixed", "outflow" }, y = "wall" },
  scheme = p.scheme,
}

-- Files go to a folder under out/. Open fields.xmf in ParaView, or just look at the pictures.
sim:output { every = p.t_end / 5 }
sim:image { field = "schlieren", every = p.t_end / 10 }
sim:image { field = "rho", every = p.t_end / 5 }

-- Fields take arithmetic, and reduce to numbers. This writes mixing.csv.
local function mixed(s)
  local alpha = s:field "alpha_helium"
  return (alpha * (1 - alpha)):integral()
end
sim:series { name = "mixing", steps = 10, columns = function(s) return { mixed = mixed(s) } end }

sim:run { to = p.t_end }

-- Results are printed, and `meshkov sweep` gathers them into a table.
mk.report { mixed = mixed(sim), p_max = sim:field("p"):max() }
