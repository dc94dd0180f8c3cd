-- Reads the values of parameters from the text of the command line.
local console = require "meshkov.util.console"
local schema = require "meshkov.util.schema"
local script_text = require "meshkov.util.script_text"

local values = {}

local BOOLEANS = { ["true"] = true, yes = true, on = true, ["1"] = true,
  ["false"] = false, no = false, off = false, ["0"] = false }

local function refuse(name, word, expected)
  local lookalike = script_text.find_lookalike(word)
  local advice = lookalike and "; it has " .. lookalike
    or word:find "^[%d.eE+-]+,[%d.,eE+-]+$"
    and "; decimals take a point, and `meshkov sweep` runs a list of values"
  console.fail(2, ("%sparameter %s must be %s, not %s%s"):format(schema.where(), name, expected,
    schema.describe(word), advice or ""))
end

local SCALARS = { number = true, string = true, boolean = true }

local function check_scalar(value, what)
  if not SCALARS[type(value)] or value ~= value then
    schema.error("%s must be a number, a string, a boolean or a list of them, not %s", what,
      schema.describe(value))
  end
  return value
end

---A checker for what a parameter can be: a number, a string, a boolean or a list of them.
function values.check(value, what)
  if type(value) == "table" then return schema.list(value, what, nil, check_scalar) end
  return check_scalar(value, what)
end

---The parts of `word` between commas, where `\,` stands for a comma itself.
---@param word string
---@return string[]
function values.split(word)
  local parts = {}
  for part in (word:gsub("\\,", "\0") .. ","):gmatch "%s*(.-)%s*," do
    parts[#parts + 1] = part:gsub("\0", ",")
  end
  return parts
end

-- A default that is a whole number does not rule out fractions, since `mach = 2` should take 1.5.
local function parse_number(name, word, default)
  local number = tonumber(word)
  if not number or math.abs(number) == math.huge then refuse(name, word, "a finite number") end
  if math.type(default) == "float" then return number + 0.0 end
  return math.tointeger(number) or number
end

---`word` as a value of the same type as `default`.
---@param name string the parameter, for messages
---@param word string
function values.parse(name, word, default)
  if type(default) == "number" then return parse_number(name, word, default) end
  if type(default) == "boolean" then
    local value = BOOLEANS[word:lower()]
    if value == nil then refuse(name, word, "true or false") end
    return value
  end
  if type(default) ~= "table" then return word end
  local list = word == "" and {} or values.split(word)
  for i, item in ipairs(list) do
    local model = default[math.min(i, #default)]
    if model == nil then model = tonumber(item) end
    list[i] = values.parse(name, item, model)
  end
  return list
end

return values
