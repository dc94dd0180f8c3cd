-- The output folder of the running case, as all ranks see it. Rank 0 alone touches the disk, and
-- the others learn its verdict, so that they all go on or all fail.
local console = require "meshkov.util.console"
local host = require "meshkov.host"
local record = require "meshkov.runtime.record"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"
local text = require "meshkov.util.text"

local out_folder = {}

---Collective: calls a method of the output folder on rank 0, and gives all ranks its verdict.
function out_folder.call(method, ...)
  local verdict = ""
  if host.rank() == 0 then
    local ok, refusal = pcall(session.output[method], session.output, ...)
    if not ok then verdict = (refusal.status or 1) .. " " .. (refusal.message or refusal) end
  end
  local status, message = host.broadcast(verdict):match "^(%d+) (.*)"
  if status then console.fail(math.tointeger(tonumber(status)), message) end
end

---Writes run.json, if this run has a folder. Without a status, the run is still going.
---@param status? integer
---@param message? string
---@return boolean? ok
---@return string? problem
function out_folder.save_record(status, message)
  if not session.claimed or not session.recorded or host.rank() > 0 then return true end
  -- A resumed run that is refused, or has yet to get anywhere, leaves the earlier record.
  if session.resume and (status or 2) == 2 and record.read(session.out) then return true end
  return record.write(session.out, { case = session.case, status = status, message = message,
    seconds = host.clock() - session.started, parameters = session.parameters,
    results = session.results })
end

local function warn_of_changed_parameters()
  local earlier = session.recorded and record.read(session.out)
  for _, name in ipairs(earlier and schema.sorted_keys(session.parameters) or {}) do
    local before, now = earlier.parameters[name], session.parameters[name]
    if before ~= nil and text.value(before) ~= text.value(now) then
      console.warn("warning: resuming with %s=%s a run that had %s=%s", name, text.value(now),
        name, text.value(before))
    end
  end
end

---Where the output folder, or its subfolder `name`, is or would be.
---@param name? string
---@return string
function out_folder.path(name)
  return name and session.out .. "/" .. name or session.out
end

---Collective: claims the output folder on first use, and returns it or its subfolder `name`.
---@param name? string
---@return string
function out_folder.claim(name)
  if not session.claimed then
    session.check_assignments()
    out_folder.call "claim"
    session.claimed = true
    if session.resume then warn_of_changed_parameters() end
    out_folder.save_record()
  end
  if name ~= nil and not session.subfolders[name] then
    out_folder.call("add_subfolder", schema.file_name(name, "the name of a subfolder"))
    session.subfolders[name] = true
  end
  return out_folder.path(name)
end

---Collective: the path for a file of ours, which --overwrite may later delete.
---@param file_name string
---@param name? string the subfolder
---@return string
function out_folder.file(file_name, name)
  local path = out_folder.claim(name) .. "/" .. file_name
  out_folder.call("add_file", file_name, name)
  return path
end

return out_folder
