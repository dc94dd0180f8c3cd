-- Boundary, source and gravity functions, and what happens when any callback fails.
local mk = require "meshkov"
local setups = require "setups"
local t = require "harness"

local function swirl(x, y)
  local helium = 0.5 + 0.4 * math.sin(7 * x + 3 * y)
  return { alpha = { air = 1 - helium, he = helium }, rho = { air = 1, he = 0.3 },
    u = 0.2 * y, v = -0.3 * x, p = 1 + 0.2 * x }
end

local function swirl_after(boundary)
  local sim = setups.simulation { grid = setups.square(12), gases = setups.TWO_GASES, mu = 1e-3,
    initial = swirl, boundary = boundary }
  sim:run { steps = 6 }
  return sim:field "rho" + sim:field "v"
end

t.test("a boundary function that returns a condition gives the same bits as that condition",
  function()
    for _, condition in ipairs { "wall", "noslip", "outflow", "fixed", swirl(0, 0),
      mk.wall { slip = true } } do
      t.equal(swirl_after(function() return condition end):totable(),
        swirl_after(condition):totable())
    end
  end)

t.test("`inside` is a state that can be returned, copied or changed", function()
  local outflow = swirl_after "outflow"
  for _, pass_on in ipairs {
    function(inside) return inside end,
    function(s) return { alpha = s.alpha, rho = s.rho, u = s.u, v = s.v, p = s.p } end,
    function(inside)
      local copy = {}
      for key, value in pairs(inside) do copy[key] = value end
      return copy
    end,
    function(inside)
      inside.T, inside.rho = inside.T, nil
      inside.rho, inside.T = inside.p / inside.T / (2 * inside.Y.air + 8 * inside.Y.he), nil
      return inside
    end,
  } do
    local result = swirl_after(function(_, _, _, _, inside) return pass_on(inside) end)
    t.below((result - outflow):abs():max(), 1e-13)
  end
end)

t.test("a boundary function sees ghost centres, each stage's time and the nearest state", function()
  local times, places, seen = {}, {}, nil
  local function inflow(x, y, z, time, inside)
    times[time], places[x] = true, y + z
    seen = seen or { inside.gas, inside.rho, inside.u, inside.p, inside.c }
    return "outflow"
  end
  setups.simulation { grid = { x = { 0, 8 }, cells = 8 }, dt = 0.25,
    gases = { { name = "air", gamma = 2 } }, boundary = { x = { inflow, "wall" } },
    initial = function(x) return { rho = x, u = 0.5, p = 0.25 } end }:run { steps = 1 }
  t.equal(times, { [0] = true, [0.125] = true, [0.25] = true })
  t.equal(places, { [-0.5] = 0, [-1.5] = 0, [-2.5] = 0, [-3.5] = 0 })
  t.equal(seen, { "air", 0.5, 0.5, 0.25, 1 })
end)

t.test("a moving wall drags the gas to Couette's profile", function()
  local sim = setups.simulation { grid = { x = { 0, 4 }, y = { 0, 1 }, cells = { 8, 8 } }, mu = 0.5,
    boundary = { x = "periodic", y = { "noslip", mk.wall { velocity = { 0.01, 0 } } } } }
  sim:run { to = 3 }
  t.below((sim:field "u" - 0.01 * sim:field "y"):abs():max(), 1e-6)
  t.raises(function() mk.wall { velocty = { 1 } } end, 'did you mean "velocity"')
end)

t.test("sources add mass, momentum and energy at their rates", function()
  local sim = setups.simulation { gases = setups.TWO_GASES, boundary = "periodic",
    initial = { alpha = { air = 0.5, he = 0.5 }, rho = { air = 2, he = 2 }, p = 1 },
    source = function(_, _, _, time, state)
      return { mass = { he = 3 * time ^ 2 }, momentum = { state.rho - time ^ 3 }, energy = 4 }
    end }
  local energy = sim:field("energy"):mean()
  sim:run { to = 0.5 }
  t.near(sim:field("partial_he"):mean(), 1.125, 1e-13)
  t.near((sim:field "rho" * sim:field "u"):mean(), 1, 1e-5)
  t.near(sim:field("energy"):mean() - energy, 2, 1e-13)
end)

t.test("gravity is a vector or a function of time", function()
  for speed, gravity in pairs { [-1] = { -2 }, [0.25] = function(time) return { 2 * time } end } do
    local sim = setups.simulation { boundary = "periodic", gravity = gravity }
    sim:run { to = 0.5 }
    t.near(sim:field("u"):mean(), speed, 1e-13)
  end
end)

t.test("a sponge pulls its side towards a state", function()
  local sim = setups.simulation { dt = 1e-3, boundary = "wall",
    sponge = { x = { 0, 0.25 }, strength = 100, state = { rho = 2, p = 1 } } }
  sim:run { to = 0.1 }
  t.near(sim:field("rho"):get(20), 2, 0.01)
  t.near(sim:field("rho"):get(5), 1, 1e-6)
end)

-- Makes a simulation whose callback of this kind calls `fail` once the time passes 0.01.
local function failing(kind, fail)
  local armed = true
  local function or_fail(time, result)
    if armed and time > 0.01 then return fail() end
    return result
  end
  local sim = setups.simulation { dt = 0.004,
    initial = function(x) return { rho = 1 + x, p = 1 + x } end,
    [kind] = ({
      boundary = function(_, _, _, time) return (or_fail(time, "wall")) end,
      source = function(_, _, _, time) return (or_fail(time, { energy = 1 })) end,
      gravity = function(time) return (or_fail(time, { 1 })) end,
    })[kind] }
  return sim, function() armed = false end
end

t.test("an error in a callback names its line and time, and the run can go on", function()
  for _, kind in ipairs { "boundary", "source", "gravity" } do
    local place = setups.line(1)
    local sim, mend = failing(kind, function() error {} end)
    t.raises(function() sim:run { to = 0.02 } end, place, kind .. " function", "t = 0.012",
      kind == "gravity" and "" or ", x = ", "last_good.h5")
    t.equal(mk.load(t.out() .. "/last_good.h5").p:totable(), sim:field("p"):totable())
    mend()
    sim:run { to = 0.02 }
    local unbroken, never_fail = failing(kind, error)
    never_fail()
    unbroken:run { to = 0.02 }
    t.equal(sim:field("p"):totable(), unbroken:field("p"):totable())
  end
end)

t.test("what callbacks return is checked", function()
  for _, case in ipairs {
    { "boundary", { rho = 1, p = 0 / 0 }, "p is NaN" },
    { "boundary", { rho = 1, p = 1, uu = 0 }, 'unknown key "uu"' },
    { "boundary", "periodic", "whole axis" },
    { "boundary", "wal", 'did you mean "wall"' },
    { "boundary", nil, "nil is not a condition" },
    { "source", { enrgy = 1 }, 'did you mean "energy"' },
    { "source", { mass = { ar = 1 } }, 'unknown gas "ar"' },
    { "source", { momentum = { 1 / 0 } }, "momentum is { inf }" },
    { "gravity", { 1, 2, 3, 4 }, "1 to 3 finite numbers" },
  } do
    local sim = failing(case[1], function() return case[2] end)
    t.raises(function() sim:run { to = 1 } end, "callbacks_test.lua:", case[3])
  end
end)

t.test("a simulation refuses to be used from its own callbacks", function()
  for _, misuse in ipairs {
    function(sim) sim:run { steps = 1 } end,
    function(sim) sim:field "rho" end,
    function(sim) sim:set { rho = 1, p = 1 } end,
    function(sim) sim:output {} end,
    function(sim) sim:close() end,
  } do
    t.session({}, function()
      local sim, mend
      sim, mend = failing("source", function() misuse(sim) end)
      t.raises(function() sim:run { to = 0.02 } end, "from inside")
      t.raises(function() sim:set(function() misuse(sim) end) end, "from inside")
      mend()
      sim:run { to = 0.02 }
      t.equal(sim.step, 5)
    end)
  end
end)

t.test("callbacks survive coroutines, yields, collections and runaway recursion", function()
  local function recurse() return 1 + recurse() end
  for _, case in ipairs { { coroutine.yield, "yield" }, { recurse, "stack overflow" } } do
    local sim, mend = failing("boundary", function()
      collectgarbage()
      return case[1]()
    end)
    t.raises(coroutine.wrap(function() sim:run { to = 0.02 } end), case[2])
    mend()
    coroutine.wrap(function() sim:run { to = 0.02 } end)()
    t.equal(sim.time, 0.02)
  end
end)
