-- JSON, for the records of runs and sweeps. Numbers keep their bits and their Lua subtype.
local schema = require "meshkov.util.schema"
local text = require "meshkov.util.text"

local json = {}

local function encode_string(value)
  local escaped = text.valid_utf8(value):gsub('[%c"\\]', function(character)
    return character:find "%c" and ("\\u%04x"):format(character:byte()) or "\\" .. character
  end)
  return '"' .. escaped .. '"'
end

local function encode_number(value)
  if value ~= value then return "null" end
  if math.abs(value) == math.huge then return value > 0 and "1e999" or "-1e999" end
  local digits = text.number(value)
  return math.type(value) == "float" and digits:find "^-?%d+$" and digits .. ".0" or digits
end

local function encode(value, indent)
  if type(value) == "string" then return encode_string(value) end
  if type(value) == "number" then return encode_number(value) end
  if type(value) ~= "table" then return value == nil and "null" or tostring(value) end
  if next(value) == nil then return "{}" end
  local inner, lines, is_list = indent .. "  ", {}, value[1] ~= nil
  for i, key in ipairs(schema.sorted_keys(value)) do
    lines[i] = inner .. (is_list and "" or encode_string(key) .. ": ") .. encode(value[key], inner)
  end
  return (is_list and "[\n%s\n%s]" or "{\n%s\n%s}"):format(table.concat(lines, ",\n"), indent)
end

---Tables are lists or have string keys, which are written in sorted order.
---@return string
function json.encode(value)
  return text.in_c_locale(encode)(value, "")
end

local ESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", t = "\t", ['"'] = '"', ["\\"] = "\\",
  ["/"] = "/" }
local WORDS = { ["true"] = true, ["false"] = false }

local function malformed(at)
  error(("malformed JSON at byte %d"):format(at), 0)
end

-- Each decoder takes the position of a value, and returns it and the position after it.
local function decode_escape(input, at)
  local simple = ESCAPES[input:sub(at + 1, at + 1)]
  if simple then return simple, at + 2 end
  local code = tonumber(input:match("^\\u(%x%x%x%x)", at) or malformed(at), 16)
  local low = code & 0xFC00 == 0xD800 and input:match("^\\u([dD][c-fC-F]%x%x)", at + 6)
  if not low then return utf8.char(code), at + 6 end
  return utf8.char(0x10000 + (code & 0x3FF) * 0x400 + (tonumber(low, 16) & 0x3FF)), at + 12
end

local function decode_string(input, at)
  local parts = {}
  at = input:match('^%s*"()', at) or malformed(at)
  while true do
    local stop = input:find('["\\]', at) or malformed(at)
    parts[#parts + 1] = input:sub(at, stop - 1)
    if input:sub(stop, stop) == '"' then return table.concat(parts), stop + 1 end
    parts[#parts + 1], at = decode_escape(input, stop)
  end
end

local decode_value

local function decode_table(input, at, closer)
  local result, count = {}, 0
  local after = input:match("^%s*%" .. closer .. "()", at)
  while not after do
    count = count + 1
    local key = count
    if closer == "}" then
      key, at = decode_string(input, at)
      at = input:match("^%s*:()", at) or malformed(at)
    end
    result[key], at = decode_value(input, at)
    after = input:match("^%s*%" .. closer .. "()", at)
    at = after or input:match("^%s*,()", at) or malformed(at)
  end
  return result, after
end

function decode_value(input, at)
  local first, after = input:match("^%s*(%S)()", at)
  if first == '"' then return decode_string(input, at) end
  if first == "{" then return decode_table(input, after, "}") end
  if first == "[" then return decode_table(input, after, "]") end
  local word, stop = input:match("^%s*([%w.+-]+)()", at)
  if word == "null" or WORDS[word] ~= nil then return WORDS[word], stop end
  return tonumber(word or "") or malformed(at), stop
end

---@param input string
---@return any value nil if it is malformed
---@return string? message
function json.decode(input)
  local ok, value, after = pcall(text.in_c_locale(decode_value), input, 1)
  if not ok then return nil, value end
  if input:find("%S", after) then return nil, ("malformed JSON at byte %d"):format(after) end
  return value
end

return json
