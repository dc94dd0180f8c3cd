-- Refined runs against the uniform grid of their finest spacing, which skips its quiet cells.
--   meshkov bench/refinement.lua [only=updates,bubble,ripple,sphere] [coarser=1]
-- Run it on an idle machine. Each run is a process of its own, so that its peak memory can be
-- measured, and leaves its pictures in a subfolder.
local mk = require "meshkov"
local benchmarks = require "meshkov.cli.benchmarks"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local out_folder = require "meshkov.runtime.out_folder"
local process = require "meshkov.util.process"
local record = require "meshkov.runtime.record"
local session = require "meshkov.runtime.session"
local turns = require "turns"

local CASES = {
  bubble = { "shelled_bubble", n = 512, levels = 3, "half=true" },
  ripple = { "richtmyer_meshkov", n = 256, levels = 3, "half=true" },
  sphere = { "helium_sphere", n = 128, levels = 2, "quarter=true", "t_end=2e-4" },
}

local chosen = os.getenv "MESHKOV_BENCH_CASE"
if chosen then
  dofile(("%s/../cases/%s.lua"):format(files.dirname(session.script_path), chosen))
  return mk.report { megabytes = host.peak_memory() / 1e6 }
end

local p = mk.params {
  only = { "updates", "bubble", "ripple", "sphere" },
  coarser = 0, -- halves the resolution so many times
}

local function run(case, levels)
  local folder = ("%s/%s_%d"):format(out_folder.claim(), case[1], levels)
  local command = { process.meshkov(), session.script_path, "--out", folder, "--overwrite",
    "--quiet", "refine=" .. levels, "n=" .. (case.n >> levels + p.coarser), table.unpack(case, 2) }
  assert(files.write(folder .. ".log", ""))
  local child = process.start(command, { env = { MESHKOV_BENCH_CASE = case[1] },
    stdout = folder .. ".log" })
  while not child:poll() do host.sleep(0.2) end
  assert(child.status == 0, case[1] .. " failed")
  local made = record.read(folder)
  made.results.seconds = made.seconds
  return made.results
end

-- What one cell's step costs in the flow *busy*, with all that refinement adds to it.
local function compare_updates()
  local function contender(levels, threads)
    local sim = benchmarks.busy(1024 >> levels + p.coarser, { refine = levels, threads = threads })
    return function()
      local before, started = sim:stats().cell_updates, host.clock()
      sim:run { steps = 8 >> levels }
      return (host.clock() - started) / (sim:stats().cell_updates - before)
    end
  end
  local uniform, one, two = turns.take(6, { contender(0, 1), contender(3, 1), contender(3, 2) })
  print(("a refined update costs %.2f uniform ones; two threads give %.2f"):format(one / uniform,
    one / two))
end

local function compare_runs(case)
  local refined, uniform, keys = run(case, case.levels), run(case, 0), {}
  for key in pairs(uniform) do keys[#keys + 1] = key end
  table.sort(keys)
  print(("%-20s %12s %12s %8s"):format(case[1], "uniform", "refined", "ratio"))
  for _, key in ipairs(keys) do
    print(("  %-18s %12.6g %12.6g %8s"):format(key, uniform[key], refined[key],
      refined[key] == 0 and "" or ("%.4f"):format(uniform[key] / refined[key])))
  end
end

for _, name in ipairs(p.only) do
  if name == "updates" then
    compare_updates()
  else
    compare_runs(assert(CASES[name], "only must list updates, bubble, ripple or sphere"))
  end
  io.stdout:flush()
end
