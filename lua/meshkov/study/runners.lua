-- The two ways to carry out a sweep's run: a case file in a child process, or a function here.
-- Each starts the run and returns a job: `poll()` fills the run in and is true once it has ended,
-- and `stop()` asks it to checkpoint and end.
local Folder = require "meshkov.runtime.folder"
local case = require "meshkov.runtime.case"
local console = require "meshkov.util.console"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local launcher = require "meshkov.util.launcher"
local process = require "meshkov.util.process"
local record = require "meshkov.runtime.record"
local report = require "meshkov.runtime.results"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"
local text = require "meshkov.util.text"

local runners = {}

local function one_line(message)
  return (message:gsub("\n  from .*", ""):gsub("%s*\n%s*", " "):gsub("%s+$", ""))
end

---Fills `run` in from a record, or from a table like one.
function runners.adopt(run, outcome)
  run.status, run.results = outcome.status, outcome.results
  run.message = outcome.message and one_line(outcome.message)
  for name, value in pairs(outcome.parameters) do run.parameters[name] = value end
end

-- A run that ends before it writes anything leaves no record, and a resumed sweep needs one.
local function keep_record(study, run, folder)
  record.write(folder, { case = study.title, status = run.status, message = run.message,
    parameters = run.parameters, results = run.results })
end

local function explain_exit(status, log)
  if status == 0 then return nil end
  if status > 128 then return ("ended by signal %d"):format(status - 128) end
  return ("\n" .. (files.read(log) or "")):match ".*\nmeshkov: (.*)"
    or ("exit status %d; see %s"):format(status, log)
end

local function command_line(study, run, folder)
  local words = { study.program, "run", (study.script.path:gsub("^%-", "./-")), "--out=" .. folder,
    "--threads=" .. study.threads }
  for _, name in ipairs(schema.sorted_keys(run.given)) do
    words[#words + 1] = name .. "=" .. text.value(run.given[name])
  end
  if session.resume then words[#words + 1] = "--resume" end
  return words
end

function runners.in_child(study, run, folder)
  local log = folder .. "/" .. Folder.RUN_LOG
  os.remove(folder .. "/" .. record.NAME)
  -- A run takes the first share of the cores that no other has.
  study.taken_shares = study.taken_shares or {}
  local share = 1
  while study.taken_shares[share] do share = share + 1 end
  study.taken_shares[share] = true
  local child = process.start(command_line(study, run, folder), { stdout = log, stderr = log,
    env = launcher.detached_environment(), share = { share, math.min(study.jobs, #study.runs) } })
  local job = {}
  -- SIGUSR1, since the child may have had the terminal's SIGINT too, and a second would end it.
  function job.stop() child:signal "USR1" end
  function job.poll()
    local status = child:poll()
    if not status then return false end
    study.taken_shares[share] = nil
    local outcome = record.read(folder) or { parameters = {}, results = {} }
    local recorded = outcome.status == status
    outcome.status = status
    outcome.message = recorded and outcome.message or explain_exit(status, log)
    runners.adopt(run, outcome)
    if not recorded then keep_record(study, run, folder) end
    return true
  end
  return job
end

function runners.in_process(study, run, folder)
  local options = { out = folder, resume = session.resume, quiet = true, silent = true,
    threads = session.threads, script_path = session.script_path,
    script_text = session.script_text }
  local status, message, results, parameters = case.call(options, function()
    local given = {}
    for name, value in pairs(run.given) do given[name], session.parameters[name] = value, value end
    report(study.body(given) or {})
  end)
  runners.adopt(run, { status = status, message = message, results = results,
    parameters = parameters })
  -- Perhaps only this rank has failed, so it cannot go on to the next run with the others.
  if status ~= 0 and host.ranks() > 1 then console.fail(status, message) end
  if host.rank() == 0 and (record.read(folder) or {}).status ~= status then
    keep_record(study, run, folder)
  end
  return { poll = function() return true end }
end

return runners
