-- mk.sweep: a parameter study from Lua.
local case = require "meshkov.runtime.case"
local outline = require "meshkov.study.outline"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"
local study = require "meshkov.study"
local text = require "meshkov.util.text"
local values = require "meshkov.runtime.values"

---@class meshkov.SweepOptions
---@field case string|fun(p: table): table? a case file, or a function that returns its results
---@field params table<string, any> for each parameter, a list of values or a single one
---@field jobs? integer how many processes run a case file side by side; default 1
---@field name? string the subfolder for its files

local KEYS = { "case", "params", "jobs", "name" }

local function axis_of(name, given, script, defaults)
  if type(name) ~= "string" or not name:find "^[%a_][%w_]*$" then
    schema.error("params takes name = values pairs, and %s is not a name", schema.describe(name))
  end
  local default = script and study.default_of(script, defaults, name)
  local is_single = type(given) ~= "table" or type(default) == "table" and type(given[1]) ~= "table"
  local what = "params." .. name
  local list = is_single and { values.check(given, what) }
    or schema.list(given, what, { min = 1 }, values.check)
  for i = 1, script and #list or 0 do list[i] = values.parse(name, text.value(list[i]), default) end
  return { name = name, values = list }
end

-- The first unnamed sweep writes to the output folder itself, and later ones beneath it.
local function subfolder_for(name)
  local used = session.store.sweeps or { unnamed = 0, names = {} }
  session.store.sweeps = used
  if name == nil then
    used.unnamed = used.unnamed + 1
    if used.unnamed == 1 then return nil end
    name = "sweep_" .. used.unnamed
  end
  if used.names[schema.file_name(name, "the name of a sweep")] then
    schema.error("there is already a sweep called %s", schema.describe(name))
  end
  used.names[name] = true
  return name
end

---Runs a case with every combination of `params`, each in its own folder, and writes and prints
---the table of results. A run that fails is a row with its `run_status` and `run_message`.
---@param options meshkov.SweepOptions
---@return table[] rows each run's parameters and results, by name
return function(options)
  schema.keys(options, "mk.sweep", KEYS)
  schema.table(options.params, "params")
  local jobs = schema.optional(options.jobs, 1, schema.count, "jobs", study.MOST_JOBS)
  local spec = { jobs = jobs, defaults = {}, axes = {} }
  if type(options.case) == "function" then
    spec.body = options.case
  elseif type(options.case) == "string" then
    spec.script = case.require_beside(options.case)
    session.check_assignments()
    spec.defaults = outline.defaults(spec.script)
  else
    schema.error("case must be a file name or a function, not %s", schema.describe(options.case))
  end
  for i, name in ipairs(schema.sorted_keys(options.params)) do
    spec.axes[i] = axis_of(name, options.params[name], spec.script, spec.defaults)
  end
  spec.name = subfolder_for(options.name)
  return study.run(spec)
end
