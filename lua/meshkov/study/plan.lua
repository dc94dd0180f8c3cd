-- The runs of a sweep: every combination of its parameters' values, each with a folder name.
local schema = require "meshkov.util.schema"
local text = require "meshkov.util.text"

local plan = { MOST_RUNS = 10000 }

local LONGEST_FOLDER_NAME = 120

---@class meshkov.Axis
---@field name string
---@field values any[]

---@class meshkov.SweepRun
---@field folder string within the sweep's folder
---@field given table<string, any> the values that the sweep sets
---@field parameters table<string, any> those, and the case's other parameters
---@field results table<string, any>
---@field status? integer nil until it has run
---@field message? string

local function fnv1a(bytes)
  local hash = 0xcbf29ce484222325
  for i = 1, #bytes do hash = (hash ~ bytes:byte(i)) * 0x100000001b3 end
  return hash
end

local function escape(word)
  return (word:gsub("[^%w._+-]", function(byte) return ("%%%02X"):format(byte:byte()) end))
end

-- The name depends on the values alone, so that a resumed sweep finds a run wherever it now stands.
local function folder_name(given)
  local parts = {}
  for i, name in ipairs(schema.sorted_keys(given)) do
    parts[i] = escape(name) .. "=" .. escape(text.value(given[name]))
  end
  local name = #parts > 0 and table.concat(parts, "_") or "defaults"
  if #name <= LONGEST_FOLDER_NAME then return name end
  return ("%s~%016x"):format(name:sub(1, LONGEST_FOLDER_NAME - 17), fnv1a(name))
end

local function count_runs(axes)
  local count = 1.0
  for _, axis in ipairs(axes) do
    local seen = {}
    for _, value in ipairs(axis.values) do
      local word = text.value(value)
      if seen[word] then schema.error("the sweep has %s=%s twice", axis.name, word) end
      seen[word] = true
    end
    count = count * #axis.values
  end
  if count > plan.MOST_RUNS then
    schema.error("the sweep has %.0f runs, and the limit is %d", count, plan.MOST_RUNS)
  end
  return math.tointeger(count)
end

---All combinations, with the last axis changing fastest.
---@param axes meshkov.Axis[]
---@param defaults table<string, any>
---@return meshkov.SweepRun[]
function plan.runs(axes, defaults)
  local runs = {}
  for number = 1, count_runs(axes) do
    local given, parameters, rest = {}, {}, number - 1
    for name, default in pairs(defaults) do parameters[name] = default end
    for i = #axes, 1, -1 do
      local name, values = axes[i].name, axes[i].values
      given[name], rest = values[rest % #values + 1], rest // #values
      parameters[name] = given[name]
    end
    runs[number] = { folder = folder_name(given), given = given, parameters = parameters,
      results = {} }
  end
  return runs
end

return plan
