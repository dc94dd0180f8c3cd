-- Writes and reads checkpoints: the solver's state, and beside it the journal, sim.user and how
-- far each file has got. Each simulation has its own.
local archive = require "meshkov.simulation.archive"
local codec = require "meshkov.util.codec"
local console = require "meshkov.util.console"
local engine = require "meshkov.engine"
local fault = require "meshkov.runtime.fault"
local host = require "meshkov.host"
local journal = require "meshkov.simulation.journal"
local late = require "meshkov.simulation.late"
local out_folder = require "meshkov.runtime.out_folder"
local outputs = require "meshkov.output.outputs"
local schema = require "meshkov.util.schema"

local checkpoint = {}
-- Version 2 adds the archive and the schedules that hooks added. A checkpoint that has neither is
-- written as version 1, which older releases can read.
local FORMAT_VERSION = 2

---Raises an error if sim.user holds something that a checkpoint cannot.
function checkpoint.check_user(self)
  local _, problem = codec.encode(self.user, "sim.user")
  if problem then
    schema.error("%s, but a checkpoint holds only numbers, strings, booleans and tables", problem)
  end
end

local function write(self)
  local user, problem = codec.encode(self.user, "sim.user")
  if problem then console.warn("warning: %s, which the checkpoint leaves out", problem) end
  local entries, users, archived = archive.update(self)
  local schedules = late.records(self)
  local record = codec.encode({
    format_version = (archived or schedules[1]) and FORMAT_VERSION or 1,
    entries = entries, users = users, archived = archived, user = user, late = schedules,
    unfinished = self.operation and journal.entry(self, self.operation, false),
    version = self.version, files = self.files, caveat = self.caveat,
  }, "the checkpoint")
  outputs.sync_tables(self)
  local path = out_folder.file(self.checkpoint_name, self.name)
  engine.write_checkpoint(self.solver, path, record)
  self.store.unsaved[self.id], self.store.awaiting[self.id] = nil, nil
  return path
end

---Notes that the simulation has moved on since its last checkpoint.
function checkpoint.outdate(self)
  if not self.checkpoint_name then return end
  self.store.unsaved[self.id] = true
  if self.wants_checkpoints then self.store.awaiting[self.id] = self end
end

---Writes a checkpoint, and brings those of the script's other simulations up to the same point.
---@return string? path nil for a simulation that was made in a hook
function checkpoint.save(self)
  local store = self.store
  for _, id in ipairs(schema.sorted_keys(store.unsaved)) do
    local other = store.alive[id]
    -- One that the script has dropped may be gone on some ranks only. It will be run again.
    if other ~= self and not engine.any(not (other and other.solver)) then write(other) end
    store.unsaved[id] = nil
  end
  return self.checkpoint_name and write(self)
end

---Saves the last state of simulations that asked for checkpoints, before a script drops them.
---@param only? table one simulation, in place of all
function checkpoint.settle(store, only)
  for _, id in ipairs(schema.sorted_keys(store.awaiting)) do
    local self = store.awaiting[id]
    if (only or self) == self and not self.operation then write(self) end
  end
end

---What the simulation's checkpoint holds, if there is one. It is checked against the simulation.
---@return table?
function checkpoint.load(self)
  local path = out_folder.path(self.name) .. "/" .. self.checkpoint_name
  if not engine.any(host.rank() == 0 and host.kind(path)) then
    console.note("there is no %s, so the simulation starts from the beginning", path)
    return nil
  end
  out_folder.claim(self.name)
  local bytes, clock = engine.read_checkpoint(self.solver, path, false)
  local ok, saved = pcall(codec.decode, bytes)
  if not (ok and type(saved) == "table" and math.type(saved.format_version)) then
    fault.script(("cannot resume from %s, which was not written by a script"):format(path))
  elseif saved.format_version > FORMAT_VERSION then
    fault.script(("cannot resume from %s, which is from a newer version of meshkov"):format(path))
  end
  if saved.caveat then
    console.warn("warning: %s, which a checkpoint cannot hold, so the result may differ from that "
      .. "of an unbroken run", saved.caveat)
  end
  if saved.archived then archive.complete(self, saved) end
  saved.entries[#saved.entries + 1] = saved.unfinished
  saved.path, saved.clock = path, clock
  return saved
end

return checkpoint
