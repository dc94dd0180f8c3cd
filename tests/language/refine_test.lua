-- The `refine` of a simulation: where it refines, and how the state is painted on the levels.
local mk = require "meshkov"
local setups = require "setups"
local t = require "harness"

local AIR, HELIUM = { gas = "air", rho = 1, p = 1 }, { gas = "he", rho = 0.2, p = 1 }
local N, LEVELS = 32, 2
local FINE = N << LEVELS

local function ball(radius, x, y) return mk.ball { center = { x, y }, radius = radius } end

local function simulation(refine, initial, cells)
  if type(refine) == "table" then refine.levels, refine.block = refine.levels or LEVELS, 8 end
  local sim = setups.simulation { grid = setups.square(cells or N), gases = setups.TWO_GASES,
    initial = initial or AIR, refine = refine, boundary = "fixed" }
  return sim
end

local function bubble(smooth)
  return { AIR, { where = ball(0.15, 0.4, 0.5), state = HELIUM, smooth = smooth } }
end

local function area_of_level(sim, level) return sim:field("level"):ge(level):integral() end

-- The largest difference from a uniform simulation, over the cells of the finest level.
local function difference_on_finest(sim, uniform, name)
  local is_finest = sim:field("level"):eq(LEVELS)
  t.above(is_finest:mean(), 0)
  return ((sim:field(name) - uniform:field(name)):abs() * is_finest):max()
end

t.test("refine = 0 is uniform, and stats count cells and their updates", function()
  local uniform = simulation({ levels = 0, on = { error } }, bubble())
  uniform:run { steps = 3 }
  t.equal({ uniform:stats().cells, uniform:stats().cell_updates }, { N * N, 3 * N * N })
  local half = simulation { levels = 1, where = { { shape = mk.box { x = { 0, 0.5 } } } } }
  half:run { steps = 3 }
  t.equal({ half.step, half.grid.count, half:stats().cells }, { 3, N * N, 2.5 * N * N })
  t.equal(half:stats().cell_updates, 3 * (N * N + 2 * 2 * N * N))
end)

t.test("`on` chooses what is refined, and `within` where", function()
  t.above(area_of_level(simulation(LEVELS, bubble()), LEVELS), 0)
  for _, on in ipairs { {}, { "shocks" } } do
    t.equal(area_of_level(simulation({ on = on }, bubble()), 1), 0)
  end
  local sim = simulation({ within = mk.box { y = { 0.5, 1 } } }, bubble())
  local finest = sim:field("level"):eq(LEVELS)
  t.above(finest:integral(), 0)
  t.equal((finest * sim:field("y"):lt(0.5)):max(), 0)
end)

t.test("`where` refines the blocks that a shape reaches into, however small it is", function()
  local block, x, y = 8 / FINE, 0.3071, 0.6543
  local function distance(a, b) return math.sqrt((a - x) ^ 2 + (b - y) ^ 2) - 1e-5 end
  local left, right = mk.box { x = { 0, 0.25 } }, mk.box { x = { 0.75, 1 } }
  for i, row in ipairs {
    { ball(1e-5, x, y), block ^ 2 },
    { ball(1e-5, x, y) + ball(1e-5, 0.9, 0.1), 2 * block ^ 2 },
    { mk.ellipsoid { center = { x, y }, radii = { 1e-4, 1e-5 } }, block ^ 2 },
    { mk.ellipsoid { center = { x, y }, radii = { 1e-5, 1e-7 } } - left, block ^ 2 },
    { mk.cylinder { center = { x, y }, radius = 1e-5, axis = "x" }, block },
    { distance, block ^ 2 },
    { mk.shape(distance) + left, 0.25 + block ^ 2 },
    { function(a, b) return distance(a, b) < 0.6 / FINE end, block ^ 2 },
    { left + right, 0.5 },
    { -left, 0.75 },
    { mk.halfspace { point = { 0.5 }, normal = "x" }, 0.5 },
  } do
    local sim = simulation { on = {}, where = { { shape = row[1] } } }
    t.near(area_of_level(sim, LEVELS), row[2], 1e-12, i)
  end
  local sim = simulation { where = { { shape = left, level = 1 }, { shape = right, level = 9 } } }
  t.equal({ sim:field("level"):at(0.1, 0.5), sim:field("level"):at(0.9, 0.5) }, { 1, LEVELS })
end)

t.test("a function refines where its field is positive, from the start and as it moves", function()
  local sim = simulation { on = { function(s)
    return 0.02 - (s:field "x" - (s.user.place or 0.2)):abs()
  end } }
  t.equal({ sim:field("level"):at(0.2, 0.5), sim:field("level"):at(0.8, 0.5) }, { LEVELS, 0 })
  sim.user.place = 0.8
  sim:run { steps = 8 }
  t.equal({ sim:field("level"):at(0.2, 0.5), sim:field("level"):at(0.8, 0.5) }, { 0, LEVELS })
end)

t.test("a criterion's field may be on any grid, and one positive cell is enough", function()
  for _, grid in ipairs { setups.square(FINE), setups.square(3 * FINE), setups.square(50),
    { x = { 0, 1 }, cells = 500 } } do
    grid = mk.grid(grid)
    local flags = grid:field(function(x) return x > 0.7 and x <= 0.7 + grid.dx and 1 or -100 end)
    local level = simulation { on = { function() return flags end } }:field "level"
    t.equal({ level:at(0.7 + grid.dx / 2, 0.5), level:at(0.2, 0.5) }, { LEVELS, 0 }, grid)
  end
end)

t.test("faults in criteria and shapes name their lines", function()
  local function fails(refine, ...)
    t.raises(function() simulation(refine):run { steps = 9 } end, ...)
  end
  fails({ on = { function(s) return s.step < 2 and s.grid:field(0) or error "boom" end } },
    setups.line(-1) .. " boom", "criteria of refine", "last good state")
  fails({ on = { function() end } }, setups.line(0), "nil is not a field")
  fails({ on = { function(s) return s:field "u" / 0 end } }, setups.line(0), "NaN")
  fails({ on = { function(s) s:set(AIR) end } }, setups.line(0), "sim:set cannot be called")
  fails({ on = { function(s) s:close() end } }, setups.line(0), "sim:close cannot be called")
  fails({ within = function() return "in" end }, setups.line(0), "neither a signed distance")
  fails({ on = { "shock" } }, "refine.on[1]", 'did you mean "shocks"')
  fails({ where = ball(1, 0, 0) }, "refine.where must be a list")
  fails(1.5, "refine must be a whole number")
end)

t.test("an error in a function of position names the cell of its level", function()
  t.raises(function()
    simulation({ where = { { shape = ball(9, 0, 0) } } }, function(x, y)
      return (x > 1 / FINE or y > 0.6 / FINE) and AIR or error "boom"
    end)
  end, "boom", "cell (1, 1) of level 2")
end)

t.test("layers are painted as on the uniform fine grid, by initial and by sim:set", function()
  for _, smooth in ipairs { 0, 1.5 } do
    local refined, uniform = simulation({}, bubble(smooth)), simulation(0, bubble(smooth), FINE)
    local drop = { where = ball(0.05, 0.85, 0.2), state = HELIUM, smooth = smooth }
    for _, sim in ipairs { refined, uniform } do sim:set { drop } end
    t.equal(difference_on_finest(refined, uniform, "rho"), 0)
    t.close(refined:field("alpha_he"):integral(), uniform:field("alpha_he"):integral(), 1e-9)
  end
end)

t.test("a bubble or a hole that falls between the base grid's centres is not lost", function()
  local speck = ball(0.008, 0.5, 0.5)
  for i, where in ipairs { speck, ball(0.3, 0.5, 0.5) - speck,
    function(x, y) return speck(x, y) end } do
    local layers = { AIR, { where = where, state = HELIUM } }
    local wanted = simulation(0, layers, FINE):field("alpha_he"):integral()
    t.above(wanted, 0)
    t.close(simulation({}, layers):field("alpha_he"):integral(), wanted, 1e-12, i)
  end
end)

t.test("far fields of new patches come from initial, not from a later sim:set", function()
  local sim = setups.simulation { grid = { x = { 0, 1 }, cells = 64 }, boundary = "fixed",
    initial = { rho = 1, u = 3, p = 1 },
    refine = { levels = 2, on = { function(s) return s.grid:field(s.step - 2) end } } }
  sim:set { rho = 2, u = 3, p = 1 }
  collectgarbage()
  sim:run { to = 0.2 }
  t.equal(sim:field("level"):min(), 2)
  t.near(sim:probe(0.01).rho, 1, 1e-9)
end)

t.test("math.random in a state goes by position, and leaves the script's sequence alone", function()
  local function noise() return { gas = "air", rho = 1 + math.random(), p = 1 } end
  local function made(on)
    math.randomseed(7)
    local sim = simulation({ on = on, where = { { shape = ball(0.1, 0, 0) } } }, noise)
    local rho = sim:probe(0.01, 0.01).rho
    t.near(sim:field("rho"):mean(), 1.5, 0.03)
    t.near(((sim:field "rho" - 1.5) ^ 2):mean(), 1 / 12, 0.01)
    sim:run { steps = 3 }
    return { rho, math.random() }, sim
  end
  local few, sim = made {}
  t.equal(made { function(s) return s.grid:field(s.step) end }, few)
  sim:set(noise)
  local second = sim:probe(0.01, 0.01).rho
  sim:set(noise)
  t.truthy(second ~= few[1] and second ~= sim:probe(0.01, 0.01).rho, "each painting draws anew")
end)

t.test("a fine state gives its own values to the finest level, and means to the others", function()
  local fine = simulation(0, { AIR, { where = ball(0.1, 0.4, 0.5), smooth = 1,
    state = { gas = "he", rho = 0.2, u = 0.3, p = 1.5 } } }, FINE)
  fine:run { steps = 4 }
  local fields = { alpha = { air = fine:field "alpha_air", he = fine:field "alpha_he" },
    rho = { air = 1, he = 2 }, u = fine:field "u", p = fine:field "p" }
  for _, source in ipairs { fine, mk.load(fine:output {}), fields } do
    local refined, copy = simulation({}, source), simulation(0, source, FINE)
    for _, name in ipairs { "rho", "u", "p", "alpha_he" } do
      t.equal(difference_on_finest(refined, copy, name), 0, name)
    end
    local unrefined = simulation({ on = {} }, source)
    t.close(unrefined:field("rho"):integral(), copy:field("rho"):integral(), 1e-12)
  end
end)

t.test("a refined state starts uniform and refined simulations of any spacing", function()
  local source = simulation({}, bubble(1))
  local volume = source:field("alpha_he"):integral()
  for _, donor in ipairs { source, mk.load(source:output {}) } do
    t.equal(difference_on_finest(source, simulation(0, donor, FINE), "rho"), 0)
    for _, row in ipairs { { 0, N }, { 0, N // 2 }, { 0, 2 * N }, { 1, N }, { 2, N }, { 3, N } } do
      local made = simulation(row[1], donor, row[2])
      t.close(made:field("alpha_he"):integral(), volume, 1e-9, table.concat(row, ", "))
    end
  end
end)

t.test("an axisymmetric flow is revolved onto a refined 3D grid", function()
  local rings = setups.simulation { boundary = "wall",
    grid = { x = { 0, 1 }, y = { 0, 2 }, cells = { 8, 16 }, geometry = "axisymmetric" },
    initial = function(_, r) return { rho = 1 + r, v = 0.1 * r, p = 1 } end }
  local sim = setups.simulation { initial = rings,
    grid = { x = { 0, 1 }, y = { 0.2, 1.2 }, z = { -1, 0 }, cells = { 8, 8, 8 } },
    refine = { levels = 1, block = 8, where = { { shape = mk.box { y = { 0, 0.5 } } } } } }
  local y, z = sim:field "y", sim:field "z"
  local is_fine = sim:field("level"):eq(1)
  t.below(((sim:field "rho" - 1 - (y * y + z * z):sqrt()):abs() * is_fine):max(), 1e-12)
  t.below(((sim:field "w" - 0.1 * z):abs() * is_fine):max(), 1e-12)
end)
