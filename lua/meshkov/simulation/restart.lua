-- How a script is resumed. Lua's own state cannot be saved, so the script runs again from the top.
--
-- An operation is a call that changes a simulation or writes its files, such as sim:run, and the
-- journal records how each one ended. Under --resume, those that the checkpoint's journal lists are
-- replayed: they return as they did before, without doing the work. After the last of them the
-- simulation goes live, and operations happen again.
--
-- `self.version` counts the changes of state. During a replay, the solver has the right state only
-- at version 0 and at the checkpoint's version. At any other, `self.skipped` is set, and reading
-- the state is an error, so that a script never sees a wrong one.
local archive = require "meshkov.simulation.archive"
local checkpoint = require "meshkov.simulation.checkpoint"
local console = require "meshkov.util.console"
local engine = require "meshkov.engine"
local fault = require "meshkov.runtime.fault"
local journal = require "meshkov.simulation.journal"
local late = require "meshkov.simulation.late"
local outputs = require "meshkov.output.outputs"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"

local restart = {}

---What the simulations of one script share.
function restart.store()
  session.store.simulations = session.store.simulations or {
    -- `namesakes` counts the simulations of each name. `unsaved` has the ids of those that have
    -- changed since their checkpoints, and `awaiting` keeps alive those of them that ask for one.
    count = 0, namesakes = {}, owners = {}, unsaved = {}, awaiting = {}, unstarted = {},
    alive = setmetatable({}, { __mode = "v" }),
    active = nil, -- the simulation whose operation is under way, the outermost if they nest
  }
  return session.store.simulations
end

---Enrols a new simulation, and under --resume finds its checkpoint.
function restart.enrol(self)
  local store = self.store
  store.count = store.count + 1
  self.id, self.journal, self.files, self.version = store.count, journal.new(), {}, 0
  self.late = late.new()
  if store.active then return end -- made by a hook, which a resumed script may never call
  local number = (store.namesakes[self.name or ""] or 0) + 1
  store.namesakes[self.name or ""], store.alive[self.id] = number, self
  self.checkpoint_name = number == 1 and "checkpoint.h5" or ("checkpoint_%d.h5"):format(number)
  local saved = session.resume and not session.checking and checkpoint.load(self)
  if saved then
    self.replay, self.files, self.caveat = saved, saved.files, saved.caveat
    self.journal.users, self.journal.archived = saved.users, saved.archived
    self.late = late.new(saved.late)
  end
end

---Ends the replay: from here on, operations happen.
function restart.go_live(self)
  local saved = self.replay
  if not saved then return end
  self.replay = nil
  archive.rewind(self.journal)
  for _, key in ipairs(schema.sorted_keys(self.files)) do outputs.trim(self, self.files[key]) end
  console.note("resuming from %s at t = %.9g, step %d", saved.path, self.time, self.step)
end

---The journal's entry for the next operation, if that is to be replayed. The simulation is then
---as the operation left it, though `self.skipped` is set if the solver lacks that state.
---@param kind string the method's name
---@return table?
function restart.replay(self, kind)
  local saved, entries = self.replay, self.journal.entries
  if not saved or self.store.active then return nil end
  local packed = saved.entries[#entries + 1]
  local entry = packed and journal.read(packed)
  if not entry or entry.kind ~= kind then
    if self.version == saved.version then return restart.go_live(self) end
    schema.error("cannot resume from %s: the script calls sim:%s where it called sim:%s before",
      saved.path, kind, entry and entry.kind)
  end
  if entry.version == saved.version and self.version ~= saved.version then
    engine.read_checkpoint(self.solver, saved.path, true)
  end
  entries[#entries + 1] = packed
  self.time, self.step, self.dt, self.version = entry.time, entry.step, entry.dt, entry.version
  self.skipped = entry.version ~= saved.version and entry.version > 0 and entry or nil
  journal.recall(self, entry, saved.user)
  return entry
end

---Raises an error unless the solver holds the state that the script has reached.
---@param what string
function restart.check_state(self, what)
  if not self.skipped then return end
  schema.error("%s needs the state at t = %.9g, which --resume has skipped: the checkpoint is at "
    .. "t = %.9g. Take what you need in a hook (sim:on), and keep it in sim.user", what, self.time,
    self.replay.clock.time)
end

---Carries out `action` as an operation. One inside another is part of that one.
---@param operation { kind: string }
---@param action fun(): string? what it returns is kept for a replay
function restart.perform(self, operation, action)
  local store = self.store
  if self.operation then return action() end
  restart.check_state(self, "sim:" .. operation.kind)
  local outermost = store.active == nil
  if not outermost and self.checkpoint_name then
    store.active.caveat = "a hook has driven a second simulation"
  end
  self.operation, store.active = operation, store.active or self
  local _ <close> = setmetatable({}, { __close = function()
    if outermost then store.active = nil end
    self.operation = nil
  end })
  local ok, outcome = xpcall(action, fault.describe)
  operation.outcome = outcome
  if not ok then operation.ending = journal.FAILED end
  if outermost then
    table.insert(self.journal.entries, journal.entry(self, operation, true))
    checkpoint.outdate(self)
  end
  if not ok then error(outcome, 0) end
  return outcome
end

---Replays an operation other than a run, or else carries it out.
---@param kind string
---@param action fun(): string?
function restart.operate(self, kind, action)
  local entry = restart.replay(self, kind)
  if not entry then return restart.perform(self, { kind = kind }, action) end
  if entry.ending == journal.FAILED then error(entry.outcome, 0) end
  return entry.outcome ~= "" and entry.outcome or nil
end

return restart
