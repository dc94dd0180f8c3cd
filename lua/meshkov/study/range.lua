-- mk.range: evenly or geometrically spaced numbers, for sweeps.
local schema = require "meshkov.util.schema"

local MOST_VALUES = 10000

-- Drops the round-off of repeated steps, so that 3 * 0.1 is 0.3.
local function tidy(value, scale)
  if math.type(value) == "integer" then return value end
  return math.abs(value) < 1e-12 * scale and 0.0 or tonumber(("%.14g"):format(value)) + 0.0
end

-- The number of steps from first to last, and the value after a number of steps.
local function spacing(first, last, step)
  local factor = type(step) == "string" and tonumber(step:match "^[x*](.+)" or "")
  if not factor then
    schema.number(step, "the step of a range")
    local steps = (last + 0.0 - first) / step
    return steps, function(i) return tidy(first + i * step, math.abs(step)) end
  end
  return math.log(last / first) / math.log(factor), function(i)
    local value = tidy(first * factor ^ i, 0)
    return math.type(first) == "integer" and math.tointeger(value) or value
  end
end

---The numbers from `first` to `last`, as in a `for` loop. A step such as "x2" multiplies.
---@param first number
---@param last number
---@param step? number|string default 1
---@return number[]
return function(first, last, step)
  schema.number(first, "the start of a range")
  schema.number(last, "the end of a range")
  if step == nil then step = 1 end
  local steps, value_after = spacing(first, last, step)
  if first == last then return { first } end
  steps = steps + 1e-9
  if steps ~= steps or steps < 1 or steps == math.huge then
    schema.error("steps of %s do not lead from %s to %s; a range is first, last, step", step, first,
      last)
  elseif steps >= MOST_VALUES then
    schema.error("the range from %s to %s has %.0f values, and the limit is %d", first, last,
      steps // 1 + 1, MOST_VALUES)
  end
  local values = {}
  for i = 0, math.floor(steps) do values[i + 1] = value_after(i) end
  return values
end
