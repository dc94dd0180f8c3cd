-- What the user is told on standard error: notes, warnings and failures. Only rank 0 prints.
local host = require "meshkov.host"
local progress = require "meshkov.util.progress"

local console = {}

---@class meshkov.Facts
---@field status? integer for the program to exit with
---@field culprit? meshkov.Culprit
---@field in_callback? boolean whether a user's function is at fault

-- Errors are plain strings, which scripts may catch and raise again with more words. So what else
-- is known about the latest few is kept here, and is found again by the string.
local REMEMBERED_ERRORS = 16
local errors = {}

---Remembers facts about an error that is about to be raised.
---@param facts meshkov.Facts
---@return string message
function console.attach(message, facts)
  table.insert(errors, 1, { message = message, facts = facts })
  errors[REMEMBERED_ERRORS + 1] = nil
  return message
end

---The fact called `name` about the error that `message` is or contains; nil if there is none.
function console.fact(message, name)
  for _, known in ipairs(errors) do
    if known.facts[name] and message:find(known.message, 1, true) then return known.facts[name] end
  end
end

---Raises `message`. If nothing catches it, the program exits with `status`.
function console.fail(status, message)
  error(console.attach(message, { status = status }), 0)
end

---The exit status for an error. Unless console.fail said otherwise, it is that of a bad script.
function console.status_of(message)
  return console.fact(message, "status") or 2
end

---What belongs to the running case; each session puts in its own. `given` has the warnings so far
---as its keys. `unshared` lists those of a rank above 0, until meshkov.setup.audit passes them on.
---@type { quiet: boolean, muted?: boolean, given: table<string, true>, unshared: string[] }
console.state = { quiet = false, given = {}, unshared = {} }

---Prints a line, formatted if arguments follow, even with --quiet.
function console.warn(message, ...)
  if host.rank() > 0 then return end
  progress.clear()
  io.stderr:write(select("#", ...) > 0 and message:format(...) or message, "\n")
end

---Like console.warn, but silent with --quiet.
function console.note(...)
  if not console.state.quiet then console.warn(...) end
end

---Prints a warning, unless this case has given it already.
function console.warn_once(warning)
  local state = console.state
  if state.given[warning] or state.muted then return end
  state.given[warning] = true
  console.warn("warning: %s", warning)
  if host.rank() > 0 then table.insert(state.unshared, warning) end
end

---Until the result is closed, console.warn_once says nothing.
function console.mute()
  local state = console.state
  state.muted = true
  return setmetatable({}, { __close = function() state.muted = nil end })
end

return console
