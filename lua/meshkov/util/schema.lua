-- Checks of what users write. A checker takes a value and `what`, its label in messages. It
-- returns the value in normal form, or raises an error at the user's file and line.
local console = require "meshkov.util.console"
local text = require "meshkov.util.text"

local schema = {}

---Whether a chunk's name is that of one of meshkov's own modules, or of a C function.
---@param chunk_name string
function schema.is_internal(chunk_name)
  return chunk_name:find "^=%[meshkov" ~= nil or chunk_name == "=[C]"
end

---The innermost place on the stack that is in the user's code.
---@return string place such as "case.lua:12: ", or ""
function schema.where()
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "Sl")
    if not frame then break end
    if frame.currentline > 0 and not schema.is_internal(frame.source) then
      return ("%s:%d: "):format(frame.source:match "^@(.*)" or frame.short_src, frame.currentline)
    end
  end
  return ""
end

local function formatted(message, ...)
  return select("#", ...) > 0 and text.format(message, ...) or message
end

---Raises a message, formatted if arguments follow, at the user's line.
---@param message string
function schema.error(message, ...)
  error(schema.where() .. formatted(message, ...), 0)
end

---Like schema.error, and names what to look for in the script, so that its line can be shown.
---@param culprit meshkov.Culprit
function schema.blame(culprit, ...)
  schema.error(console.attach(formatted(...), { culprit = culprit }))
end

---Like schema.warn, at a place that schema.where gave earlier.
---@param place string
---@param message string
function schema.warn_at(place, message, ...)
  console.warn_once(place .. formatted(message, ...))
end

---Prints a warning, formatted if arguments follow, with the user's line. A case gives each
---warning once, on rank 0, even with --quiet.
---@param message string
function schema.warn(message, ...)
  schema.warn_at(schema.where(), message, ...)
end

---A value as messages show it.
---@return string
function schema.describe(value)
  local kind = type(value)
  if kind == "string" then
    local shown = #value > 60 and value:sub(1, 57):gsub("[\192-\255][\128-\191]*$", "") .. "..."
    return (("%q"):format(shown or value):gsub("\\\n", "\\n"))
  elseif kind == "number" then
    return value ~= value and "NaN" or text.format("%s", value)
  elseif kind == "boolean" or kind == "nil" then
    return tostring(value)
  end
  return "a " .. kind
end

-- Lua compares strings by the locale, which a host program may have set.
local sort = text.in_c_locale(table.sort)

local function key_before(a, b)
  if type(a) ~= type(b) then return type(a) < type(b) end
  if type(a) == "number" or type(a) == "string" then return a < b end
  return tostring(a) < tostring(b)
end

---The keys of a table in a fixed order: numbers, then strings.
---@param t table
---@return any[]
function schema.sorted_keys(t)
  local keys = {}
  for key in pairs(t) do keys[#keys + 1] = key end
  sort(keys, key_before)
  return keys
end

-- Sets of names come as lists, or as the keys of a table.
local function as_list(names)
  return rawget(names, 1) ~= nil and names or schema.sorted_keys(names)
end

local function has_name(names, name)
  if rawget(names, 1) == nil then return rawget(names, name) ~= nil end
  for i = 1, #names do
    if names[i] == name then return true end
  end
  return false
end

-- Edits from one word to another, where swapping two neighbours counts as one.
local function edit_distance(a, b)
  local older, previous = {}, {}
  for j = 0, #b do previous[j] = j end
  for i = 1, #a do
    local row = { [0] = i }
    for j = 1, #b do
      local change = a:byte(i) == b:byte(j) and 0 or 1
      row[j] = math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + change)
      if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
        row[j] = math.min(row[j], older[j - 2] + 1)
      end
    end
    older, previous = previous, row
  end
  return previous[#b]
end

---The one of `names` that `name` is most likely a slip for, if any is close.
---@param names table a list, or a table keyed by name
---@return string?
function schema.nearest(name, names)
  if type(name) ~= "string" or #name > 100 then return nil end
  local word, best, least = name:lower(), nil, math.huge
  for _, candidate in ipairs(as_list(names)) do
    local other = tostring(candidate):lower()
    local distance = edit_distance(word, other)
    local shorter, longer = math.min(#word, #other), math.max(#word, #other)
    local same_start = shorter >= 3 and word:sub(1, shorter) == other:sub(1, shorter)
    local close = distance <= math.max(1, (longer + 1) // 3) and distance < longer
    if (close or same_start) and distance < least then best, least = candidate, distance end
  end
  return best
end

---The end of a message about an unknown name: the nearest valid one, or else all of them.
---@return string
function schema.hint(name, names)
  local nearest = schema.nearest(name, names)
  if nearest then return ('; did you mean "%s"?'):format(nearest) end
  local list = as_list(names)
  return #list > 0 and "; choose from " .. table.concat(list, ", ") or ""
end

local function refuse(value, what, expected)
  if value == nil then schema.error("%s is required, and must be %s", what, expected) end
  schema.error("%s must be %s, not %s", what, expected, schema.describe(value))
end

local function type_checker(kind, expected)
  return function(value, what)
    if type(value) ~= kind then refuse(value, what, expected) end
    return value
  end
end

schema.table = type_checker("table", "a table")
schema.string = type_checker("string", "a string")
schema.boolean = type_checker("boolean", "true or false")
schema.func = type_checker("function", "a function")

---Gives `default` for nil, and otherwise `check(value, ...)`.
function schema.optional(value, default, check, ...)
  if value == nil then return default end
  return check(value, ...)
end

local function is_position(t, key)
  return math.type(key) == "integer" and key >= 1 and key <= #t
end

---Checks that `t` is a table with no keys but the `allowed` ones.
---@param allowed table a list, or a table keyed by name
---@param with_list? boolean whether it may hold a list as well
function schema.keys(t, what, allowed, with_list)
  schema.table(t, what)
  local unknown
  for key in pairs(t) do
    local known = has_name(allowed, key) or with_list and is_position(t, key)
    if not known and (unknown == nil or key_before(key, unknown)) then unknown = key end
  end
  if type(unknown) == "number" then
    schema.error("%s has a value without a key, %s%s", what, schema.describe(t[unknown]),
      schema.hint(t[unknown], allowed))
  elseif unknown ~= nil then
    schema.blame({ key = unknown }, "unknown key %s in %s%s", schema.describe(unknown), what,
      schema.hint(unknown, allowed))
  end
  return t
end

---@class meshkov.Limits
---@field min? number
---@field max? number
---@field above? number
---@field below? number
---@field infinite? boolean allows math.huge

local function check_limits(value, what, limits)
  if limits.min and value < limits.min then refuse(value, what, "at least " .. limits.min) end
  if limits.max and value > limits.max then refuse(value, what, "at most " .. limits.max) end
  if limits.above and value <= limits.above then
    refuse(value, what, limits.above == 0 and "positive" or "greater than " .. limits.above)
  end
  if limits.below and value >= limits.below then
    refuse(value, what, "less than " .. limits.below)
  end
end

---@param limits? meshkov.Limits
---@return number
function schema.number(value, what, limits)
  if type(value) ~= "number" or value ~= value then refuse(value, what, "a number") end
  if math.abs(value) == math.huge and not (limits and limits.infinite) then
    refuse(value, what, "a finite number")
  end
  if limits then check_limits(value, what, limits) end
  return value
end

local POSITIVE = { above = 0 }

---@return number
function schema.positive(value, what)
  return schema.number(value, what, POSITIVE)
end

---A whole number, which may be written as 200.0 or 1e3.
---@param limits? meshkov.Limits
---@return integer
function schema.integer(value, what, limits)
  if type(value) ~= "number" or value % 1 ~= 0 then refuse(value, what, "a whole number") end
  if limits then check_limits(value, what, limits) end
  return math.tointeger(value) or refuse(value, what, "a whole number that fits in 64 bits")
end

---A whole number from 1 to `max`.
---@return integer
function schema.count(value, what, max)
  return schema.integer(value, what, { min = 1, max = max })
end

---One of `names` in any letter case, returned as `names` spells it.
---@return string
function schema.choice(value, what, names)
  if type(value) ~= "string" then
    refuse(value, what, "one of " .. table.concat(as_list(names), ", "))
  end
  if has_name(names, value) then return value end
  for _, name in ipairs(as_list(names)) do
    if name:lower() == value:lower() then return name end
  end
  schema.blame({ name = value }, "unknown name %s for %s%s", schema.describe(value), what,
    schema.hint(value, names))
end

local function check_length(count, what, limits)
  local min, max = limits.min or 0, limits.max or math.huge
  if count >= min and count <= max then return end
  local bound = count < min and min or max
  local relation = min == max and "" or count < min and "at least " or "at most "
  schema.error("%s must have %s%d %s, not %d", what, relation, bound,
    bound == 1 and "entry" or "entries", count)
end

---A list without holes or keys. Returns a copy, with each item passed through `check`.
---@param limits? { min?: integer, max?: integer } on its length
---@param check? fun(item: any, what: string): any
---@return any[]
function schema.list(value, what, limits, check)
  if type(value) ~= "table" then refuse(value, what, "a list") end
  local keys = schema.sorted_keys(value)
  for i, key in ipairs(keys) do
    if math.type(key) == "integer" and key > i then
      schema.error("%s[%d] is nil; is a variable misspelt?", what, i)
    elseif key ~= i then
      schema.error("%s must be a list, but has the key %s", what, schema.describe(key))
    end
  end
  if limits then check_length(#keys, what, limits) end
  local items = {}
  for i = 1, #keys do
    items[i] = value[i]
    if check then items[i] = check(value[i], ("%s[%d]"):format(what, i)) end
  end
  return items
end

---A list of finite numbers.
---@param length? integer
---@return number[]
function schema.numbers(value, what, length)
  return schema.list(value, what, { min = length, max = length }, schema.number)
end

---`{ lo, hi }` with lo < hi.
---@return number[]
function schema.interval(value, what)
  local ends = schema.numbers(value, what, 2)
  if ends[1] >= ends[2] then
    schema.error("%s must be { lo, hi } with lo < hi, not { %s, %s }", what, ends[1], ends[2])
  end
  return ends
end

---Text that can stand as one part of a path, and so cannot lead out of the output folder.
---@return string
function schema.file_name(value, what)
  schema.string(value, what)
  if value == "" or #value > 200 or value:find "^%." or value:find "[%c/\\]" then
    refuse(value, what, "a file name of 1 to 200 bytes, without slashes, control characters "
      .. "or a leading dot")
  end
  return value
end

return schema
