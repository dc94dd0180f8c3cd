-- mk.params: a case's parameters, with values from the command line in place of the defaults.
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"
local values = require "meshkov.runtime.values"

local function check_default(name, default)
  if type(name) ~= "string" or not name:find "^[%a_][%w_]*$" then
    schema.error("mk.params takes name = default pairs, and %s is not a name",
      schema.describe(name))
  end
  return values.check(default, "the default of parameter " .. name)
end

local function refuse_unknown(parameters, name)
  if type(name) ~= "string" then return nil end
  schema.blame({ name = name }, "unknown parameter %s%s", schema.describe(name),
    schema.hint(name, parameters))
end

---Declares parameters, which `name=value` on the command line overrides. Each takes values of
---its default's type. Reading one that was not declared is an error.
---@generic T: table
---@param defaults T
---@return T
return function(defaults)
  schema.table(defaults, "the argument of mk.params")
  local parameters = {}
  for _, name in ipairs(schema.sorted_keys(defaults)) do
    local default = check_default(name, defaults[name])
    local value, given = default, session.assignments[name]
    if given then value = values.parse(name, given, default) end
    parameters[name], session.parameters[name], session.defaults[name] = value, value, default
  end
  if session.on_params then session.on_params() end
  return setmetatable(parameters, { __index = refuse_unknown })
end
