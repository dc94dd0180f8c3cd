-- Snapshots, a series and pictures of a flow whose values outside readers can check.
local mk = require "meshkov"
local p = mk.params { dimension = 2, scale = 1.0, note = "", precision = "double",
  compress = false, refine = 0 }

local grid = { x = { -1, 3 }, cells = { 12 } }
if p.dimension > 1 then grid.y, grid.cells[2] = { 0, 1 }, 10 end
if p.dimension > 2 then grid.z, grid.cells[3] = { 2, 4 }, 8 end

local sim = mk.simulation {
  grid = grid,
  gases = { { name = "air", gamma = 1.4 }, { name = "neon", gamma = 5 / 3 } },
  initial = function(x, y, z) -- a corner of neon gives a refined run something to refine
    local gas = p.refine > 0 and x > 2.7 and y < 0.1 and z < 2.25 and "neon" or "air"
    return { gas = gas, rho = 20 + x + 3 * y + 5 * z, p = p.scale }
  end,
  boundary = "wall",
  refine = { levels = p.refine, on = { "interfaces" }, block = 10 },
}

local function marker(s)
  return s:field "x" + 10 * s:field "y" + 100 * s:field "z" + 1000 * s.time
end

sim:output { every = 0.25, precision = p.precision, compress = p.compress }
sim:output { every = 0.25, precision = p.precision, compress = p.compress, name = "marked & é",
  fields = { marker = marker, ['a<b & "c"'] = marker } }
sim:image { field = marker, name = "marker", every = 0.25 }
sim:series { name = "history", every = 0.125, columns = function(s)
  return { square = s.time ^ 2, ['<b>"a", b</b>'] = -s.time, word = "text" }
end }
sim:probes { name = "cut", every = 0.25, fields = { marker = marker }, line = { count = 5,
  from = { table.unpack({ 0, 0.5, 3 }, 1, p.dimension) },
  to = { table.unpack({ 2, 0.5, 3 }, 1, p.dimension) } } }
sim:run { to = 0.5 }
mk.report { pressure = sim:field("p"):mean(), note = p.note }
