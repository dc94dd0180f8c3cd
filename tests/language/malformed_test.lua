-- Seeded damage to valid arguments, through every entry point of the case language. A call either
-- works, or fails with a message of our own at the caller's line.
local mk = require "meshkov"
local schema = require "meshkov.util.schema"
local setups = require "setups"
local t = require "harness"

local ROUNDS = 120
local STATE = { gas = "air", rho = 1, u = 0.1, p = 1 }
local MIXTURE = { alpha = { air = 0.5, he = 0.5 }, rho = { air = 1, he = 2 }, p = 1 }
local BALL = mk.ball { center = { 0.5, 0.5 }, radius = 0.2 }
local FIELD = mk.grid(setups.square(8)):field "x"
local LOOP = {}
LOOP.state, LOOP[1] = LOOP, LOOP

local JUNK = { 0, -1, 0.5, 3, 1e300, -1e-320, 0 / 0, math.huge, math.mininteger, "", "x", "air",
  "a\0b", "%s%n", "\255", ("long"):rep(99), true, false, {}, { 1 }, { 1, 2, 3, 4 }, { [2] = 1 },
  { x = 1 }, { {} }, LOOP, function() end, function() return {} end, io.stdin,
  coroutine.create(print), BALL, FIELD, FIELD.grid, mk.wall {} }
local KEYS = { "x", "p", "rho", "name", "steps", "state", "junk", 1, 2, 7, 0.5, true }

local pick = setups.pick

-- A copy with one thing, at any depth, replaced, removed or added.
local function damaged(value)
  if type(value) ~= "table" or getmetatable(value) or math.random() < 0.05 then
    return pick(JUNK)
  end
  local copy, keys, choice = {}, schema.sorted_keys(value), math.random()
  for key, member in pairs(value) do copy[key] = member end
  if #keys == 0 or choice < 0.1 then
    copy[pick(KEYS)] = pick(JUNK)
  else
    local key = pick(keys)
    if choice < 0.2 then copy[key] = nil else copy[key] = damaged(value[key]) end
  end
  return copy
end

local function simulation(changes)
  changes = changes or {}
  changes.grid, changes.gases = setups.square(8), setups.TWO_GASES
  changes.initial = changes.initial or STATE
  return setups.simulation(changes)
end

local function method(name)
  return function(...)
    local sim = simulation()
    sim[name](sim, ...)
    sim:run { steps = 1 }
  end
end

local function returned_by(key)
  return function(value) simulation { [key] = function() return value end }:run { steps = 1 } end
end

local function field_method(name)
  return function(...) FIELD[name](FIELD, ...) end
end

local LAYERS = { STATE, { where = BALL, state = MIXTURE, smooth = 1 } }
local ENTRY_POINTS = {
  simulation = { function(spec) mk.simulation(spec):run { steps = 1 } end, {
    grid = setups.square(8), initial = LAYERS, cfl = 0.3, name = "a", gravity = { 0, -1 },
    gases = { { name = "air", gamma = 1.4, mu = 1e-3, R = 1, prandtl = 0.7,
      viscosity = { law = "sutherland", T0 = 1, S = 0.4 } },
      { name = "he", gamma = 1.6, molar_mass = 1, p_inf = 0, conductivity = 0 } },
    boundary = { x = "periodic", y = { STATE, "wall" } }, tile = { 8, 8 }, threads = 1,
    sponge = { y = { 0, 0.2 }, strength = 1, state = STATE }, skip_quiet = true,
    scheme = { name = "hy-thinc", base = "wenoz", beta = 1.8, threshold = 0.3, fallback = true,
      waves = { shear = "central" }, reference = { rho = 1, p = 1 } } } },
  refine = { function(refine) simulation { refine = refine }:run { steps = 1 } end, {
    levels = 1, on = { "shocks", function() return FIELD end }, block = { 8, 8 }, within = BALL,
    where = { { shape = BALL, level = 1 } } } },
  ["returned flags"] = { function(flags)
    simulation { refine = { levels = 1, on = { function() return flags end } } }
  end, FIELD },
  ["grid:refined"] = { function(level) FIELD.grid:refined(level) end, 2 },
  grid = { mk.grid, { x = { 0, 1 }, y = { 0, 1 }, cells = { 8, 8 }, geometry = "axisymmetric" } },
  box = { mk.box, { x = { 0, 1 }, y = { 0, 1 } } },
  ball = { mk.ball, { center = { 0, 0 }, radius = 1 } },
  ellipsoid = { mk.ellipsoid, { center = { 0, 0 }, radii = { 1, 2 } } },
  cylinder = { mk.cylinder, { center = { 0, 0, 0 }, axis = { 1, 1, 0 }, radius = 1, length = 2 } },
  halfspace = { mk.halfspace, { point = { 0, 0 }, normal = { 1, 0 } } },
  difference = { function(a, b) mk.difference(a, b)(0, 0) end, BALL, BALL },
  wall = { mk.wall, { velocity = { 1, 0 }, T = 1, slip = false } },
  blend = { mk.blend, STATE, MIXTURE, 0.5 },
  erf = { mk.erf, 1 },
  random = { mk.random, 1, 2, 3, 4 },
  load = { function(path) mk.load(path == true and simulation():output {} or path) end, true },
  plot = { mk.plot, { name = "p", title = "t", logy = true, xrange = { 0, 3 }, width = 200,
    height = 200, { x = { 1, 2 }, y = { 1, 2 }, label = "l", style = "line" } } },
  run = { function(target) simulation { source = error }:run(target) end, { to = 0, steps = 0 } },
  set = { method "set", LAYERS },
  ["set from fields"] = { method "set", { gas = "air", rho = FIELD, p = 1 } },
  field = { method "field", "rho" },
  probe = { method "probe", 0.5, 0.5 },
  on = { method "on", { at = { 0, 1 } }, type },
  output = { method "output", { steps = 2, fields = { "p", q = "rho" }, precision = "single",
    level = 0 } },
  image = { method "image", { every = 1, field = "p", range = { 0, 2 }, width = 200, log = false,
    window = { x = { 0, 1 } }, colormap = "viridis", title = "t", levels = true } },
  series = { method "series", { steps = 1, name = "s", columns = function() return {} end } },
  columns = { function(row) simulation():series { columns = function() return row end } end,
    { a = 1, b = "two" } },
  points = { method "probes", { fields = { "p" }, points = { a = { 0.5, 0.5 } } } },
  line = { method "probes", { line = { from = { 0, 0 }, to = { 1, 1 }, count = 3 } } },
  checkpoint = { method "checkpoint", { wall = 10 } },
  ["returned state"] = { returned_by "initial", MIXTURE },
  ["returned condition"] = { returned_by "boundary", { Y = { air = 0.5, he = 0.5 }, T = 1,
    p = 1 } },
  ["returned rates"] = { returned_by "source", { mass = { he = 1 }, momentum = { 1 },
    energy = 1 } },
  ["returned gravity"] = { returned_by "gravity", { 0, 1 } },
  ["field:get"] = { field_method "get", 1, 1 },
  ["field:at"] = { field_method "at", 0.5, 0.5 },
  ["field:diff"] = { field_method "diff", "x" },
  ["field:profile"] = { field_method "profile", "x" },
  ["field:max"] = { field_method "max", 1 },
  ["field:map"] = { field_method "map", math.max, FIELD },
  ["field:along"] = { field_method "along", { from = { 0, 0 }, to = { 1, 1 } } },
  ["field:resample"] = { field_method "resample", setups.square(4) },
}

local function attempt(call, arguments)
  return t.session({}, function()
    return pcall(function() call(table.unpack(arguments)) end)
  end)
end

for _, name in ipairs(schema.sorted_keys(ENTRY_POINTS)) do
  t.test("malformed arguments to " .. name, function()
    local call, valid = ENTRY_POINTS[name][1], { table.unpack(ENTRY_POINTS[name], 2) }
    assert(attempt(call, valid))
    local refused = 0
    for _ = 1, name == "simulation" and 8 * ROUNDS or ROUNDS do
      local arguments, place = { table.unpack(valid) }, math.random(#valid)
      arguments[place] = damaged(valid[place])
      local ok, message = attempt(call, arguments)
      if not ok then
        refused = refused + 1
        t.truthy(message:find "^[^\n]*%.lua:%d+: ", message)
        for _, slip in ipairs { "[meshkov", "attempt to", "bad argument" } do
          t.lacks(message, slip)
        end
      end
    end
    t.above(refused, ROUNDS / 4)
  end)
end
