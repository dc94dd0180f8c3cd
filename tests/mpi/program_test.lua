-- The program on several ranks: it speaks once, and all ranks end together.
local launcher = require "meshkov.util.launcher"
local t = require "harness"

package.path = t.root .. "/tests/cli/?.lua;" .. package.path
local scripts = require "scripts"

local function count(text, part)
  return select(2, text:gsub(part, ""))
end

t.test("output, reports and refusals come once", function()
  local path = scripts.tube(scripts.WRITES .. 'print "out" io.stderr:write "aside\\n"')
  local result = t.succeeds { path, ranks = 3 }
  t.equal(result.stdout, "steps = 3\nout\n")
  t.equal({ count(result.stderr, "aside"), count(result.stderr, "cells/s") }, { 1, 1 })
  result = t.fails(2, { path, ranks = 3, cwd = result.cwd })
  t.equal(count(result.stderr, "already holds results"), 1)
end)

t.test("an error on all ranks, on some or on one ends them all with one message", function()
  for _, condition in ipairs { "true", "mk.rank > 0", "mk.rank == 2" } do
    local path = scripts.tube(("if %s then error 'boom' end sim:run { to = 1 }"):format(condition))
    t.equal(count(t.fails(2, { path, ranks = 3 }).stderr, "case.lua:11: boom"), 1, condition)
  end
end)

t.test("so does an error in one rank's hook, or after the last collective call", function()
  local result = t.fails(1, { ranks = 2, scripts.tube [[
sim:on({ steps = 1 }, function(s) assert(mk.rank == 0 or s.step < 2, "boom") end)
sim:run { to = 1 }]] })
  t.equal(count(result.stderr, "boom"), 1)
  result = t.fails(2, { ranks = 2, scripts.tube "assert(mk.rank == 0, 'boom')" })
  t.equal(count(result.stderr, "boom"), 1)
  t.fails(3, { ranks = 2, scripts.tube "if mk.rank == 1 then os.exit(3) end sim:run { to = 1 }" })
end)

t.test("a signal to one rank, or the wall limit, checkpoints all", function()
  local signalled = scripts.tube([[
sim:on({ at = { 0.01 } }, function() if mk.rank == 1 then io.popen("kill $PPID"):close() end end)
]] .. scripts.ENDLESS)
  for _, spec in ipairs { { signalled }, { scripts.tube(scripts.ENDLESS), "--wall-limit=0.3" } } do
    spec.ranks = 2
    local result = t.fails(143, spec)
    t.equal(count(result.stderr, "%-%-resume"), 1)
    t.truthy(t.exists(result.cwd .. "/out/case/checkpoint.h5"))
  end
end)

t.test("check and sweeps of a function work on ranks", function()
  t.contains(t.succeeds { "check", scripts.tube(scripts.WRITES), ranks = 2 }.stdout, "each rank")
  local result = t.succeeds { ranks = 2, scripts.tube [[
mk.sweep { params = { k = { 1, 2 } }, case = function(q)
  return { sum = q.k * sim:field("rho"):sum() }
end }]] }
  t.contains(t.read(result.cwd .. "/out/case/results.csv"), "\n1,32,0,,k=1\n2,64,0,,k=2\n")
  t.fails(2, { ranks = 2, scripts.tube [[
mk.sweep { params = {}, case = function()
  assert(mk.rank == 0, "boom")
  sim:run { steps = 1 }
end }]] }, "boom")
  t.fails(2, { "sweep", scripts.tube "", "n=32,64", ranks = 2 }, "without mpirun")
end)

t.test("ranks share the cores", function()
  t.equal(launcher.default_threads(4, 64, 64), 16, "unbound")
  t.equal(launcher.default_threads(2, 1, 64), 1, "bound to a core")
  t.equal(launcher.default_threads(8, 32, 64), 8, "bound to a socket")
  t.equal(launcher.default_threads(3, 2, 2), 1, "oversubscribed")
  local _, cores = require("meshkov.host").cores()
  local result = t.succeeds { t.script 'print(require("meshkov.host").threads())', ranks = 2,
    env = { OMP_NUM_THREADS = false } }
  t.below(tonumber(result.stdout), math.max(1, cores // 2) + 1)
end)

t.test("tasks that MPI does not see are refused, before anything is written", function()
  local path = scripts.tube(scripts.WRITES)
  for _, env in ipairs { { SLURM_STEP_NUM_TASKS = "4", SLURM_PROCID = "0" },
    { PMI_SIZE = "4", PMI_RANK = "0" }, { PALS_RANKID = "3" } } do
    local result = t.fails(2, { path, env = env }, "4 tasks", "joined only 1", "--mpi=pmix")
    t.equal(t.list(result.cwd), {})
  end
end)

t.test("mpirun inside a Slurm job is not, whatever its daemons' step says", function()
  for _, daemons in ipairs { "1", "3" } do
    t.equal(t.succeeds { t.script 'print(require("meshkov").ranks)', ranks = 2,
      env = { SLURM_STEP_NUM_TASKS = daemons, SLURM_PROCID = "0" } }.stdout, "2\n")
  end
end)

t.test("SIGUSR1 to mpirun checkpoints all ranks, however long the step", function()
  local child = scripts.start_running { ranks = 2, scripts.tube [[
sim:on({ at = { 0.01 } }, function() print "running" require("meshkov.host").sleep(2) end)
sim:run { steps = 1e12 }]] }
  child:signal "USR1"
  t.contains(child:wait().stderr, "--resume")
  t.truthy(t.exists(child.cwd .. "/out/case/checkpoint.h5"))
end)
