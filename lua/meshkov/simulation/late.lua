-- Late schedules: those that hooks have added. A resumed script does not call those hooks again, so
-- the checkpoint lists them. One that is plain data is set up again. One with a function
-- cannot be, and is reported as lost.
local codec = require "meshkov.util.codec"
local schema = require "meshkov.util.schema"

local late = {}

---@class meshkov.LateSchedule
---@field method string
---@field place string
---@field run? integer the entry of the journal during which it was added
---@field spec? string the method's table, encoded, if the schedule can be restored

local function warn_of_loss(record)
  schema.warn_at(record.place, "--resume has lost this sim:%s, which a hook added: a checkpoint "
    .. "cannot hold it, so it fires no more, and the result may differ from that of an unbroken "
    .. "run. Set it up before sim:run, and let it wait for a flag in sim.user", record.method)
end

local function identity(method, place, spec)
  return method .. place .. spec
end

---@param saved? meshkov.LateSchedule[] from the checkpoint that the simulation resumes from
function late.new(saved)
  local state = { events = {}, lost = {}, by_run = {}, restored = {} }
  for _, record in ipairs(saved or {}) do
    if record.spec then
      state.by_run[record.run] = state.by_run[record.run] or {}
      table.insert(state.by_run[record.run], record)
    else
      warn_of_loss(record)
      table.insert(state.lost, record)
    end
  end
  return state
end

---Notes an event that a hook has added, or that is being restored.
---@param event meshkov.Event
---@param method string
---@param spec? table what the method was given, unless it took a function besides
function late.add(self, event, method, spec)
  local state = self.late
  event.record = state.restoring or { method = method, place = event.place }
  table.insert(state.events, event)
  if state.restoring then return end
  local bytes, problem = codec.encode(spec or {}, "")
  local in_own_run = self.store.active == self and self.operation.kind == "run"
  if spec and not problem and in_own_run and not state.names_unsure then
    event.record.run, event.record.spec = #self.journal.entries + 1, bytes
  elseif event.key then
    -- Default names depend on those taken before, so later outputs might come back misnamed.
    state.names_unsure = true
  end
end

---The list for a checkpoint.
---@return meshkov.LateSchedule[]
function late.records(self)
  local state, kept = self.late, {}
  local records = table.move(state.lost, 1, #state.lost, 1, {})
  for _, event in ipairs(state.events) do
    -- A finished output is kept too, so that no later one takes the name of its files.
    if not event.schedule:is_spent() or event.key and event.record.spec then
      kept[#kept + 1], records[#records + 1] = event, event.record
    end
  end
  state.events = kept
  return records
end

---Sets up again what hooks added during the run that has just been replayed.
---@param sim meshkov.Simulation
function late.restore(self, sim)
  local state = self.late
  for _, record in ipairs(state.by_run[#self.journal.entries] or {}) do
    state.restoring = record
    if pcall(sim[record.method], sim, codec.decode(record.spec)) then
      state.restored[identity(record.method, record.place, record.spec)] = true
    else
      warn_of_loss(record)
    end
    state.restoring = nil
  end
end

---Whether this call repeats one that was restored. That happens when a hook uses a Lua
---variable to remember that it has made the call, since no checkpoint holds such a variable.
---@param method string
---@param spec table
function late.is_repeat(self, method, spec)
  local restored = self.late.restored
  if not (self.store.active and next(restored)) then return false end
  local call = identity(method, schema.where(), (codec.encode(spec, "")))
  local repeated = restored[call]
  restored[call] = nil
  return repeated
end

return late
