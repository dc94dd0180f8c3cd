-- The record of how each of a simulation's operations ended. A resumed script makes the same
-- calls again, and those before the checkpoint are answered from this record.
local codec = require "meshkov.util.codec"
local engine = require "meshkov.engine"

local journal = {}

-- Entries are packed, since a script may call sim:run a million times.
local FORMAT = "<s1 d i8 d i8i8i8 d i8 i8 B I4 s1 s4"
local MEMBERS = { "kind", "time", "step", "dt", "face_fallbacks", "cell_fallbacks", "step_retries",
  "seconds", "version", "first_step", "ending", "user", "random", "outcome" }
-- The entries of a refined simulation end with these, which earlier releases pass over.
local MESH_FORMAT = "<i8 i8"

journal.REACHED, journal.STOPPED, journal.FAILED = 0, 1, 2

-- Copies of sim.user cost time, so past this many bytes only the checkpoint's own copy is kept.
local USER_BUDGET = 4 << 20
local random = math.random

function journal.new()
  return { entries = {}, users = {}, user_bytes = 0 }
end

---Whether entries still get their own copies of sim.user.
function journal.copies_user(record)
  return record.user_bytes <= USER_BUDGET
end

-- Keeps a copy of sim.user, and returns its index in `record.users`; 0 if the budget is spent.
local function note_user(record, user)
  if not journal.copies_user(record) then return 0 end
  local bytes, users = codec.encode(user, "sim.user"), record.users
  if next(user) ~= nil then record.user_bytes = record.user_bytes + #bytes end
  if users[#users] ~= bytes then users[#users + 1] = bytes end
  return #users
end

---An entry for `operation`, with the simulation as it is now.
---@param operation { kind: string, first_step?: integer, ending?: integer, outcome?: string }
---@param with_user boolean whether to keep a copy of sim.user
---@return string
function journal.entry(self, operation, with_user)
  local clock = self.solver:clock()
  return FORMAT:pack(operation.kind, clock.time, clock.step, clock.dt, clock.face_fallbacks,
    clock.cell_fallbacks, clock.step_retries, clock.seconds, self.version,
    operation.first_step or 0, operation.ending or journal.REACHED,
    with_user and note_user(self.journal, self.user) or 0, engine.generator_state(random),
    operation.outcome or "") .. (self.refine.levels == 0 and ""
      or MESH_FORMAT:pack(self.solver:describe().cells, clock.cell_updates))
end

---@param packed string
---@return table
function journal.read(packed)
  local values, entry = { FORMAT:unpack(packed) }, {}
  for i, name in ipairs(MEMBERS) do entry[name] = values[i] end
  local rest = values[#values]
  if rest <= #packed then entry.cells, entry.cell_updates = MESH_FORMAT:unpack(packed, rest) end
  return entry
end

---Puts sim.user and the random generator back as they were.
---@param last_user string for an entry that has no copy of its own
function journal.recall(self, entry, last_user)
  codec.decode_into(self.user, self.journal.users[entry.user] or last_user)
  engine.generator_state(random, entry.random)
end

return journal
