local arguments = require "meshkov.cli.arguments"
local case = require "meshkov.runtime.case"
local console = require "meshkov.util.console"
local host = require "meshkov.host"
local schema = require "meshkov.util.schema"
local script_text = require "meshkov.util.script_text"
local session = require "meshkov.runtime.session"

-- Signals act as usual while a line is typed, so that the editor can restore the terminal.
local function read_line(prompt)
  host.forget_signal()
  host.catch_signals(false)
  local line = host.read_line(prompt)
  host.catch_signals(true)
  return line
end

-- Compiles an expression, or a statement of as many lines as it takes. False at the end of input.
local function read_chunk()
  local code = read_line "> "
  if not code then return false end
  while true do
    local chunk, problem = script_text.compile("return " .. code, "stdin")
    if not chunk then chunk, problem = script_text.compile(code, "stdin") end
    local more = not chunk and problem:find "<eof>$" and read_line ">> "
    if not more then return chunk, problem end
    code = code .. "\n" .. more
  end
end

-- Tables are shown one level deep, unless they know how to show themselves.
local function show(value)
  local plain = type(value) == "table" and not (getmetatable(value) or {}).__tostring
  if not plain then return tostring(value) end
  local entries = {}
  for i, key in ipairs(schema.sorted_keys(value)) do
    entries[i] = (key == i and "" or tostring(key) .. " = ") .. schema.describe(value[key])
  end
  return "{ " .. table.concat(entries, ", ") .. " }"
end

local function evaluate(chunk)
  local answers = table.pack(chunk())
  for i = 1, answers.n do answers[i] = show(answers[i]) end
  if answers.n > 0 then print(table.unpack(answers)) end
end

local function attempt(body, ...)
  local ok, problem = xpcall(body, case.describe_error, ...)
  if not ok then console.warn(problem) end
  session.stopping = false
  host.defer_signals(false)
end

-- Ctrl-C stops a run and comes back to the prompt.
local function on_exit(status)
  if status == 128 + 2 then error("interrupted", 0) end
end

local function run(parsed)
  if #parsed > 0 then arguments.expect(parsed, "a case file") end
  if host.ranks() > 1 then schema.error "the prompt runs on one rank only" end
  local script, options = parsed[1] and case.require(parsed[1]), arguments.session_options(parsed)
  options.script_path, options.on_exit = script and script.path, on_exit
  local _ <close> = session.open(options)
  _G.mk = require "meshkov"
  case.seed_random()
  if host.terminal_width(0) then
    console.note("Meshkov %s, %s. The module is `mk`; Ctrl-D leaves.", host.version, _VERSION)
  end
  if script then attempt(case.execute, script) end
  repeat
    local chunk, problem = read_chunk()
    if chunk then attempt(evaluate, chunk) elseif problem then console.warn(problem) end
  until chunk == false
end

return {
  summary = "a Lua prompt with the module as `mk`, after running a case if one is given; also -i",
  usage = "[CASE.lua] [name=value ...] [options]",
  options = { "out", "threads", "resume", "overwrite", "quiet" },
  run = run,
}
