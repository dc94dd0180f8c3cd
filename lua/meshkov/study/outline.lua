-- Learns a case's parameters, by running no more of it than declares them.
local case = require "meshkov.runtime.case"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"
local text = require "meshkov.util.text"

local outline = {}

local ENOUGH = "meshkov has seen the parameters"

local function stop()
  error(ENOUGH, 0)
end

local function occurrences(code, pattern)
  return select(2, code:gsub("%-%-[^\n]*", ""):gsub(pattern, ""))
end

-- Until the result is closed, the script's usual ways of printing do nothing.
local function silence()
  local plain_print, plain_write = print, io.write
  -- luacheck: push globals print io
  print, io.write = function() end, function() return io.output() end
  return setmetatable({}, { __close = function() print, io.write = plain_print, plain_write end })
  -- luacheck: pop
end

---The defaults of a case's parameters, by name.
---@param script meshkov.Script
---@return table<string, any>
function outline.defaults(script)
  if not script.code:find "params" and occurrences(script.code, "require") <= 1 then return {} end
  local calls_left = occurrences(script.code, "%f[%w_]mk%.params")
  local _ <close> = silence()
  local _ <close> = session.open { script_path = script.path, quiet = true, silent = true,
    on_work = stop, on_exit = stop, on_params = function()
      if schema.where():sub(1, #script.path + 1) ~= script.path .. ":" then return end
      calls_left = calls_left - 1
      if calls_left <= 0 then stop() end
    end }
  local ok, problem = xpcall(case.execute, case.describe_error, script)
  if not ok and not problem:find(ENOUGH, 1, true) then error(problem, 0) end
  return session.defaults
end

-- The comment after `name = ...`, where that has a line of its own.
local function comment_on(name, code)
  local declarations = code:match "%f[%w_]params%s*[({].*" or ""
  return declarations:match("\n[ \t]*" .. name .. "%s*=[^\n=]-[ \t]%-%-+[ \t]*([^\n]*)") or ""
end

local function type_name(default)
  return type(default) == "table" and "list" or type(default)
end

local function opening_comment(code)
  local lines = {}
  for line in code:gsub("^#[^\n]*\n", ""):gmatch "([^\n]*)\n" do
    local words = line:match "^%-%-+ ?(.*)"
    if not words then break end
    lines[#lines + 1] = words .. "\n"
  end
  return #lines > 0 and table.concat(lines) .. "\n" or ""
end

---Prints the help on a case: its opening comment, its parameters and the options of `command`.
---@param script meshkov.Script
---@param name string of the command
---@param options string the help on its options
function outline.show(script, name, command, options)
  local defaults, rows = outline.defaults(script), {}
  for i, parameter in ipairs(schema.sorted_keys(defaults)) do
    local default = defaults[parameter]
    rows[i] = { parameter .. "=" .. text.value(default), type_name(default),
      comment_on(parameter, script.code) }
  end
  io.stdout:write(opening_comment(script.code),
    "Usage: meshkov ", name == "run" and "" or name .. " ", script.path,
    command.usage:match "^%S+(.*)", "\n\n",
    #rows > 0 and "Parameters, with their defaults:\n" .. text.table(rows, "  ")
    or "This case has no parameters.\n",
    "\nOptions:\n", options)
end

return outline
