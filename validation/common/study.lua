-- What every validation script needs: runs of the shipped cases, and checks of their figures.
local console = require "meshkov.util.console"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local json = require "meshkov.util.json"
local mk = require "meshkov"
local process = require "meshkov.util.process"
local session = require "meshkov.runtime.session"

local settings = mk.params { runs = "out/validation/runs", keep = false }
local cases = files.dirname(session.script_path) .. "/../cases/"

local study = {}
local misses = 0

local function record_in(folder)
  local text = files.read(folder .. "/run.json")
  return text and json.decode(text)
end

local function launch(words, folder)
  local command = { process.meshkov(), cases .. words[1] .. ".lua" }
  table.move(words, 2, #words, 3, command)
  table.move({ "--out", folder, "--overwrite" }, 1, 3, #command + 1, command)
  assert(files.make_folder(settings.runs))
  assert(files.write(folder .. ".log", ""))
  local child = process.start(command, { stdout = folder .. ".log", stderr = folder .. ".log" })
  while not child:poll() do host.sleep(0.1) end
  return child.status
end

---Runs a case, given as on the command line: "sedov n=128".
---@param status? integer the exit status to expect; 0 by default
---@return table results what it reported, with `folder` and `snapshot(index)`
function study.run(command, status)
  local words = {}
  for word in command:gmatch "%S+" do words[#words + 1] = word end
  local folder = settings.runs .. "/" .. table.concat(words, "_")
  local record = settings.keep and record_in(folder)
  status = status or 0
  if not (record and record.status == status) then
    local ended = launch(words, folder)
    if ended ~= status then
      error(("%s ended with status %d; see %s.log"):format(command, ended, folder), 0)
    end
    record = record_in(folder)
  end
  print(("run   %s (%.0f s)"):format(command, record.seconds))
  io.stdout:flush()
  local results = record.results
  results.folder, results.message = folder, record.message
  function results.snapshot(index) return mk.load(("%s/fields_%04d.h5"):format(folder, index)) end
  return results
end

local function verdict(holds, label, value, wanted)
  print(("%s  %s: %.4g (%s)"):format(holds and "ok  " or "MISS", label, value, wanted))
  if not holds then misses = misses + 1 end
end

function study.within(label, value, reference, tolerance)
  local departure = value / reference - 1
  verdict(math.abs(departure) <= tolerance, label, value,
    ("%+.1f%% from %.4g; within %g%%"):format(100 * departure, reference, 100 * tolerance))
end

function study.below(label, value, limit)
  verdict(value < limit, label, value, ("below %.4g"):format(limit))
end

function study.above(label, value, limit)
  verdict(value > limit, label, value, ("above %.4g"):format(limit))
end

function study.zero(label, value)
  verdict(value == 0, label, value, "exactly 0")
end

---Prints a figure that has no reference to be held to.
function study.note(label, value)
  print(("note  %s: %.4g"):format(label, value))
end

---Ends the script, with a failure if any check missed.
function study.finish()
  if misses > 0 then console.fail(1, ("checks missed: %d"):format(misses)) end
end

return study
