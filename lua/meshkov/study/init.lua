-- Runs a sweep, for `meshkov sweep` and mk.sweep: one run of a case for each combination of values.
-- The table of results is rewritten as runs end, so that a stopped sweep can be resumed.
local console = require "meshkov.util.console"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local out_folder = require "meshkov.runtime.out_folder"
local plan = require "meshkov.study.plan"
local process = require "meshkov.util.process"
local record = require "meshkov.runtime.record"
local results = require "meshkov.study.results"
local runners = require "meshkov.study.runners"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"

local study = { MOST_JOBS = 1024 }

local POLL_SECONDS = 0.005
local SAVING_SHARE = 0.05 -- of the time, at most, goes to rewriting the table between runs

---@class meshkov.Study
---@field script? meshkov.Script the case, or else
---@field body? fun(parameters: table): table?
---@field defaults table<string, any> of the case's parameters
---@field axes meshkov.Axis[]
---@field jobs integer
---@field name? string its subfolder of the session's folder
---@field runs? meshkov.SweepRun[] those that it asks for
---@field listed? meshkov.SweepRun[] the rows of its table: earlier sweeps' runs, and then those

---The default of the parameter `name`, which the case must declare.
function study.default_of(script, defaults, name)
  if defaults[name] == nil then
    schema.error("%s has no parameter %s%s", script.path, schema.describe(name),
      next(defaults) and schema.hint(name, defaults) or "; it declares none with mk.params")
  end
  return defaults[name]
end

local function prepare(spec)
  spec.runs = plan.runs(spec.axes, spec.defaults)
  spec.title = spec.script and files.basename(spec.script.path):gsub("%.lua$", "") or session.case
  if not spec.script then return end
  if host.ranks() > 1 then
    schema.error("a sweep starts its own processes, so run it without mpirun and set its jobs")
  end
  spec.program = process.meshkov()
    or schema.error("a sweep needs the meshkov program; put it on PATH, or its path in MESHKOV")
  spec.threads = session.threads or math.max(1, host.threads() // math.min(spec.jobs, #spec.runs))
end

-- The runs still to do, after taking over those that an earlier sweep finished.
local function unfinished_runs(spec)
  local unfinished = {}
  for _, run in ipairs(spec.runs) do
    local earlier = session.resume and record.read(spec.folder .. "/" .. run.folder, host.broadcast)
    if earlier and earlier.status == 0 then
      runners.adopt(run, earlier)
    else
      unfinished[#unfinished + 1] = run
    end
  end
  return unfinished
end

-- The runs that earlier sweeps made in this folder, and that this one does not ask for.
local function earlier_runs(spec)
  local runs, planned = {}, {}
  for _, run in ipairs(spec.runs) do planned[run.folder] = true end
  for _, run in ipairs(session.resume and results.read(spec) or {}) do
    if not planned[run.folder] then
      -- If that sweep was killed, the run's own record is newer than its row.
      local outcome = record.read(spec.folder .. "/" .. run.folder, host.broadcast)
      if outcome and outcome.status then runners.adopt(run, outcome) end
      if run.status then runs[#runs + 1] = run end
    end
  end
  return runs
end

local function start(spec, run)
  out_folder.call("add_subfolder", run.folder, spec.name)
  local runner = spec.script and runners.in_child or runners.in_process
  local job = runner(spec, run, spec.folder .. "/" .. run.folder)
  job.run = run
  return job
end

local function announce(spec, run)
  spec.ended = spec.ended + 1
  console.note("[%d/%d] %s: %s", spec.ended, #spec.runs, run.folder,
    run.status == 0 and "done" or run.message)
  local now = host.clock()
  if host.largest(now >= (spec.next_save or now) and 1 or 0) == 0 then return end
  results.save(spec)
  spec.next_save = now + (host.clock() - now) / SAVING_SHARE
end

-- Returns the exit status if a signal or the wall limit cut the sweep short.
local function work_through(spec, queue)
  local jobs, started, stop_status = {}, 0, nil
  while #jobs > 0 or started < #queue and not stop_status do
    stop_status = stop_status or session.stop_requested()
    if not stop_status and #jobs < spec.jobs and started < #queue then
      started = started + 1
      jobs[#jobs + 1] = start(spec, queue[started])
    else
      host.sleep(POLL_SECONDS)
    end
    for i = #jobs, 1, -1 do
      if jobs[i].poll() then
        announce(spec, table.remove(jobs, i).run)
      elseif stop_status then
        jobs[i].stop()
      end
    end
  end
  return stop_status
end

---Runs every combination, writes the results and prints them.
---@param spec meshkov.Study
---@return table[] rows
function study.run(spec)
  prepare(spec)
  if session.checking then
    console.note("The sweep would make %d runs. The check ends here.", #spec.runs)
    session.exit(0)
  end
  spec.folder = out_folder.claim(spec.name)
  local queue = unfinished_runs(spec)
  spec.listed = earlier_runs(spec)
  table.move(spec.runs, 1, #spec.runs, #spec.listed + 1, spec.listed)
  spec.ended = #spec.runs - #queue
  if spec.ended > 0 then console.note("%d of %d runs are already done", spec.ended, #spec.runs) end
  results.save(spec)

  local was_deferred = host.defer_signals(spec.script ~= nil)
  local stop_status = work_through(spec, queue)
  results.save(spec)
  if not session.silent then io.stdout:write(results.table(spec)) end
  if stop_status then
    console.warn "The sweep was stopped. Run it again with --resume to finish it."
    session.exit(stop_status)
  end
  host.defer_signals(was_deferred)
  return results.rows(spec)
end

return study
