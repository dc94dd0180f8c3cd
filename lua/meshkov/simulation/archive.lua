-- The older part of a long journal, in a file beside the checkpoint. The file only grows, so a
-- checkpoint's cost does not depend on how many operations came before it. A checkpoint holds the
-- rest of the journal, and an extent that says how much of the file it counts on.
local codec = require "meshkov.util.codec"
local engine = require "meshkov.engine"
local fault = require "meshkov.runtime.fault"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local out_folder = require "meshkov.runtime.out_folder"
local outputs = require "meshkov.output.outputs"

local archive = {}

local MOST_IN_CHECKPOINT = 200 -- entries
local NOTHING = { bytes = 0, checksum = 0, entries = 0, users = 0 }

local function file_name(self)
  return (self.checkpoint_name:gsub("%.h5$", ".journal"))
end

-- Each pass of the loop is invertible, so a change in any one word changes the sum. The multiplier
-- is FNV's 64-bit prime.
local function add_to_checksum(sum, bytes)
  local padded = bytes .. ("\0"):rep(7)
  for at = 1, #bytes, 8 do
    sum = (sum ~ ("<i8"):unpack(padded, at)) * 0x100000001b3
    sum = sum ~ sum >> 32
  end
  return sum
end

local function after(list, count)
  return table.move(list, count + 1, #list, 1, {})
end

local function append(path, offset, bytes)
  return offset == 0 and engine.replace_file(path, "") or engine.write_at(path, offset, bytes)
    or engine.sync_file(path)
end

---Call when the journal may have got shorter: a resumed script can take back its last entries.
function archive.rewind(record)
  local extent = record.archived
  if extent then extent.entries = math.min(extent.entries, #record.entries) end
end

---Collective: archives the journal if it has grown enough, and returns what a checkpoint must hold.
---@return string[] entries
---@return string[] users
---@return table? extent nil if there is no archive
function archive.update(self)
  local record = self.journal
  archive.rewind(record)
  local extent = record.archived or NOTHING
  local entries, users = after(record.entries, extent.entries), after(record.users, extent.users)
  if #entries <= MOST_IN_CHECKPOINT then return entries, users, record.archived end
  local part = codec.encode({ first = extent.entries + 1, entries = entries, users = users }, "")
  local bytes = ("<s8"):pack(part)
  outputs.once(append, out_folder.file(file_name(self), self.name), extent.bytes, bytes)
  record.archived = { bytes = extent.bytes + #bytes, entries = #record.entries,
    users = #record.users, checksum = add_to_checksum(extent.checksum, part) }
  return {}, {}, record.archived
end

-- The parts within the extent, or nil if they are not what was written.
local function intact_parts(bytes, extent)
  local parts, sum, at = {}, NOTHING.checksum, 1
  while at <= extent.bytes do
    local ok, part, next_at = pcall(string.unpack, "<s8", bytes, at)
    if not ok then return nil end
    parts[#parts + 1], sum, at = part, add_to_checksum(sum, part), next_at
  end
  return sum == extent.checksum and at == extent.bytes + 1 and parts or nil
end

---Collective: completes the journal of a checkpoint that has been read.
---@param saved { entries: string[], users: string[], archived: table }
function archive.complete(self, saved)
  local path = out_folder.path(self.name) .. "/" .. file_name(self)
  local extent, entries, users = saved.archived, {}, {}
  local parts = intact_parts(host.broadcast(host.rank() == 0 and files.read(path) or ""), extent)
  if not parts then
    fault.script(("cannot resume: %s, which belongs to %s, is missing or damaged"):format(path,
      self.checkpoint_name))
  end
  for _, bytes in ipairs(parts) do
    local part = codec.decode(bytes)
    table.move(part.entries, 1, #part.entries, part.first, entries)
    table.move(part.users, 1, #part.users, #users + 1, users)
  end
  entries = table.move(entries, 1, extent.entries, 1, {})
  saved.entries = table.move(saved.entries, 1, #saved.entries, #entries + 1, entries)
  saved.users = table.move(saved.users, 1, #saved.users, #users + 1, users)
end

return archive
