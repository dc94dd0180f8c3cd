-- A simulation's events, ordered by when each is next due. A step thus costs nothing for the
-- events that it does not fire, however many there are.
local Schedule = require "meshkov.simulation.schedule"

---@class meshkov.Event
---@field schedule table
---@field action fun(sim: meshkov.Simulation)
---@field place string the line that set it up, as schema.where gives it
---@field label string its name in messages
---@field key? string the files that it alone writes
---@field numbered? boolean whether each firing makes a file

local Agenda = {}
Agenda.__index = Agenda

-- Each queue is a binary heap of events, with the lowest `priority` first.
local function push(queue, event, priority)
  local at = #queue + 1
  event.priority = priority
  while at > 1 and queue[at // 2].priority > priority do queue[at], at = queue[at // 2], at // 2 end
  queue[at] = event
end

local function pop(queue)
  local first, last = queue[1], table.remove(queue)
  if first == last then return first end
  local at, child = 1, 2
  while queue[child] do
    local sibling = queue[child + 1]
    if sibling and sibling.priority < queue[child].priority then child = child + 1 end
    if queue[child].priority >= last.priority then break end
    queue[at], at, child = queue[child], child, 2 * child
  end
  queue[at] = last
  return first
end

---`writers` has events by their key. `densest` has those with the shortest `every`: among all, and
---among those that make numbered files.
function Agenda.new()
  return setmetatable({ count = 0, due = {}, by_time = {}, by_step = {}, writers = {},
    densest = {} }, Agenda)
end

local function denser(event, other)
  return other and other.schedule.every <= event.schedule.every and other or event
end

---A new event takes its first turn at once, after those that are due already.
---@param event meshkov.Event
function Agenda:add(event)
  self.count = self.count + 1
  event.order = self.count
  push(self.due, event, event.order)
  if event.key then self.writers[event.key] = event end
  if not event.schedule.every then return end
  self.densest.any = denser(event, self.densest.any)
  if event.numbered then self.densest.numbered = denser(event, self.densest.numbered) end
end

local function call_up(self, queue, present)
  while queue[1] and queue[1].priority <= present do
    local event = pop(queue)
    push(self.due, event, event.order)
  end
end

---Iterates over the events whose turn has come, in the order in which they were added. Each must
---be handed to `put_back`. If the loop ends early, the others stay due.
---@param clock { time: number, dt: number, step: integer }
function Agenda:turns(clock)
  call_up(self, self.by_time, clock.time + Schedule.tolerance(clock))
  call_up(self, self.by_step, clock.step)
  return pop, self.due
end

---Queues an event for its next turn, if it has one.
---@param event meshkov.Event
function Agenda:put_back(event)
  local time, step = event.schedule:next_turn()
  if time or step then push(time and self.by_time or self.by_step, event, time or step) end
end

---The first time at which an event is due.
---@return number
function Agenda:next_time()
  return self.by_time[1] and self.by_time[1].priority or math.huge
end

---Counts everything up to the clock's present as done.
function Agenda:catch_up(clock)
  for event in self:turns(clock) do
    event.schedule:catch_up(clock)
    self:put_back(event)
  end
end

return Agenda
