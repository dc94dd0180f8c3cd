-- mk.report: a case's results, which are printed, stored with the run and gathered by sweeps.
local progress = require "meshkov.util.progress"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"
local text = require "meshkov.util.text"

local DEEPEST = 4
local RESERVED = { run_status = true, run_message = true, run_folder = true }

-- Adds { name, value } to `entries` for each value in `results`, with nested keys joined by dots.
local function flatten(results, prefix, depth, entries)
  for _, key in ipairs(schema.sorted_keys(results)) do
    if type(key) ~= "string" and (depth == 1 or math.type(key) ~= "integer") then
      schema.error("mk.report takes name = value pairs, and %s is not a name", schema.describe(key))
    end
    local name, value, kind = prefix .. key, results[key], type(results[key])
    if name == "" or name:find "[\0-\31\127]" or RESERVED[name] then
      schema.error("mk.report cannot use %s as a name", schema.describe(name))
    elseif kind == "table" and depth < DEEPEST then
      flatten(value, name .. ".", depth + 1, entries)
    elseif kind == "number" or kind == "string" or kind == "boolean" then
      entries[#entries + 1] = { name = name, value = value }
    else
      schema.error("the result %s must be a number, a string or a boolean, not %s", name,
        schema.describe(value))
    end
  end
  return entries
end

---Reports results, as `name = value` lines on standard output. It can be called more than once;
---a later value replaces an earlier one of the same name.
---@param results table<string, number|string|boolean|table>
return function(results)
  schema.table(results, "the argument of mk.report")
  session.check_assignments()
  progress.clear()
  local undefined
  for _, entry in ipairs(flatten(results, "", 1, {})) do
    if entry.value ~= entry.value then
      undefined = undefined or entry.name
    else
      session.results[entry.name] = entry.value
      if not session.silent then
        io.stdout:write(entry.name, " = ", text.value(entry.value), "\n")
      end
    end
  end
  -- Raised last, so that a long run's other results are not lost.
  if undefined then schema.error("the result %s is NaN", undefined) end
end
