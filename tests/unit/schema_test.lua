-- The checkers of users' tables, and the text formats that results are stored in.
local json = require "meshkov.util.json"
local schema = require "meshkov.util.schema"
local t = require "harness"
local text = require "meshkov.util.text"

t.test("errors are at the user's line, and name the key and the value", function()
  local line = debug.getinfo(1, "l").currentline + 1
  local message = t.raises(function() schema.positive(-2, "rho") end)
  t.contains(message, ("schema_test.lua:%d: rho must be positive, not -2"):format(line))
end)

t.test("a warning is given once for each place and message, in a run and in a check", function()
  local script = t.script [[
    local schema = require "meshkov.util.schema"
    local place = schema.where()
    for i = 1, 4 do schema.warn("%d is odd", i | 1) end
    schema.warn_at(place, "100%")]]
  for _, command in ipairs { "run", "check" } do
    t.equal(t.succeeds { command, script, "--quiet" }.stderr, (("warning: @:3: 1 is odd\n"
      .. "warning: @:3: 3 is odd\nwarning: @:3: 5 is odd\nwarning: @:2: 100%\n"):gsub("@", script)))
  end
end)

t.test("the nearest name is offered only if it is near", function()
  local names = { "boundary", "gases", "grid", "cfl", "dt", "mu" }
  for slip, name in pairs { boundry = "boundary", boundaries = "boundary", gas = "gases",
    gird = "grid", CFL = "cfl" } do
    t.equal(schema.nearest(slip, names), name)
  end
  t.equal(schema.nearest("viscosity", names), nil)
  t.raises(function() schema.keys({ viscosity = 1 }, "it", names) end, "choose from boundary")
end)

t.test("counts, numbers, choices and lists", function()
  t.equal(math.type(schema.count(1e3, "n")), "integer")
  for _, bad in ipairs { 0, 1.5, 1e300, math.huge, 0 / 0, "3", {} } do
    t.raises(function() schema.count(bad, "n") end, "n must be")
  end
  t.raises(function() schema.number(0 / 0, "x", { infinite = true }) end, "NaN")
  t.raises(function() schema.number(-math.huge, "x") end, "finite")
  t.raises(function() schema.number(nil, "x") end, "x is required")
  t.equal(schema.choice("WALL", "side", { wall = 1, outflow = 2 }), "wall")
  t.raises(function() schema.list({ 1, nil, 3 }, "v") end, "v[2] is nil")
  t.raises(function() schema.list({ 1, a = 3 }, "v") end, '"a"')
  t.raises(function() schema.interval({ 1, 1 }, "x") end, "lo < hi")
  for _, bad in ipairs { "", "..", "a/b", "a\0b", ".hidden" } do
    t.raises(function() schema.file_name(bad, "name") end, "name must be a file name")
  end
end)

local function random_double()
  local value = ("d"):unpack(("j"):pack(math.random(0)))
  return value == value and value or 0.0
end

local function random_text()
  local points = {}
  for i = 1, math.random(0, 6) do points[i] = math.random(0, math.random(2) == 1 and 127 or 5e4) end
  return utf8.char(table.unpack(points))
end

t.test("JSON gives back every number, text and subtype", function()
  for _ = 1, 500 do
    local value = { [random_text()] = { random_double(), math.random(0), random_text(), false } }
    t.equal(json.decode(json.encode(value)), value)
  end
  local back = json.decode(json.encode { 2.0, 2, -math.huge })
  t.equal({ math.type(back[1]), math.type(back[2]), back[3] }, { "float", "integer", -math.huge })
  t.equal(json.decode '"\\ud83d\\ude00\\n"', "\u{1F600}\n")
end)

t.test("JSON that is cut short is refused", function()
  local whole = json.encode { a = { 1, "b\n" }, c = { d = true } }
  for length = 0, #whole - 1 do t.equal(json.decode(whole:sub(1, length)), nil) end
end)

t.test("CSV cells stay text", function()
  t.equal(text.csv_row { -1, "-2", "=A1", "@x", 'a"b', "c,d", "e\nf", false },
    [[-1,-2,'=A1,'@x,"a""b","c,d","e]] .. '\nf",false\n')
end)
