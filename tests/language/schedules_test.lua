-- sim:run, hooks and their schedules.
local host = require "meshkov.host"
local setups = require "setups"
local t = require "harness"

local function record(sim, schedule, member)
  local seen = {}
  sim:on(schedule, function(s) seen[#seen + 1] = s[member or "time"] end)
  return seen
end

t.test("a run ends at `to` exactly, or after `steps`, whichever is first", function()
  local sim = setups.simulation { dt = 0.03 }
  sim:run { to = 0.1 }
  t.equal({ sim.time, sim.step }, { 0.1, 4 })
  sim:run { steps = 2, to = 9 }
  t.equal(sim.step, 6)
  sim:run { steps = 100, to = 0.17 }
  sim:run { to = 0.17 }
  sim:run { steps = 0 }
  t.equal({ sim.time, sim.step }, { 0.17, 7 })
  t.raises(function() sim:run { to = 0.1 } end, "already at t = 0.17")
  t.raises(function() sim:run {} end, "needs `to`")
end)

t.test("`every` and `at` are hit exactly, and once across several runs", function()
  local sim = setups.simulation()
  local every, at = record(sim, { every = 0.25 }), record(sim, { at = { 0.6, 0, 0.1, 0.6, 7 } })
  sim:run { to = 0.5 }
  sim:run { to = 0.6 }
  sim:run { to = 1.1 }
  t.equal(every, { 0, 0.25, 0.5, 0.75, 1 })
  t.equal(at, { 0, 0.1, 0.6 })
end)

t.test("times that differ by round-off leave no sliver of a step", function()
  local sim = setups.simulation { dt = 0.01 }
  local tenths, thirds = record(sim, { every = 0.1 }), record(sim, { every = 0.3 })
  local sizes = record(sim, { steps = 1 }, "dt")
  for _, to in ipairs { 0.3, 0.7, 0.9, 3 } do
    sim:run { to = to }
    t.equal({ sim.time, tenths[#tenths] }, { to, to })
  end
  t.equal({ sim.step, #sizes, #tenths, #thirds }, { 300, 301, 31, 11 })
  t.near(math.min(table.unpack(sizes)), 0.01, 1e-12)
end)

t.test("`steps` and `every` fire when they start, and then at multiples", function()
  local sim = setups.simulation { dt = 1 / 64 }
  sim:run { steps = 3 }
  local steps, every = record(sim, { steps = 4 }, "step"), record(sim, { every = 5 / 64 }, "step")
  sim:run { steps = 5 }
  sim:run { steps = 4 }
  t.equal({ steps, every }, { { 3, 4, 8, 12 }, { 3, 5, 10 } })
end)

t.test("`when` is asked after each step, and `wall` follows the real clock", function()
  local sim = setups.simulation()
  local odd = record(sim, { when = function(s) return s.step % 2 == 1 end }, "step")
  local never, soon = record(sim, { wall = 1e4 }), record(sim, { wall = 1e-4 }, "step")
  sim:on({ steps = 1 }, function() host.sleep(2e-4) end)
  sim:run { steps = 4 }
  t.equal({ odd, never, soon }, { { 1, 3 }, {}, { 1, 2, 3, 4 } })
end)

t.test("sim:stop ends only the present run, after all that is due", function()
  local sim = setups.simulation()
  sim:on({ when = function(s) return s.step == 3 end }, sim.stop)
  local steps = record(sim, { steps = 1 }, "step")
  sim:stop()
  sim:run { to = math.huge }
  t.equal(steps, { 0, 1, 2, 3 })
  sim:run { steps = 2 }
  t.equal(sim.step, 5)
end)

t.test("a hook may repaint the state, and run another simulation", function()
  local sim, other = setups.simulation(), setups.simulation()
  sim:on({ at = { 0.1 } }, function(s)
    s:set { rho = 2, p = 1 }
    other:run { to = s.time }
  end)
  sim:run { to = 0.2 }
  t.equal({ sim:field("rho"):min(), other.time }, { 2, 0.1 })
end)

t.test("an error in a hook names its line and time, and the next run goes on", function()
  local sim, place = setups.simulation(), setups.line(1)
  sim:on({ at = { 0.1 } }, function() error("enough", 0) end)
  local times = record(sim, { every = 0.1 })
  t.raises(function() sim:run { to = 0.2 } end, place .. " enough", "t = 0.1")
  sim:run { to = 0.2 }
  t.equal(times, { 0, 0.1, 0.2 })
end)

t.test("many schedules fire at their own moments, in the order in which they were added", function()
  local sim, fired, wanted, intervals = setups.simulation { dt = 1 / 64 }, {}, {}, {}
  for i = 1, 60 do
    local n, times = math.random(12), {}
    for step = 0, 40, n do times[#times + 1] = step / 64 end
    intervals[i] = n
    sim:on(setups.pick { { steps = n }, { every = n / 64 }, { at = times } },
      function(s) fired[#fired + 1] = { s.step, i } end)
  end
  for step = 0, 40 do
    for i, n in ipairs(intervals) do wanted[#wanted + 1] = step % n == 0 and { step, i } or nil end
  end
  sim:run { steps = 17 }
  sim:run { to = 40 / 64 }
  t.equal(fired, wanted)
end)

-- What a command says of a script whose `rest` starts at line 2.
local function stderr_of(command, rest)
  return t.succeeds { command, "--quiet", t.script('local mk = require "meshkov"; '
    .. "local function tube(s) s.grid, s.gases = { x = { 0, 1 }, cells = 8 }, { { gamma = 1.4 } }; "
    .. 's.initial, s.boundary = { rho = 1, p = 1 }, "wall"; return mk.simulation(s) end; '
    .. "local sim = tube {}\n" .. rest) }.stderr
end

local function unstarted_lines(command, rest)
  local lines = {}
  for line in stderr_of(command, rest):gmatch ":(%d+): the schedule of this sim:%l+ never fires" do
    lines[#lines + 1] = tonumber(line)
  end
  return lines
end

t.test("a schedule that no run follows is reported at its line, in a run and in a check", function()
  for rest, lines in pairs {
    ["sim:output { every = 0.1 }\nsim:close()"] = { 2 },
    [ [[sim:output { every = 0.1 }
      for _ = 1, 2 do sim:run { steps = 1 } end
      sim:image { field = "p", at = { 1 } } -- sim:run
      sim:on({ steps = 1 }, print)
      sim:series { columns = function() local steps = 1; return { at = steps } end }
      sim:checkpoint { wall = 5 }]] ] = { 4, 5, 7 },
    ["local function go() sim:run { steps = 1 } end\ngo()\nsim:on({ steps = 1 }, type)\ngo()"] = {},
    ["local function go()\nsim:run { steps = 1 }\nend\nsim:on({ steps = 1 }, type)\ngo()"] = {},
    ["for i = 1, 2 do\nsim:run { steps = 1 }\nif i == 2 then break end\n"
      .. "sim:output { steps = 1 }\nend"] = {},
    ["sim:on({ at = 0 }, function(s) s:on({ steps = 1 }, type) end)\nsim:run { steps = 1 }\n"
      .. "--[[\nsim:output { steps = 1 }\n--]]"] = {},
  } do
    t.equal({ unstarted_lines("run", rest), unstarted_lines("check", rest) }, { lines, lines },
      rest)
  end
  t.equal(unstarted_lines("run", "sim:on({ steps = 1 }, type)\ntube({}):run { steps = 1 }"), { 2 })
end)

t.test("bad schedules are refused", function()
  local sim = setups.simulation()
  t.raises(function() sim:on({}, print) end, "needs a schedule")
  t.raises(function() sim:on({ every = 1, steps = 1 }, print) end, "both every and steps")
  t.raises(function() sim:on({ evry = 1 }, print) end, 'did you mean "every"')
  t.raises(function() sim:on({ every = 0 }, print) end, "must be positive")
  t.raises(function() sim:on { steps = 1 } end, "hook is required")
  sim:output { every = 1e-7 }
  t.raises(function() sim:run { to = 1 } end, "1e+07 files")
  sim = setups.simulation()
  sim:on({ every = 1e-300 }, print)
  t.raises(function() sim:run { steps = 1 } end, "under a millionth of the time step")
end)
