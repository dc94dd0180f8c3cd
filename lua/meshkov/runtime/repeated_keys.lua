-- Warns when a table is written with one key twice. Lua silently keeps the last value, so
-- `{ u = 1, u = 0 }`, typed for `{ u = 1, v = 0 }`, would leave the gas at rest.
local schema = require "meshkov.util.schema"

-- Only a function can bring statements into a table, so `repeat` need not be followed.
local OPENS = { ["{"] = true, ["("] = true, ["["] = true, ["function"] = true, ["if"] = true,
  ["do"] = true }
local CLOSES = { ["}"] = true, [")"] = true, ["]"] = true, ["end"] = true }
local BEFORE_KEY = { ["{"] = true, [","] = true, [";"] = true }

local function after_string(code, start)
  local stop, at = "[\\" .. code:sub(start, start) .. "]", start + 1
  while true do
    at = code:find(stop, at)
    if code:sub(at, at) ~= "\\" then return at + 1 end
    at = at + 2
  end
end

-- The place after the token or comment at `start`. Numbers may come in pieces.
local function after_token(code, start)
  local level = code:match("^%-%-%[(=*)%[", start) or code:match("^%[(=*)%[", start)
  if level then return select(2, code:find("]" .. level .. "]", start, true)) + 1 end
  if code:find("^[\"']", start) then return after_string(code, start) end
  return code:match("^%-%-[^\n]*()", start) or code:match("^[%w_]+()", start)
    or code:match("^[=~<>]=()", start) or start + 1
end

local function line_at(code, place)
  return select(2, code:sub(1, place):gsub("\n", "")) + 1
end

---@param code string which Lua has compiled without error
---@param path string
return function(code, path)
  local scopes, before, name, name_start = {}, nil, nil, nil
  local start = code:find("%S", code:match "^#[^\n]*()")
  while start do
    local after = after_token(code, start)
    local token, keys = code:sub(start, after - 1), scopes[#scopes]
    if token == "=" and keys and BEFORE_KEY[before] then
      if keys[name] then
        schema.warn_at(("%s:%d: "):format(path, line_at(code, name_start)),
          "this table has the key %s twice, and only the last value counts", name)
      end
      keys[name] = true
    elseif OPENS[token] then
      scopes[#scopes + 1] = token == "{" and {}
    elseif CLOSES[token] then
      scopes[#scopes] = nil
    end
    if not token:find "^%-%-" then before, name, name_start = name, token, start end
    start = code:find("%S", after)
  end
end
