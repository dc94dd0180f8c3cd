-- Fields as Lua objects, and the memory that they and simulations hold.
local mk = require "meshkov"
local setups = require "setups"
local t = require "harness"

local grid = mk.grid { x = { 0, 4 }, y = { 0, 1 }, cells = { 4, 2 } }
local x, y = grid:field "x", grid:field "y"

t.test("operators take fields and numbers on either side", function()
  t.equal((x + 4 * y):totable(), { 1.5, 2.5, 3.5, 4.5, 3.5, 4.5, 5.5, 6.5 })
  for wanted, field in pairs { [-0.5] = 1 - x, [0.75] = x / 2, [2] = 3 / x, [2.25] = x ^ 2,
    [8] = 4 ^ x, [-1.5] = -x, [1.5] = (-x):abs(), [3] = (6 * x):sqrt(), [1.25] = x:min(1.25),
    [7] = x:max(y + 6.75), [1] = x:gt(y), [0] = x:le(1), [2.5] = (x + 1):log():exp() } do
    t.near(field:get(2, 1), wanted, 1e-15)
  end
  t.raises(function() return x + "1" end, setups.line(0), 'not with "1"')
  t.raises(function() return x + mk.grid(setups.square(4)):field(1) end, "grid")
end)

t.test("reductions, derivatives, profiles and samples", function()
  local f = x * y
  t.equal({ f:min(), f:max(), f:sum(), f:mean(), f:integral(), #f }, { 0.125, 2.625, 8, 1, 4, 8 })
  t.equal(f:diff("x"):totable(), y:totable())
  local profile = f:profile "y"
  t.equal({ profile:totable(), profile.grid.x, profile[2], profile[3] },
    { { 0.5, 1.5 }, { 0, 1 }, 1.5 })
  t.equal({ f:at(1, 0.5), f:get(4, 2, 1) }, { 0.5, 2.625 })
  t.equal({ f:along { from = { 1, 0.5 }, to = { 3, 0.5 }, count = 3 } },
    { { 0.5, 1, 1.5 }, { { 1, 0.5 }, { 2, 0.5 }, { 3, 0.5 } } })
  t.equal(x:resample { x = { 0, 4 }, y = { 0, 1 }, cells = { 2, 1 } }:totable(), { 1, 3 })
  t.raises(function() f:get(5, 1) end, "i is 5", "1 to 4")
  t.raises(function() f:get(1) end, "j is nil")
  t.raises(function() f:at(9, 0) end, "9")
  t.raises(function() f:profile "z" end, "no z axis")
  t.raises(function() f:integrl() end, 'did you mean "integral"')
  t.raises(function() f.max() end, "with a colon")
end)

t.test(":map takes several fields, and checks what comes back", function()
  t.equal(x:map(function(a, b) return a - b end, y):totable(), (x - y):totable())
  t.equal(x:map(function(a) return a > 2 end):sum(), 4)
  t.raises(function() x:map(function() end) end, setups.line(0), "returned nil")
  t.raises(function() x:map(function() error "no" end) end, setups.line(0) .. " no")
end)

t.test("a field is a copy that later steps leave alone", function()
  local sim = setups.simulation { initial = function(at) return { rho = 1, p = 1 + at } end }
  local p = sim:field "p"
  local before = p:totable()
  sim:run { steps = 5 }
  t.equal(p:totable(), before)
  t.above((sim:field "p" - p):abs():max(), 0)
  t.near(sim:probe(0.51).p, sim:field("p"):get(11), 1e-15)
end)

-- The peak memory of a process that calls a function of `rounds`, given as text.
local function peak_after(rounds, body)
  if t.sanitized then t.skip "the sanitizer holds on to freed memory" end
  local script = t.script([[
    local mk = require "meshkov"
    local rounds = mk.params { rounds = 1 }.rounds
    local function simulation(cells)
      return mk.simulation { grid = { x = { 0, 1 }, cells = cells }, gases = { { gamma = 1.4 } },
        initial = { rho = 1, p = 1 }, boundary = "wall" }
    end
  ]] .. body .. [[ print(require("meshkov.host").peak_memory()) ]])
  return tonumber(t.succeeds { script, "rounds=" .. rounds, "--quiet" }.stdout)
end

-- Left to itself, the collector would let either of these grow by hundreds of megabytes.
for name, case in pairs {
  ["a hook that makes fields for 10,000 steps"] = { 10000, [[
    local sim, large = simulation(50), mk.grid { x = { 0, 1 }, cells = 1e4 }:field "x"
    sim:on({ steps = 1 }, function(s) return s:field "p" * 2, large * large + 1 end)
    sim:run { steps = rounds } ]] },
  ["a script that makes 1,000 simulations"] = { 1000, [[
    for _ = 1, rounds do
      local sim = simulation(2000)
      sim:on({ steps = 1 }, function() return sim end)
      sim:run { steps = 1 }
    end ]] },
} do
  t.test(name .. " holds steady memory", function()
    t.below(peak_after(case[1], case[2]) - peak_after(case[1] // 10, case[2]), 1e7)
  end)
end
