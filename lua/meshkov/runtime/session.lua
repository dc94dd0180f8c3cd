-- The circumstances of the case that is running: its options, parameters, results and folder.
-- The command line fills them in; under a stock interpreter they have defaults.
local Folder = require "meshkov.runtime.folder"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local progress = require "meshkov.util.progress"
local record = require "meshkov.runtime.record"
local schema = require "meshkov.util.schema"
local text = require "meshkov.util.text"

---@class meshkov.SessionOptions
---@field out? string the output folder; by default out/<case>
---@field resume? boolean
---@field overwrite? boolean
---@field quiet? boolean no progress or notes
---@field silent? boolean mk.report keeps results without printing them
---@field recorded? boolean whether its folder gets a run.json
---@field checking? boolean under `meshkov check`
---@field threads? integer
---@field deadline? number when to stop, by host.clock
---@field script_path? string
---@field script_text? string
---@field assignments? table<string, string> parameters as the command line gave them
---@field is_guest? boolean in a program whose arguments may be none of our business
---@field on_params? fun() called after each mk.params
---@field on_work? fun() called when the script starts to run, write or report
---@field on_finish? fun() called when the script has reached its end
---@field on_exit? fun(status: integer) stands in for ending the process

-- Options and state are read through to the innermost open session.
local current
local session = setmetatable({}, {
  __index = function(_, key) return current[key] end,
  __newindex = function(_, key, value) current[key] = value end,
})
local function define(name, method) rawset(session, name, method) end

local WALL_LIMIT_STATUS = 128 + 15 -- as if the queue had sent its SIGTERM
local GRACE_SHARE, LONGEST_GRACE = 0.1, 60
local REMEMBERED_FAILURES = 16
local failures = {}

local function case_name(path)
  return (files.basename(path or "session"):gsub("%.[Ll][Uu][Aa]$", ""))
end

---Starts a session inside the present one. Closing the result ends it.
---@param options meshkov.SessionOptions
local function open(options)
  local outer = current
  current = { resume = false, overwrite = false, quiet = false, checking = false, assignments = {},
    parameters = {}, defaults = {}, results = {}, store = {}, subfolders = {},
    started = host.clock(), deadline = outer and outer.deadline }
  for key, value in pairs(options) do current[key] = value end
  current.rank, current.ranks = host.ranks()
  current.case = case_name(current.script_path)
  current.out = (current.out or "out/" .. current.case):gsub("(.)/+$", "%1")
  current.output = Folder.new(current.out,
    current.overwrite and "overwrite" or current.resume and "resume" or "new")
  local opened = current
  return setmetatable({}, { __close = function()
    opened.output:release()
    current = outer
  end })
end

---Raises `message`. If nothing catches it, the program exits with `status`.
---@param status integer
---@param message string
local function fail(status, message)
  table.insert(failures, 1, { status = status, message = message })
  failures[REMEMBERED_FAILURES + 1] = nil
  error(message, 0)
end

---The exit status for an error, which may have been caught and raised again with more words.
---@param message string
---@return integer
local function status_of(message)
  for _, failure in ipairs(failures) do
    if message:find(failure.message, 1, true) then return failure.status end
  end
  return 2
end

local function warn(message, ...)
  if current.rank > 0 then return end
  progress.clear()
  io.stderr:write(select("#", ...) > 0 and message:format(...) or message, "\n")
end

local function note(...)
  if not current.quiet then warn(...) end
end

---Collective: calls a method of the output folder on rank 0, and gives all ranks its verdict.
local function with_output(method, ...)
  local verdict = ""
  if current.rank == 0 then
    local ok, refusal = pcall(current.output[method], current.output, ...)
    if not ok then verdict = (refusal.status or 1) .. " " .. (refusal.message or refusal) end
  end
  local status, message = host.broadcast(verdict):match "^(%d+) (.*)"
  if status then fail(math.tointeger(tonumber(status)), message) end
end

---Refuses parameters on the command line that no call of mk.params has declared.
local function check_assignments()
  if current.on_work then current.on_work() end
  if current.is_guest and not next(current.defaults) then return end
  for _, name in ipairs(schema.sorted_keys(current.assignments)) do
    if current.defaults[name] == nil then
      local hint = next(current.defaults) and schema.hint(name, current.defaults)
      fail(2, ("%s has no parameter %s%s"):format(current.script_path or "the script",
        schema.describe(name), hint or "; it declares none with mk.params"))
    end
  end
end

---Writes run.json, if this run has a folder. Without a status, the run is still going.
---@param status? integer
---@param message? string
---@return boolean? ok
---@return string? problem
local function save_record(status, message)
  if not current.claimed or not current.recorded or current.rank > 0 then return true end
  -- A resumed run that is refused, or has yet to get anywhere, leaves the earlier record.
  if current.resume and (status or 2) == 2 and record.read(current.out) then return true end
  return record.write(current.out, { case = current.case, status = status, message = message,
    seconds = host.clock() - current.started, parameters = current.parameters,
    results = current.results })
end

local function warn_of_changed_parameters()
  local earlier = current.recorded and record.read(current.out)
  for _, name in ipairs(earlier and schema.sorted_keys(current.parameters) or {}) do
    local before, now = earlier.parameters[name], current.parameters[name]
    if before ~= nil and text.value(before) ~= text.value(now) then
      warn("warning: resuming with %s=%s a run that had %s=%s", name, text.value(now), name,
        text.value(before))
    end
  end
end

---Where the output folder, or its subfolder `name`, is or would be.
---@param name? string
---@return string
local function folder_path(name)
  return name and current.out .. "/" .. name or current.out
end

---Collective: claims the output folder on first use, and returns it or its subfolder `name`.
---@param name? string
---@return string
local function folder(name)
  if not current.claimed then
    check_assignments()
    with_output "claim"
    current.claimed = true
    if current.resume then warn_of_changed_parameters() end
    save_record()
  end
  if name ~= nil and not current.subfolders[name] then
    with_output("add_subfolder", schema.file_name(name, "the name of a subfolder"))
    current.subfolders[name] = true
  end
  return folder_path(name)
end

---Collective: the path for a file of ours, which --overwrite may later delete.
---@param file_name string
---@param name? string the subfolder
---@return string
local function file(file_name, name)
  local path = folder(name) .. "/" .. file_name
  with_output("add_file", file_name, name)
  return path
end

---Collective: the status to exit with, if a signal or the wall limit asks for a stop.
---@return integer?
local function stop_requested()
  local signal = host.pending_signal()
  local status = signal and 128 + signal or 0
  if status == 0 and current.deadline then
    local now = host.clock()
    local step_seconds = now - (current.last_poll or now)
    current.last_poll = now
    if now + step_seconds >= current.deadline then status = WALL_LIMIT_STATUS end
  end
  if current.ranks > 1 then status = math.tointeger(host.largest(status)) end
  if status == 0 then return nil end
  current.stopping = true
  host.defer_signals(true)
  return status
end

---Call as a run starts and after each of its steps.
---@param target { to?: number, steps?: integer }
local function show_progress(sim, target)
  if not progress.follows(sim) then
    check_assignments()
    current.last_poll = nil
    host.defer_signals(true)
    progress.start(sim, target, current.quiet or current.rank > 0)
  end
  progress.update()
end

local function progress_done()
  local still_running = progress.finish()
  host.defer_signals(still_running or current.stopping)
  -- The more work a signal would lose, the longer it waits for the script's next run.
  local grace = GRACE_SHARE * (host.clock() - current.started)
  host.signal_grace(math.ceil(math.min(grace + 1e-9, LONGEST_GRACE)))
end

---Call when the script has reached its end without an error.
local function finish()
  if current.on_finish then current.on_finish() end
end

---Ends the program, or whatever stands in for it.
---@param status integer
local function exit(status)
  progress.clear()
  if current.on_exit then current.on_exit(status) end
  host.exit(status)
end

for name, method in pairs {
  open = open, fail = fail, status_of = status_of, warn = warn, note = note,
  with_output = with_output, check_assignments = check_assignments, folder_path = folder_path,
  folder = folder, file = file, save_record = save_record, stop_requested = stop_requested,
  progress = show_progress, progress_done = progress_done, finish = finish, exit = exit,
} do define(name, method) end

-- Under a stock interpreter, the script and its options come from Lua's own `arg`.
local function interpreter_options()
  local words = type(arg) == "table" and arg or {}
  local options = { script_path = words[0], assignments = {}, is_guest = true }
  for i, word in ipairs(words) do
    local name, value = word:match "^([%a_][%w_]*)=(.*)$"
    if name then options.assignments[name] = value end
    if word == "--out" then options.out = words[i + 1] end
    if word == "--resume" or word == "--overwrite" or word == "--quiet" then
      options[word:sub(3)] = true
    end
  end
  return options
end

open(interpreter_options())

return session
