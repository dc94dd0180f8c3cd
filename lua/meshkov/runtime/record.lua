-- run.json, the record of a run in its folder.
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local json = require "meshkov.util.json"

local record = { NAME = "run.json" }

local FORMAT_VERSION = 1

---@class meshkov.Record
---@field case string
---@field status? integer nil while the run goes on
---@field message? string
---@field seconds? number
---@field parameters table<string, any>
---@field results table<string, any>

---@param run meshkov.Record
---@return boolean? ok
---@return string? problem
function record.write(folder, run)
  return files.write(folder .. "/" .. record.NAME, json.encode {
    format_version = FORMAT_VERSION, kind = "run", version = host.version, case = run.case,
    status = run.status, message = run.message, seconds = run.seconds,
    parameters = run.parameters, results = run.results,
  } .. "\n")
end

---The record in a folder, if it has a sound one.
---@param share? fun(contents: string): string passes the file's contents on, as from rank 0
---@return meshkov.Record?
function record.read(folder, share)
  local contents = files.read(folder .. "/" .. record.NAME) or ""
  local run = json.decode(share and share(contents) or contents)
  local sound = type(run) == "table" and run.format_version == FORMAT_VERSION
    and type(run.parameters) == "table" and type(run.results) == "table"
  return sound and run or nil
end

return record
