-- Warns when a script reads a variable that does not exist. Lua gives nil for it, so a misspelt
-- name in `u = U0` would silently leave the key out.
local files = require "meshkov.util.files"
local schema = require "meshkov.util.schema"
local script_text = require "meshkov.util.script_text"

local globals = {}

local MOST_VARIABLES = 255 -- Lua's limit on the locals, and on the upvalues, of a function
local READER = 3 -- the script's level on the stack, as seen from a function that __index calls

-- After a name, these show that the script allows for nil, or that Lua is about to raise an error.
local HARMLESS_SEQUELS = { "^or%f[^%w_]", "^[=~]=%s*nil", "^[(%[{:\"']", "^%.[%a_]" }

-- Whether the line uses the name as a variable, and not in one of the harmless ways.
local function is_slip(name, line)
  for before, after in line:gmatch("()%f[%w_]" .. name .. "%f[^%w_]%s*()") do
    local sequel = line:sub(after)
    local harmless = sequel:find "^=[^=]" or line:sub(1, before - 1):find "%f[%w_]type%s*%($"
    for _, pattern in ipairs(HARMLESS_SEQUELS) do harmless = harmless or sequel:find(pattern) end
    if not harmless then return true end
  end
  return false
end

local function names_in_sight()
  local names = {}
  for level = READER, math.huge do
    local frame = debug.getinfo(level, "Sf")
    if not frame then break end
    for index = 1, schema.is_internal(frame.source) and 0 or MOST_VARIABLES do
      names[debug.getlocal(level, index) or "_"] = true
      names[debug.getupvalue(frame.func, index) or "_"] = true
    end
  end
  for name in pairs(_G) do names[name] = true end
  return names
end

local function code_of(path, script)
  return path == script.path and script.code or script_text.decode(files.read(path) or "")
end

---Until the result is closed, reading an undefined global in a user's file gives a warning.
---@param script meshkov.Script
function globals.watch(script)
  local outer, seen = getmetatable(_G), {}
  if outer and not outer.is_watch then return nil end
  local watch = { is_watch = true }
  function watch.__index(_, name)
    local frame = debug.getinfo(2, "Sl")
    local path = frame and frame.source:match "^@(.*)"
    if not path or type(name) ~= "string" or not name:find "^[%a_][%w_]*$" then return nil end
    local key = ("%s:%d: %s"):format(path, frame.currentline, name)
    if seen[key] then return nil end
    seen[key] = true
    if is_slip(name, script_text.line(code_of(path, script), frame.currentline)) then
      local nearest = schema.nearest(name, names_in_sight())
      schema.warn("%s is not defined, so it counts as nil%s", name,
        nearest and nearest ~= name and ('; did you mean "%s"?'):format(nearest) or "")
    end
    return nil
  end
  setmetatable(_G, watch)
  return setmetatable({}, { __close = function()
    if getmetatable(_G) == watch then setmetatable(_G, outer) end
  end })
end

return globals
