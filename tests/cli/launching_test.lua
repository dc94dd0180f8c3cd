-- What the program makes of a launcher's variables, and the cores that its children get.
local cores = require "meshkov.util.cores"
local scripts = require "scripts"
local t = require "harness"

t.test("a task that would repeat the others' work is refused, and told how to run alone", function()
  local path = scripts.tube ""
  t.fails(2, { path, env = { SLURM_STEP_NUM_TASKS = "4", SLURM_PROCID = "0" } }, "4 tasks",
    "set SLURM_STEP_NUM_TASKS=1")
  t.fails(2, { path, env = { ALPS_APP_PE = "2" } }, "at least 3 tasks", "set PMI_SIZE=1")
  t.succeeds { path, env = { SLURM_STEP_NUM_TASKS = "1", SLURM_PROCID = "3" } }
  t.succeeds { path, env = { PMI_SIZE = "1", ALPS_APP_PE = "2" } }
end)

t.test("a batch script, or one task, can run a case and a sweep", function()
  local path = scripts.tube ""
  for _, env in ipairs { { SLURM_NTASKS = "4", SLURM_PROCID = "0" },
    { SLURM_NTASKS = "4", SLURM_STEP_NUM_TASKS = "1", PMIX_RANK = "0" },
    { OMPI_COMM_WORLD_SIZE = "1", SLURM_STEP_NUM_TASKS = "4" } } do
    t.succeeds { path, env = env }
    t.succeeds { "sweep", path, "n=16,32", env = env }
  end
end)

t.test("shares keep places whole where they can, and cut them where they must", function()
  local function places_for(...) return select(2, cores.for_child(...)).OMP_PLACES end
  local two_threads_each = { { 0, 4 }, { 1, 5 }, { 2, 6 }, { 3, 7 } }
  t.equal(places_for(two_threads_each, 2, 2), "{2,6},{3,7}")
  t.equal(places_for({ { 0, 1, 2 }, { 3, 4, 5 } }, 2, 3), "{2},{3}")
  t.equal({ cores.for_child({}, 1, 2) }, { {}, {} }, "unbound")
  t.equal({ cores.for_child { { 3 }, { 5 } } }, { { 3, 5 }, {} }, "no share")
  t.equal(select(2, cores.for_child({ { 0 }, { 1 } }, 3, 3)).OMP_PROC_BIND, "false", "too many")
end)

t.test("the shares of any places hold each processor once, and none is empty", function()
  for _ = 1, 300 do
    local places, unused, total = {}, {}, 0
    for i = 1, math.random(8) do
      places[i] = {}
      for j = 1, math.random(4) do
        local processor = math.random(0, 23)
        if not unused[processor] then total = total + 1 end
        places[i][j], unused[processor] = processor, true
      end
    end
    local count = math.random(total)
    for index = 1, count do
      local share = cores.for_child(places, index, count)
      t.truthy(#share > 0)
      for _, processor in ipairs(share) do
        t.truthy(unused[processor])
        unused[processor] = nil
      end
    end
    t.equal(unused, {})
  end
end)

local ALLOWED = 'io.open("/proc/self/status"):read("a"):match "Cpus_allowed_list:%s*(%S+)"'

-- Two processors that this test may use.
local function two_processors()
  if not t.exists "/proc/self/status" then t.skip "only Linux tells a process's cores" end
  local first, mark, next_one = load("return " .. ALLOWED)():match "^(%d+)([-,])(%d+)"
  if not first then t.skip "there is only one core" end
  return first, mark == "," and next_one or tostring(tonumber(first) + 1)
end

t.test("the runs of a sweep that binds its threads are on different cores", function()
  local a, b = two_processors()
  -- The first run lasts until the third has started, so that one must take the second's core.
  local path = t.script([[
local k = require("meshkov").params { k = 0 }.k
local host = require "meshkov.host"
io.open("cores" .. k, "w"):write(]] .. ALLOWED .. [[):close()
while k == 1 and not host.kind "cores3" do host.sleep(0.01) end]])
  for _, env in ipairs { { OMP_PLACES = "threads", OMP_PROC_BIND = "close" },
    { OMP_PROC_BIND = "true" }, { OMP_PLACES = ("{%s,%s}"):format(a, b) },
    { OMP_PLACES = ("{%s},{%s}"):format(a, b) }, { GOMP_CPU_AFFINITY = a .. " " .. b } } do
    local folder = t.succeeds { "-c", a .. "," .. b, t.program, "sweep", path, "k=1,2,3",
      "--jobs=2", program = "taskset", env = env, timeout = 30 }.cwd
    local used = {}
    for k = 1, 3 do used[k] = t.read(folder .. "/cores" .. k) end
    t.equal(used, { a, b, b }, (next(env)))
  end
end)
