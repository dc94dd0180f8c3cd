-- Checkpoints and resuming, in this process.
local case = require "meshkov.runtime.case"
local codec = require "meshkov.util.codec"
local console = require "meshkov.util.console"
local mk = require "meshkov"
local session = require "meshkov.runtime.session"
local setups = require "setups"
local t = require "harness"

local EVENTFUL = case.require(t.root .. "/tests/scripts/eventful.lua")

-- Runs that script, and calls `interrupt` from a hook at the given moment.
local function eventful(options, moment, interrupt)
  local calls = 0
  package.loaded.after_step = function()
    calls = calls + 1
    if calls == moment then interrupt() end
  end
  options.quiet, options.silent = true, true
  options.on_exit = function(status) console.fail(status, "exit with status " .. status) end
  local status, message, results = case.run(EVENTFUL, options)
  package.loaded.after_step = nil
  return { status = status, message = message, results = results, calls = calls }
end

local function resumes_from_every_moment(assignments, interrupt, status)
  local whole = t.folder()
  local unbroken = eventful { out = whole, assignments = assignments }
  t.equal(unbroken.status, 0, unbroken.message)
  for moment = 1, unbroken.calls, status == 1 and 1 or 2 do
    local out = t.folder()
    t.equal(eventful({ out = out, assignments = assignments }, moment, interrupt).status, status)
    local resumed = eventful { out = out, resume = true, assignments = assignments }
    t.equal(resumed.results, unbroken.results, resumed.message)
    setups.same_results(out, whole)
    local repeated = resumed.calls - (unbroken.calls - moment)
    t.below(repeated, status == 1 and 5 or 1, "steps done twice after moment " .. moment)
  end
end

t.test("a crash at any step resumes to the same files and results", function()
  resumes_from_every_moment({ n = "12" }, error, 1)
end)

t.test("a stop at any step resumes likewise, with no checkpoint in the script", function()
  resumes_from_every_moment({ n = "12", checkpoints = "false" },
    function() session.deadline = 0 end, 143)
end)

local function tube(changes)
  changes = changes or {}
  changes.initial = function(x) return { rho = 1, p = x < 0.5 and 1 or 0.5 } end
  return setups.simulation(changes)
end

-- Runs `script` in a new folder, and then gives a function that resumes there.
local function interrupted(script)
  local out = t.folder()
  t.session({ out = out }, script)
  return function(again) return t.session({ out = out, resume = true }, again or script) end, out
end

local function logged_run(to, checkpoints)
  return function()
    local sim = tube()
    sim:output { every = 0.1 }
    sim:series { steps = 2, columns = function(s) return { p = s:field("p"):get(3) } end }
    sim:checkpoint(checkpoints)
    sim:run { to = to }
    return sim
  end
end

t.test("a later end time gives the files of an unbroken run, and an earlier one is refused",
  function()
    local resume, out = interrupted(logged_run(0.33, { steps = 5 }))
    local _, whole = interrupted(logged_run(0.5, { steps = 5 }))
    resume(logged_run(0.5, { steps = 5 }))
    t.raises(function() resume(logged_run(0.1, { steps = 5 })) end, "checkpoint is already at")
    setups.same_results(out, whole)
  end)

t.test("a checkpoint written after a run lets that run go further", function()
  local function script(to)
    return function()
      local sim, steps = tube(), 0
      sim:on({ when = function() return true end }, function() steps = steps + 1 end)
      sim:run { to = to }
      sim:checkpoint {}
      return sim:field("p"):totable(), steps
    end
  end
  local resume = interrupted(script(0.2))
  local pieces = tube()
  pieces:run { to = 0.2 }
  local first_steps = pieces.step
  t.equal({ resume() }, { pieces:field("p"):totable(), 0 })
  pieces:run { to = 0.3 }
  t.equal({ resume(script(0.3)) }, { pieces:field("p"):totable(), pieces.step - first_steps })
end)

t.test("a skipped state cannot be read, unless the checkpoint holds just that state", function()
  local function script(checkpoint_time)
    return function()
      local sim = tube()
      sim:checkpoint { at = { checkpoint_time } }
      local start = sim:field("p"):sum()
      sim:run { to = 0.1 }
      local middle = sim:field("p"):get(10)
      sim:run { to = 0.2 }
      return start, middle
    end
  end
  t.raises(interrupted(script(0.15)), "restart_test.lua:", "t = 0.1,", "hook", "sim.user")
  t.equal({ interrupted(script(0.1))() }, { t.session({}, script(0.1)) })
end)

t.test("a run whose failure the script caught fails again when it is skipped", function()
  local resume = interrupted(function()
    local sim = tube()
    sim:on({ at = { 0.05 } }, function() error "halfway" end)
    sim:checkpoint { at = { 0.2 } }
    t.raises(function() sim:run { to = 0.1 } end, "halfway")
    t.equal(sim.time, 0.05)
    sim:run { to = 0.2 }
    return sim.time
  end)
  t.equal(resume(), 0.2)
end)

t.test("a changed grid, gas list or order of calls is refused by name", function()
  local resume = interrupted(logged_run(0.1, { every = 0.1 }))
  local function refused(changes, ...)
    t.raises(function() resume(function() tube(changes) end) end, "checkpoint.h5", ...)
  end
  refused({ grid = { x = { 0, 1 }, cells = 40 } }, "grid", "40")
  refused({ gases = { { name = "argon", gamma = 1.4 } } }, "argon")
  refused({ gases = { { name = "air", gamma = 1.5 } } }, "gamma")
  t.raises(function() resume(function() tube():set { rho = 1, p = 1 } end) end,
    "calls sim:set where it called sim:run")
end)

t.test("a damaged checkpoint is refused, and nothing is lost", function()
  local resume, out = interrupted(logged_run(0.2, { every = 0.1 }))
  local path = out .. "/checkpoint.h5"
  local good, series = t.read(path), t.read(out .. "/series.csv")
  for round = 1, 40 do
    local at = math.random(#good)
    local flipped = string.char(good:byte(at) ~ 1 << math.random(0, 7))
    t.write(path, good:sub(1, at - 1) .. (round % 4 == 0 and "" or flipped .. good:sub(at + 1)))
    t.raises(resume, "checkpoint.h5")
  end
  t.equal(t.read(out .. "/series.csv"), series)
  t.write(path, good)
  t.equal(resume().time, 0.2)
end)

t.test("sim.user comes back whole, and what cannot be stored is refused before a step", function()
  local shared = { 1, 2.0, math.mininteger, -0.0, 1 / 3, math.huge, "a\0b", false }
  local user = { list = shared, again = shared, [1.5] = true, [true] = {} }
  user.self = user
  local copy = codec.decode(codec.encode(user, "user"))
  t.equal({ copy.list, copy[1.5], copy[true] }, { shared, true, {} })
  t.truthy(copy.self == copy and copy.again == copy.list and 1 / copy.list[4] < 0)
  t.equal({ math.type(copy.list[1]), math.type(copy.list[2]) }, { "integer", "float" })

  local sim = tube()
  sim:checkpoint { wall = 3600 }
  sim.user.saved = { rho = sim:field "rho" }
  t.raises(function() sim:run { steps = 1 } end, "sim.user.saved.rho is a field")
  t.equal(sim.step, 0)
end)

t.test("simulations without names keep their checkpoints apart", function()
  local steps
  local resume = interrupted(function()
    local sums = {}
    steps = 0
    for i = 1, 3 do
      local sim = tube { grid = { x = { 0, 1 }, cells = 10 * i } }
      sim:on({ steps = 1 }, function() steps = steps + 1 end)
      sim:checkpoint { at = { 0.05 } }
      sim:run { to = i < 3 and 0.1 or 0.05 }
      sums[i] = sim:field("u"):sum()
      collectgarbage()
    end
    return sums
  end)
  t.equal(#resume(), 3)
  t.equal(steps, 0)
end)

-- Each run's time and sim.user are read back, so that every entry of the journal counts.
local function many_runs(count, last_steps)
  return function()
    local sim <close>, seen = tube { dt = 1e-3 }, {}
    sim:on({ steps = 1 }, function(s) s.user.draw = math.random(1000) end)
    sim:checkpoint { steps = 90 }
    math.randomseed(1)
    for i = 1, count do
      sim:run { steps = i == 201 and last_steps or 1 }
      seen[i] = { sim.time, sim.user.draw }
    end
    return seen
  end
end

t.test("a long journal is kept beside the checkpoint, which refuses a damaged one", function()
  local resume, out = interrupted(many_runs(201, 1))
  local path = out .. "/checkpoint.journal"
  -- The last run is in that file already when it is made longer.
  t.truthy(t.exists(path))
  local unbroken = t.session({}, many_runs(450, 3))
  t.equal(resume(many_runs(450, 3)), unbroken)
  local good = t.read(path)
  for round = 1, 10 do
    local at = math.random(#good)
    local flipped = string.char(good:byte(at) ~ 1 << math.random(0, 7))
    t.write(path, good:sub(1, at - 1) .. (round % 4 == 0 and "" or flipped .. good:sub(at + 1)))
    t.raises(resume, "checkpoint.journal", "missing or damaged")
  end
  t.write(path, good .. "what a crash left of the next part")
  t.equal(resume(many_runs(450, 3)), unbroken)
end)

local HOOKS_ADD = [[
local mk = require "meshkov"
local p = mk.params { to = 0.5, plain = true }
local function tube(name)
  return mk.simulation { name = name, grid = { x = { 0, 1 }, cells = 10 }, boundary = "wall",
    gases = { { gamma = 1.4 } }, initial = function(x) return { rho = 1, p = 1 + x } end }
end
local sim, other, started = tube(), tube "other", false
sim:on({ at = { 0.05 } }, function(s)
  s:output { every = 0.07 }
  s:on({ at = { 0.06 } }, print)
  if p.plain then return end
  s:on({ steps = 1 }, function() end)
  other:output { every = 0.1 }
end)
sim:on({ when = function(s) return s.time > 0.08 and not started end }, function(s)
  started = true
  s:probes { steps = 1, points = { middle = 0.5 } }
end)
sim:checkpoint { every = 0.1 }
sim:run { to = 0.1 }
sim:run { to = p.to }
]]

t.test("outputs that a hook has put on a schedule go on after each resume", function()
  local script, whole, out = t.script(HOOKS_ADD), t.folder(), t.folder()
  t.succeeds { script, "--out", whole }
  for _, to in ipairs { 0.2, 0.4, 0.5 } do
    t.lacks(t.succeeds { script, "to=" .. to, "--out", out, "--resume" }.stderr, "has lost")
  end
  setups.same_results(out, whole)
end)

t.test("each schedule that resuming loses is named with its line, even under --quiet", function()
  local script, out = t.script(HOOKS_ADD), t.folder()
  t.succeeds { script, "plain=false", "to=0.2", "--out", out }
  local said, lost = t.succeeds { script, "plain=false", "--out", out, "--resume", "--quiet" }, {}
  for line, method in said.stderr:gmatch "case.lua:(%d+): %-%-resume has lost this sim:(%l+)" do
    lost[tonumber(line)] = method
  end
  t.equal(lost, { [12] = "on", [13] = "output" })
end)

t.test("a checkpoint of format 1 still resumes", function()
  local fixture, out = t.root .. "/tests/fixtures/resume_v1", t.folder()
  for _, name in ipairs { "checkpoint.h5", "series.csv" } do
    t.write(out .. "/" .. name, t.read(fixture .. "/" .. name))
  end
  local status, message, results = case.run(case.require(fixture .. "/case.lua"),
    { out = out, resume = true, quiet = true, silent = true, assignments = { steps = "4" } })
  t.equal(status, 0, message)
  t.equal(results, { hooks_called = 2, hooks_counted = 8, rho = 2 })
  t.equal(#setups.read_csv(out .. "/series.csv"), 9)
  t.equal(mk.load(out .. "/fields_0000.h5").step, 7)
end)
