-- The command line. Each file in commands/ is a command, with a `summary`, a `usage`, `options`
-- and `run(arguments)`, which returns the exit status and a message, or nothing if all went well.
local arguments = require "meshkov.cli.arguments"
local case = require "meshkov.runtime.case"
local console = require "meshkov.util.console"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local launcher = require "meshkov.util.launcher"
local process = require "meshkov.util.process"
local progress = require "meshkov.util.progress"
local script_text = require "meshkov.util.script_text"
local session = require "meshkov.runtime.session"
local text = require "meshkov.util.text"

local ALIASES = { ["-i"] = "prompt", ["--interactive"] = "prompt" }
local COMMAND_NAMES = files.embedded_names "lua/meshkov/cli/commands"

local function load_command(name)
  return name:find "^[%w_]+$" and host.embedded("lua/meshkov/cli/commands/" .. name .. ".lua")
    and require("meshkov.cli.commands." .. name)
end

local function overview()
  local rows = {}
  for i, name in ipairs(COMMAND_NAMES) do rows[i] = { name, load_command(name).summary } end
  return ([[
Meshkov solves compressible flows of several gases, from cases written in Lua.

Usage: meshkov CASE.lua [name=value ...] [options]
       meshkov COMMAND [arguments]
       meshkov -i | --help | --version

Commands:
%s
Options of a run:
%s
`meshkov CASE.lua --help` lists a case's parameters, and `meshkov COMMAND --help` its options.
]]):format(text.table(rows, "  "), arguments.describe_options(load_command "run"))
end

local function show_command_help(name, command)
  io.stdout:write(("Usage: meshkov %s %s\n\n%s.\n"):format(name, command.usage or "",
    (command.summary:gsub("^%l", string.upper))))
  if command.details then io.stdout:write("\n", command.details) end
  if command.options then io.stdout:write("\nOptions:\n", arguments.describe_options(command)) end
end

-- Keeps Lua's library from bypassing the bar, the run's record, the ranks or the decoding of text.
local function adapt_standard_library()
  local plain_print, plain_loadfile = print, loadfile
  -- luacheck: push globals print loadfile dofile os io
  function print(...)
    progress.clear()
    plain_print(...)
  end
  function loadfile(path, mode, ...)
    if path == nil or mode == "b" then return plain_loadfile(path, mode, ...) end
    return script_text.load(path, ...)
  end
  function dofile(path)
    local chunk, problem = loadfile(path)
    return (chunk or error(problem, 0))()
  end
  function os.exit(status)
    session.exit(math.tointeger(status) or status == false and 1 or 0)
  end
  if host.rank() > 0 then io.stderr = io.open("/dev/null", "w") end
  -- luacheck: pop
end

local function dispatch(words)
  local first = words[1]
  if not first then
    console.warn(overview():sub(1, -2))
    return 2
  elseif first == "--help" or first == "-h" or first == "help" and not words[2] then
    io.stdout:write(overview())
    return 0
  elseif first == "--version" then
    io.stdout:write("meshkov ", host.version, select(2, host.ranks()) and " (MPI)\n" or "\n")
    return 0
  elseif first == "help" then
    return dispatch { words[2], "--help" }
  end
  local name = ALIASES[first] or first
  local command = load_command(name)
  local rest = table.move(words, command and 2 or 1, #words, 1, {})
  if not command then name, command = "run", load_command "run" end

  local parsed = arguments.parse(rest, command)
  parsed.command_names = COMMAND_NAMES
  if parsed.options.help then
    if command.takes_case and parsed[1] then
      return require("meshkov.study.outline").show(case.require(parsed[1]), name, command,
        arguments.describe_options(command))
    end
    return show_command_help(name, command)
  end
  host.threads(parsed.options.threads)
  local _ <close> = session.open(arguments.session_options(parsed))
  return command.run(parsed)
end

---@param words string[] the program's arguments, with its own name at 0
---@return integer status
---@return string? message
return function(words)
  host.program = host.real_path "/proc/self/exe" or host.real_path(process.find(words[0]) or "")
  local status, message = launcher.start()
  if not status then
    host.catch_signals(true)
    adapt_standard_library()
    local _ <close> = session.open {} -- so that no option comes from Lua's `arg`
    local ok
    ok, status, message = xpcall(dispatch, case.describe_error, words)
    if not ok then status, message = console.status_of(status), status end
    progress.clear()
  end
  return status or 0, message and "meshkov: " .. message
end
