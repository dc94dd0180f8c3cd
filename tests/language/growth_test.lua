-- Ten times the hooks or runs cost about ten times the work, counted in Lua's instructions.
local setups = require "setups"
local t = require "harness"

local function work(body, count)
  local hundreds = 0
  debug.sethook(function() hundreds = hundreds + 1 end, "", 100)
  local _ <close> = setmetatable({}, { __close = function() debug.sethook() end })
  body(count, t.folder())
  return hundreds
end

-- The margin over 10 is for the logarithm in the agenda's queues.
local function is_linear(name, count, body)
  t.test(name .. " take linear work", function()
    t.below(work(body, 10 * count) / work(body, count), 13)
  end)
end

local function tiny()
  return setups.simulation { grid = { x = { 0, 1 }, cells = 4 }, dt = 0.01, threads = 1 }
end

local function count_call(sim)
  sim.user.calls = (sim.user.calls or 0) + 1
end

is_linear("hooks at times of their own", 100, function(count)
  local sim = tiny()
  for i = count, 1, -1 do sim:on({ at = { i / 100 } }, count_call) end
  sim:run { to = count / 100 }
  t.equal(sim.user.calls, count)
end)

is_linear("rare hooks over many runs", 100, function(count)
  local sim = tiny()
  for i = 1, count do
    sim:on(i % 2 == 0 and { steps = 1e6 } or { every = 1e4 }, count_call)
    sim:run { steps = 1 }
  end
  t.equal(sim.user.calls, count)
end)

is_linear("hooks that each add the next", 100, function(count)
  local sim = tiny()
  local function chain(s)
    count_call(s)
    s:on({ at = { s.time + 0.01 } }, chain)
  end
  sim:on({ at = { 0.01 } }, chain)
  sim:run { steps = count }
  t.equal(sim.user.calls, count)
end)

is_linear("one-step runs with checkpoints, resumed once,", 400, function(count, out)
  for _, resume in ipairs { false, true } do
    t.session({ out = out, resume = resume }, function()
      local sim = tiny()
      sim:on({ steps = 1 }, count_call)
      sim:checkpoint { steps = 40 }
      for _ = 1, count do sim:run { steps = 1 } end
      t.equal(sim.user.calls, count + 1)
    end)
  end
end)
