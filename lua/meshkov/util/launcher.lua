-- What mpirun or srun tell a process through its environment, and what follows from it.
local host = require "meshkov.host"

local launcher = {}

---Changes to the environment that keep a child process from taking itself for an MPI task.
---@return table<string, false>
function launcher.detached_environment()
  local changes = {}
  for _, name in ipairs(host.launch_variables()) do changes[name] = false end
  return changes
end

---The threads for one of `neighbors` ranks on a machine: its share of the cores, within those
---that it is bound to.
---@return integer
function launcher.default_threads(neighbors, usable_cores, machine_cores)
  return math.max(1, math.min(usable_cores, machine_cores // neighbors))
end

---Starts MPI if a launcher started several tasks. A lone process is spared MPI's start-up time.
---@return integer? status if the program must not go on
---@return string? message
function launcher.start()
  local launched, tasks, rank = host.launch()
  if not launched or tasks == 1 then return end
  local neighbors, refusal = host.start_ranks()
  if not neighbors then
    -- Only the first task prints, if it knows of the others. A launcher may end it when one fails.
    if rank <= 0 or tasks == 0 then return 2, refusal end
    host.sleep(1)
    return 2
  end
  if not os.getenv "OMP_NUM_THREADS" then
    host.threads(launcher.default_threads(neighbors, host.cores()))
  end
end

return launcher
