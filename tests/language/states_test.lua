-- States, layers, shapes and the helpers that go with them.
local mk = require "meshkov"
local setups = require "setups"
local t = require "harness"

local GASES = setups.TWO_GASES
local AIR, HELIUM = { gas = "air", rho = 1, p = 1 }, { gas = "he", rho = 0.25, p = 1 }

local function two_gases(initial, grid)
  return setups.simulation { gases = GASES, initial = initial, grid = grid }
end

local function first_cell(initial, names)
  local sim, values = two_gases(initial), {}
  for i, name in ipairs(names) do values[i] = sim:field(name):get(1) end
  return values
end

t.test("a mixture gives each gas's own density", function()
  t.equal(first_cell({ alpha = { air = 0.25, he = 0.75 }, rho = { air = 4, he = 2 }, p = 1 },
    { "partial_air", "partial_he", "alpha_he", "rho", "u" }), { 1, 1.5, 0.75, 2.5, 0 })
end)

t.test("T stands for rho, in pure states and in mixtures by volume or by mass", function()
  t.equal(first_cell({ gas = "he", T = 0.5, p = 2 }, { "rho" }), { 0.5 })
  t.equal(first_cell({ alpha = { air = 0.5, he = 0.5 }, T = 1, p = 8 },
    { "partial_air", "partial_he" }), { 2, 0.5 })
  local by_mass = first_cell({ Y = { air = 0.8, he = 0.2 }, T = 1, p = 8 }, { "alpha_he", "rho" })
  t.near(by_mass[1], 0.5, 1e-15)
  t.near(by_mass[2], 2.5, 1e-15)
end)

t.test("a state may inherit members through a metatable", function()
  t.equal(first_cell(setmetatable({ u = 2 }, { __index = HELIUM }), { "u", "rho" }), { 2, 0.25 })
end)

t.test("bad states are refused with the key and the value", function()
  for _, case in ipairs {
    { { gas = "air", rho = -1, p = 1 }, "rho is -1" },
    { { gas = "air", rho = 1, p = 0 }, "p is 0" },
    { { gas = "air", rho = 1, p = 1, u = 0 / 0 }, "u is NaN" },
    { { gas = "air", rho = "1", p = 1 }, 'rho is "1"' },
    { { gas = "air", rho = 1 }, "p is missing" },
    { { gas = "air", roh = 1, p = 1 }, 'unknown key "roh"; did you mean "rho"' },
    { { gas = "aire", rho = 1, p = 1 }, 'unknown gas "aire"; did you mean "air"' },
    { { rho = 1, p = 1 }, "gas is missing" },
    { { gas = "air", rho = 1, T = 1, p = 1 }, "rho and T" },
    { { alpha = { air = 0.5, he = 0.4 }, T = 1, p = 1 }, "alpha sums to 0.9" },
    { { alpha = { air = 1.5, he = -0.5 }, T = 1, p = 1 }, "alpha.air is 1.5" },
    { { alpha = { air = 0.5, he = 0.5 }, rho = { air = 1 }, p = 1 }, "rho.he is missing" },
    { { alpha = { air = 0.5, he = 0.5 }, rho = 1, p = 1 }, "each gas's own" },
  } do
    t.raises(function() two_gases(case[1]) end, "initial: ", case[2])
    t.raises(function() two_gases(function() return case[1] end) end, case[2], "x = 0.025")
  end
  t.raises(function() setups.simulation { initial = { T = 1, p = 1 } } end, "molar_mass or R")
end)

t.test("a bad state from a function names the function's line and the position", function()
  local place = setups.line(1)
  local function initial(x, y) return { rho = x > 0.5 and y > 0.75 and -2 or 1, p = 1 } end
  t.raises(function() setups.simulation { initial = initial, grid = setups.square(8) } end,
    place, "rho is -2", "x = 0.5625, y = 0.8125", "cell (5, 7)")
end)

t.test("layers paint in order, from shapes, distances and booleans", function()
  local sim = setups.simulation { grid = { x = { 0, 8 }, cells = 8 }, initial = {
    function(x, y, z) return { rho = x + y + z, p = 1 } end,
    { where = mk.box { x = { 2, 7 } }, state = { rho = 10, p = 1 } },
    { where = function(x) return 4 - x end, state = function(x) return { rho = 2 * x, p = 1 } end },
    { where = function(x) return x > 6 end, state = { rho = 30, p = 1 } },
  } }
  t.equal(sim:field("rho"):totable(), { 0.5, 1.5, 10, 10, 9, 11, 30, 30 })
end)

t.test("smoothing follows erf over the geometric mean of the cell sizes", function()
  local sim = two_gases({ AIR,
    { where = mk.halfspace { point = { 0.5, 0 }, normal = "x" }, state = HELIUM, smooth = 2 },
  }, { x = { 0, 1 }, y = { 0, 1 }, cells = { 64, 16 } })
  local function air_fraction(x) return 0.5 * (1 + mk.erf((x - 0.5) / (2 / 32))) end
  local wanted = sim.grid:field(air_fraction)
  t.below((sim:field "alpha_air" - wanted):abs():max(), 1e-15)
  t.below((sim:field "rho" - (wanted + 0.25 * (1 - wanted))):abs():max(), 1e-15)
  t.near(mk.erf(1), 0.8427007929497149, 1e-16)
  t.raises(function()
    two_gases { AIR, { where = function() return true end, state = HELIUM, smooth = 1 } }
  end, "smooth needs a signed distance")
end)

t.test("a shape's bounding box changes no cell", function()
  local shape = mk.ball { center = { 0.3, 0.4 }, radius = 0.1 } + mk.box { x = { 0.8, 0.9 } }
  local function painted(where)
    return two_gases({ AIR, { where = where, state = HELIUM, smooth = 0.7 } }, setups.square(50))
      :field("alpha_he"):totable()
  end
  t.equal(painted(shape), painted(function(x, y) return shape(x, y) end))
end)

t.test("shapes give signed distances", function()
  local box = mk.box { x = { 0, 2 }, y = { 0, 4 } }
  t.equal({ box(1, 1.5), box(5, 8), box(-1, 2, 99) }, { -1, 5, 1 })
  t.equal(mk.box { x = { -math.huge, 1 } }(-9), -10)
  t.equal(mk.ball { center = { 1, 1, 1 }, radius = 1 }(3, 3, 2), 2)
  t.equal(mk.ball { center = { 1, 1 }, radius = 1 }(4, 5, 77), 4)
  t.near(mk.halfspace { point = { 1, 1 }, normal = { 3, 4 } }(4, 5), 5, 1e-15)
  local rod = mk.cylinder { center = { 0, 0, 0 }, axis = "y", radius = 1, length = 4 }
  t.equal({ rod(0, 1.5, 0), rod(0, 0, 3), rod(4, 6, 0) }, { -0.5, 2, 5 })
  local ellipse = mk.ellipsoid { center = { 0, 0 }, radii = { 4, 2 } }
  t.equal({ ellipse(4, 0), ellipse(0, 3), ellipse(3, 0), ellipse(0, 0) }, { 0, 1, -1, -2 })
end)

t.test("shapes combine as operators, methods and functions", function()
  local a, b = mk.box { x = { 0, 2 } }, mk.box { x = { 1, 3 } }
  local function holds(shape)
    local found = ""
    for x = -0.5, 3.5 do found = found .. (shape:contains(x) and "#" or ".") end
    return found
  end
  for wanted, shapes in pairs {
    [".###."] = { a + b, a | b, a:union(b), mk.union(a, b) },
    ["..#.."] = { a * b, a & b, a:intersection(b), a * function(x) return x > 1 end },
    [".#..."] = { a - b, a:difference(b), mk.difference(a, b) },
    ["#..##"] = { -a, ~a, a:complement() },
  } do
    for _, shape in ipairs(shapes) do t.equal(holds(shape), wanted) end
  end
  t.raises(function() return a + 1 end, "1 is neither a shape nor a function")
end)

t.test("sim:set repaints or paints over, and a failure changes nothing", function()
  local sim = setups.simulation { grid = { x = { 0, 8 }, cells = 8 } }
  local right = { where = mk.box { x = { 6, 8 } }, state = { rho = 3, p = 1 } }
  sim:set { rho = 2, p = 1 }
  sim:set { right }
  t.raises(function() sim:set(function(x) return { rho = 5 - x, p = 1 } end) end, "rho is -0.5")
  t.equal(sim:field("rho"):totable(), { 2, 2, 2, 2, 2, 2, 3, 3 })
  t.raises(function() setups.simulation { initial = { right } } end, "must start with a bare state")
  t.raises(function() sim:set { right, { rho = 1, p = 1 } } end, "sim:set[2] must be a layer")
end)

t.test("a state may hold fields", function()
  local sim = two_gases(AIR)
  local x = sim:field "x"
  sim:set { alpha = { air = x, he = 1 - x }, rho = { air = 2, he = 1 }, u = x, p = 1 }
  t.below((sim:field "rho" - (1 + x)):abs():max(), 1e-15)
  t.below((sim:field "u" - x):abs():max(), 1e-15)
end)

t.test("mk.blend mixes primitive variables, as a smoothed layer does", function()
  t.equal(mk.blend(2, 6, 0.25), 3)
  t.equal(mk.blend({ rho = 1, p = 2 }, { rho = 3, u = 4, p = 2 }, 0.5),
    { rho = 2, u = 2, v = 0, w = 0, p = 2 })
  t.equal(first_cell(mk.blend(mk.blend(AIR, HELIUM, 0.5), HELIUM, 0.5),
    { "alpha_he", "partial_he", "partial_air" }), { 0.75, 0.1875, 0.25 })
  t.equal(first_cell(mk.blend(AIR, HELIUM, 1), { "alpha_he", "rho" }), { 1, 0.25 })
  t.raises(function() mk.blend(AIR, HELIUM, 1.5) end, "at most 1")
  t.raises(function() mk.blend(AIR, { gas = "he", rho = 1, p = 1, U = 1 }, 0) end, '"U"')
end)

t.test("mk.random is uniform, and depends only on its arguments", function()
  local grid = mk.grid(setups.square(100))
  local noise = grid:field(mk.random)
  t.truthy(noise:min() >= 0 and noise:max() < 1)
  t.near(noise:mean(), 1 / 2, 0.01)
  t.near(((noise - 0.5) ^ 2):mean(), 1 / 12, 0.003)
  local other = grid:field(function(x, y, z) return mk.random(x, y, z, 1) end)
  t.near(((noise - 0.5) * (other - 0.5)):mean(), 0, 0.003)
  t.equal(noise:get(3, 4), mk.random(grid:center("x", 3), grid:center("y", 4)))
end)
