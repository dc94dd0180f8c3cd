-- Lua knows only the line of the call that received a bad table. This finds the line of the script
-- on which the key or value that the message names is written, if just one line has it.
local culprit = {}

local function literal(text)
  return (text:gsub("%p", "%%%0"))
end

-- A test for the line that `message` is about, if the message names something to look for.
local function line_test(message)
  local key = message:match 'unknown key "([%w_]+)"'
  if key then return function(line) return line:find("%f[%w_]" .. key .. "%s*=[^=]") end end
  local name = message:match 'unknown %a+ "([^"]+)"'
  if name then return function(line) return line:find("[\"']" .. literal(name) .. "[\"']") end end
  local value
  key, value = message:match "([%a_][%w_]*) is (%-?%d[%d.e+-]*), but"
  return key and function(line)
    for written in line:gmatch("%f[%w_]" .. key .. "%s*=%s*([^,;}%s]+)") do
      if tonumber(written) == tonumber(value) then return true end
    end
  end
end

---`message`, followed by the script's line that is at fault if that is not the one it names.
---@param message string
---@param path string
---@param code string
---@return string
function culprit.add_line(message, path, code)
  local named = tonumber(message:match("^" .. literal(path) .. ":(%d+):"))
  local is_at_fault = named and line_test(message:match "[^\n]*")
  if not is_at_fault then return message end
  local number, found = 0, {}
  for line in code:gmatch "([^\n]*)\n?" do
    number = number + 1
    if is_at_fault(line:gsub("%-%-.*", "") .. " ") then found[#found + 1] = { number, line } end
  end
  if #found ~= 1 or found[1][1] == named then return message end
  local line = found[1][2]:gsub("%c", " "):match "^%s*(.*%S)"
  if (utf8.len(line) or 0) > 100 then line = line:sub(1, utf8.offset(line, 98) - 1) .. "..." end
  return ("%s\n  see %s:%d: %s"):format(message, path, found[1][1], line)
end

return culprit
