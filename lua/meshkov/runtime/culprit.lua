-- Lua knows only the line of the call that received a bad table. This finds the line of the script
-- on which the culprit is written, if just one line has it.
local console = require "meshkov.util.console"

---What an error is about: a key, a key with a number, or a name that is written in quotes.
---@alias meshkov.Culprit { key?: string, number?: number, name?: string }

local culprit = {}

local LONGEST_LINE = 100 -- characters to show

local function literal(text)
  return (text:gsub("%p", "%%%0"))
end

local function is_written(wanted, line)
  if not wanted.key then return line:find("[\"']" .. literal(wanted.name) .. "[\"']") end
  for value in line:gmatch("%f[%w_]" .. literal(wanted.key) .. "%s*=%f[^=]%s*([^,;}%s]*)") do
    if not wanted.number or tonumber(value) == wanted.number then return true end
  end
end

---`message`, followed by the script's line that is at fault if that is not the one it names.
---@param message string
---@param path string
---@param code string
---@return string
function culprit.add_line(message, path, code)
  local named = tonumber(message:match("^" .. literal(path) .. ":(%d+):"))
  local wanted = console.fact(message, "culprit")
  if not named or not wanted or type(wanted.key or wanted.name) ~= "string" then return message end
  local number, found = 0, {}
  for line in code:gmatch "([^\n]*)\n?" do
    number = number + 1
    if is_written(wanted, line:gsub("%-%-.*", "") .. " ") then
      found[#found + 1] = { number, line }
    end
  end
  if #found ~= 1 or found[1][1] == named then return message end
  local line = found[1][2]:gsub("%c", " "):match "^%s*(.*%S)"
  if (utf8.len(line) or 0) > LONGEST_LINE then
    line = line:sub(1, utf8.offset(line, LONGEST_LINE - 2) - 1) .. "..."
  end
  return ("%s\n  see %s:%d: %s"):format(message, path, found[1][1], line)
end

return culprit
