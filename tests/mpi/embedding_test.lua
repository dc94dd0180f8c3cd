-- The C library in a program that uses MPI itself. The scenarios are in host.c.
local t = require "harness"

local HOST = t.build .. "/tests/mpi_host"
local pressure

local function run(scenario, ranks)
  pressure = pressure or t.succeeds { "library_starts", program = HOST }.stdout:match ": (%S+)"
  return t.succeeds { scenario, program = HOST, ranks = ranks, timeout = 30,
    env = { OMP_NUM_THREADS = "1" } }
end

t.test("the library keeps off the host's messages, and finalises only an MPI it started", function()
  for _, scenario in ipairs { "library_starts", "host_starts", "never_starts",
    "never_finalizes" } do
    t.equal(run(scenario, 2).stdout, ("2 ranks: %s\n"):format(pressure), scenario)
  end
end)

t.test("groups of ranks solve and save side by side, and then together", function()
  local result = run("groups", 3)
  for ranks = 1, 3 do t.contains(result.stdout, ("%d ranks: %s\n"):format(ranks, pressure)) end
  for _, name in ipairs { "first", "others", "all" } do
    t.truthy(t.exists(("%s/%s.h5"):format(result.cwd, name)), name)
  end
end)

t.test("the library refuses tasks that MPI does not see", function()
  t.fails(1, { "library_starts", program = HOST, env = { SLURM_STEP_NUM_TASKS = "4" } }, "4 tasks")
end)
