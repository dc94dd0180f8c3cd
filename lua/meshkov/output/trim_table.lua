-- Takes a CSV file back to where a checkpoint left it, or as near to that as its damage allows.
local console = require "meshkov.util.console"
local engine = require "meshkov.engine"
local files = require "meshkov.util.files"

-- Where the row that starts at `at` ends. A newline inside quotes does not end a row.
local function row_end(contents, at)
  local quoted = false
  while true do
    at = contents:find('["\n]', at)
    if not at or not quoted and contents:sub(at, at) == "\n" then return at end
    if contents:sub(at, at) == '"' then quoted = not quoted end
    at = at + 1
  end
end

-- The length of the header and the whole rows up to `last_step`. Later rows can lie within
-- `file.bytes` if the table was cut, and an earlier resumed attempt has added to it since.
local function sound_length(contents, file, last_step)
  local length = #file.header
  while true do
    local step = tonumber(contents:match("^[%d.e+-]+,(%d+)[,\n]", length + 1))
    local ending = step and step <= last_step and row_end(contents, length + 1)
    if not ending or ending > file.bytes then return length end
    length = ending
  end
end

local function salvage(file, path, last_step)
  local contents = files.read(path) or ""
  local start = contents:sub(1, #file.header):match "^[^\0]*" -- a power cut can leave zeros
  if start ~= file.header:sub(1, #start) then
    return 0, ("cannot resume: %s no longer starts with the columns that it had"):format(path)
  end
  local length = start == file.header and sound_length(contents, file, last_step) or #file.header
  console.warn("warning: %s has lost rows since the checkpoint was written; it goes on after its "
    .. "last whole row, with a gap", path)
  return length, engine.replace_file(path, file.header .. contents:sub(#file.header + 1, length))
end

---@param file table its record in the checkpoint
---@param last_step integer the checkpoint's
---@return integer length that the file now has
---@return string? problem
return function(file, path, last_step)
  if file.bytes == 0 then
    os.remove(path)
    return 0
  end
  if file.description and files.read(path .. ".json") ~= file.description then
    local problem = engine.replace_file(path .. ".json", file.description)
    if problem then return 0, problem end
  end
  local ending = file.ending or "\n"
  if files.read_part(path, file.bytes - #ending, #ending) ~= ending then
    return salvage(file, path, last_step)
  end
  return file.bytes, engine.write_at(path, file.bytes, "")
end
