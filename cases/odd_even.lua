-- Quirk's odd-even test: a plane Mach 6 shock, lightly disturbed, breaks up under plain HLLC.
-- The grid is 40n by n. The default scheme keeps the shock plane; compare riemann=hllc.
local mk = require "meshkov"
local variants = require "meshkov.variants"
local p = mk.params(variants.params {
  n = 20, refine = 0, mach = 6.0, noise = 1e-3, scheme = "tied",
})

local length, fine = 40 * p.n, 1 << p.refine
local ahead = { rho = 1.4, p = 1 }
local behind = mk.shock { ahead = ahead, gamma = 1.4, mach = p.mach }

-- Quirk made the duct's centre line zigzag. On a uniform grid the density beside it does.
local function initial(x, y)
  if x < 5 then return behind end
  local zigzag = math.floor(y * fine) == p.n * fine // 2 and (-1) ^ math.floor(x * fine) or 0
  return { rho = ahead.rho * (1 + p.noise * zigzag), p = ahead.p }
end

local sim = mk.simulation {
  grid = { x = { 0, length }, y = { 0, p.n }, cells = { length, p.n } },
  refine = p.refine,
  gases = { { name = "air", gamma = 1.4 } },
  initial = initial,
  boundary = { x = { behind, "outflow" }, y = "wall" },
  scheme = variants.scheme(p),
}

local t_end = 0.9 * length / behind.speed
local function cross_flow(s) return s:field("v"):abs():max() / behind.u end
sim:series { name = "growth", every = t_end / 50, columns = function(s)
  return { cross_flow = cross_flow(s) }
end }
sim:output { at = { t_end } }
sim:image { field = "rho", at = { t_end }, window = { x = { 0.83 * length, 0.95 * length } } }
sim:run { to = t_end }

local fronts = {}
for row = 1, p.n * fine do
  local places = mk.diagnostics.crossings(sim:field "p", behind.p / 2, { y = (row - 0.5) / fine })
  fronts[row] = places[#places]
end
mk.report {
  cross_flow = cross_flow(sim),
  front_spread = math.max(table.unpack(fronts)) - math.min(table.unpack(fronts)),
}
