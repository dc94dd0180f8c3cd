-- Plain values as bytes and back, to the bit. Reading runs no code.
local schema = require "meshkov.util.schema"

local codec = {}
local MAX_DEPTH = 150
local PLAIN_KEYS = { string = true, number = true, boolean = true }

-- The list part comes first and unsorted, since long histories are what scripts keep.
local function ordered_keys(value)
  local keys, others = {}, {}
  while rawget(value, #keys + 1) ~= nil do keys[#keys + 1] = #keys + 1 end
  local length = #keys
  for key in next, value do
    if math.type(key) ~= "integer" or key < 1 or key > length then others[key] = true end
  end
  for i, key in ipairs(schema.sorted_keys(others)) do keys[length + i] = key end
  return keys
end

local function encode_table(value, writer, path, depth, encode)
  if writer.numbers[value] then
    writer[#writer + 1] = ("<c1I4"):pack("r", writer.numbers[value])
    return
  end
  writer.count = writer.count + 1
  writer.numbers[value] = writer.count
  writer[#writer + 1] = "{"
  for _, key in ipairs(ordered_keys(value)) do
    local member = value[key]
    local kind = type(member)
    local plain_table = kind == "table" and type(getmetatable(member)) ~= "string"
    if not PLAIN_KEYS[type(key)] then
      writer.problem = writer.problem or ("%s has a %s as a key"):format(path, type(key))
    elseif PLAIN_KEYS[kind] or plain_table and depth < MAX_DEPTH then
      encode(key, writer)
      encode(member, writer, plain_table and path .. "." .. tostring(key), depth + 1)
    elseif not writer.problem then
      local class = getmetatable(member)
      local described = "a " .. (type(class) == "string" and class:gsub("^meshkov%.", "") or kind)
      writer.problem = ("%s.%s is %s"):format(path, tostring(key),
        plain_table and "nested too deeply" or described)
    end
  end
  writer[#writer + 1] = "}"
end

local function encode(value, writer, path, depth)
  local kind = math.type(value) or type(value)
  if kind == "table" then return encode_table(value, writer, path, depth, encode) end
  writer[#writer + 1] = kind == "float" and ("<c1d"):pack("d", value)
    or kind == "integer" and ("<c1i8"):pack("i", value)
    or kind == "string" and ("<c1s8"):pack("s", value)
    or value and "t" or "f"
end

---@param value table
---@param name string what to call it in `problem`
---@return string bytes without what cannot be stored
---@return string? problem the first such thing
function codec.encode(value, name)
  local writer = { numbers = {}, count = 0 }
  encode(value, writer, name, 0)
  return table.concat(writer), writer.problem
end

local FORMATS = { d = "<d", i = "<i8", s = "<s8" }

local function decode(bytes, at, tables)
  local tag = bytes:sub(at, at)
  if FORMATS[tag] then return FORMATS[tag]:unpack(bytes, at + 1) end
  if tag == "t" or tag == "f" then return tag == "t", at + 1 end
  if tag == "r" then return tables[("<I4"):unpack(bytes, at + 1)], at + 5 end
  assert(tag == "{", "not a stored value")
  local value = {}
  tables[#tables + 1], at = value, at + 1
  while bytes:sub(at, at) ~= "}" do
    local key, after = decode(bytes, at, tables)
    value[key], at = decode(bytes, after, tables)
  end
  return value, at + 1
end

---Raises an error if the bytes are not from `encode`.
---@param bytes string
function codec.decode(bytes)
  return (decode(bytes, 1, {}))
end

local function merge(target, stored, targets, taken)
  targets[stored], taken[target] = target, true
  for key, old in pairs(target) do
    if stored[key] == nil and type(old) ~= "function" then target[key] = nil end
  end
  for _, key in ipairs(ordered_keys(stored)) do
    local value, old = stored[key], rawget(target, key)
    if type(value) == "table" then
      local reusable = type(old) == "table" and not taken[old]
        and type(getmetatable(old)) ~= "string"
      value = targets[value] or merge(reusable and old or {}, value, targets, taken)
    end
    rawset(target, key, value)
  end
  return target
end

---Makes `target` hold the stored table. Tables in it are reused, since a script may hold them.
---@param target table
---@param bytes string
function codec.decode_into(target, bytes)
  merge(target, codec.decode(bytes), {}, {})
end

return codec
