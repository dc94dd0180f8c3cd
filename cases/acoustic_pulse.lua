-- An acoustic pulse leaves through an open boundary, and what comes back is measured.
-- Try dimension=2, sponge=0.5 (the width of a layer outside the unit box) and boundary=outflow.
local mk = require "meshkov"
local variants = require "meshkov.variants"
local p = mk.params(variants.params {
  n = 100, refine = 0, dimension = 1, boundary = "nonreflecting", sponge = 0.0, scheme = "tied",
})
assert(p.dimension == 1 or p.dimension == 2, "dimension must be 1 or 2")

-- Gives the pressure's history at gauges along the diagonal and the x axis of the unit box.
local function listen(name, margin, sponge)
  local cells = p.n + math.floor(margin * p.n + 0.5)
  local side, open = { 0, cells / p.n }, { "symmetry", p.boundary }
  local plane = p.dimension == 2 or nil
  local sim = mk.simulation {
    name = name,
    grid = { x = side, y = plane and side, cells = { cells, plane and cells } },
    refine = { levels = p.refine, where = { { shape = mk.box { x = { -1, 0.25 } } } }, on = {} },
    gases = { { name = "air", gamma = 1.4 } },
    initial = function(x, y)
      local pressure = 1 + 1e-3 * math.exp(-(x * x + y * y) / 0.1 ^ 2)
      return { rho = 1.4 * pressure ^ (1 / 1.4), p = pressure }
    end,
    boundary = { x = open, y = plane and open },
    sponge = sponge > 0 and { x = { 0, sponge }, y = plane and { 0, sponge } } or nil,
    scheme = variants.scheme(p),
  }
  sim.user.history, sim.user.outgoing = {}, 0
  sim:on({ every = 0.02 }, function(s)
    local excess = s:field "p" - 1
    s.user.outgoing = math.max(s.user.outgoing, excess:at(0.95, 0))
    for i = 1, 9 do
      table.insert(s.user.history, excess:at(i / 10, 0))
      table.insert(s.user.history, excess:at(i / 10, plane and i / 10 or 0))
    end
  end)
  sim:image { field = "p", every = 0.6 }
  sim:run { to = 3 }
  return sim.user
end

-- The wide box is so large that nothing returns in time, so the difference is the reflection.
local open, wide = listen("open", p.sponge, p.sponge), listen("wide", 1.4, 0)
local echo = 0
for i, value in ipairs(open.history) do echo = math.max(echo, math.abs(value - wide.history[i])) end
mk.report { reflected = echo / wide.outgoing }
