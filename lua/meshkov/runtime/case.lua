-- Finds case scripts, on the disk or built in, and runs one in a session of its own.
local console = require "meshkov.util.console"
local culprit = require "meshkov.runtime.culprit"
local files = require "meshkov.util.files"
local globals = require "meshkov.runtime.globals"
local host = require "meshkov.host"
local out_folder = require "meshkov.runtime.out_folder"
local schema = require "meshkov.util.schema"
local script_text = require "meshkov.util.script_text"
local session = require "meshkov.runtime.session"
local text = require "meshkov.util.text"
local warn_of_repeated_keys = require "meshkov.runtime.repeated_keys"

local case = {}

local RANDOM_SEED = 1
local MOST_CALLERS = 8

---@class meshkov.Script
---@field path string
---@field code string
---@field built_in? boolean

---The built-in case called `name`, `name.lua` or `cases/name.lua`.
---@return meshkov.Script?
function case.built_in(name)
  local path = "cases/" .. name:gsub("^cases/", ""):gsub("%.lua$", "") .. ".lua"
  local code = host.embedded(path)
  return code and { path = path, code = code, built_in = true }
end

---The file `name` or `name.lua`, or else the built-in case of that name.
---@return meshkov.Script?
function case.find(name)
  for _, path in ipairs { name, name .. ".lua" } do
    if (host.kind(path) or "directory") ~= "directory" then
      local bytes, problem = files.read(path)
      if not bytes then console.fail(2, "cannot read " .. problem) end
      return { path = path, code = script_text.decode(bytes) }
    end
  end
  -- A missing "sod.lua" is more likely a wrong folder than a wish for the built-in case.
  return not name:find "^[^/]*%.lua$" and case.built_in(name) or nil
end

---Like case.find, but fails with the nearest name.
---@param other_names? string[] what else the user may have meant
---@return meshkov.Script
function case.require(name, other_names)
  local script = case.find(name)
  if script then return script end
  if host.kind(name) then schema.error("%s is a folder, not a case file", name) end
  local names = files.embedded_names "cases"
  table.move(other_names or {}, 1, #(other_names or {}), #names + 1, names)
  for _, neighbor in ipairs(files.list(files.dirname(name))) do
    if neighbor:find "%.lua$" then names[#names + 1] = (name:match "^.*/" or "") .. neighbor end
  end
  local nearest = schema.nearest(name, names)
  schema.error("cannot find the case %s%s", name, nearest
    and ('; did you mean "%s"?'):format(nearest) or "; `meshkov cases` lists the built-in ones")
end

---A case that a script names: beside that script, or else as case.require finds it.
---@return meshkov.Script
function case.require_beside(name)
  local beside = not name:find "^/" and files.dirname(session.script_path or ".") .. "/" .. name
  return beside and case.find((beside:gsub("^%./", ""))) or case.require(name)
end

---The first line of a script's opening comment.
---@param script meshkov.Script
---@return string
function case.description(script)
  return script.code:gsub("^#[^\n]*", ""):match "^%s*%-%-+%[?%[?%s*([^\n]*)" or ""
end

local function compile(code, path)
  local chunk, problem = script_text.compile(code, path)
  if not chunk then error(problem, 0) end
  warn_of_repeated_keys(code, path)
  return chunk
end

-- A package searcher for files beside `script`, which adds the names it finds to `found`.
local function searcher_beside(script, found)
  return function(name)
    local stem = files.dirname(script.path) .. "/" .. name:gsub("%.", "/")
    for _, path in ipairs { stem .. ".lua", stem .. "/init.lua" } do
      local bytes = (script.built_in and host.embedded or files.read)(path)
      if bytes then
        found[#found + 1] = name
        return compile(script_text.decode(bytes), (path:gsub("^%./", ""))), path
      end
    end
    return ("no file '%s.lua'"):format(stem)
  end
end

-- Until the result is closed, `require` looks beside the script, after meshkov's own modules.
local function search_beside(script)
  local found = {}
  local searcher = searcher_beside(script, found)
  table.insert(package.searchers, 3, searcher)
  return setmetatable({}, { __close = function()
    for i, other in ipairs(package.searchers) do
      if other == searcher then table.remove(package.searchers, i) end
    end
    for _, name in ipairs(found) do package.loaded[name] = nil end
  end })
end

---A message handler: the error as text, with the user's lines that led to it.
---@return string
function case.describe_error(problem)
  local message = tostring(problem)
  if type(problem) ~= "string" and not (getmetatable(problem) or {}).__tostring then
    message = ("%serror raised with %s"):format(schema.where(), schema.describe(problem))
  elseif message:find "^%[meshkov[%w._]*%]:%d+:" then
    message = schema.where() .. message
  end
  local callers = {}
  for level = 2, 100 do
    local frame = debug.getinfo(level, "Sl")
    if not frame or #callers == MOST_CALLERS then break end
    local path = frame.source:match "^@(.*)"
    if path then
      -- Lua cuts long paths short in its own messages.
      if message:sub(1, #frame.short_src + 1) == frame.short_src .. ":" then
        message = path .. message:sub(#frame.short_src + 1)
      end
      local place = ("%s:%d"):format(path, frame.currentline)
      if not message:find(place .. ":", 1, true) and callers[#callers] ~= place then
        callers[#callers + 1] = place
      end
    end
  end
  return #callers > 0 and message .. "\n  from " .. table.concat(callers, "\n  from ") or message
end

---Makes math.random repeat from run to run.
function case.seed_random()
  math.randomseed(RANDOM_SEED)
end

-- A run that only reports gets a folder if the user named one; otherwise it leaves no trace.
local function keep_results(options)
  session.check_assignments()
  if options.checking then return end
  local wanted = options.out or options.overwrite and host.kind(session.out)
  if host.largest(wanted and next(session.results) and 1 or 0) > 0 then out_folder.claim() end
end

local function record(status, message)
  local ok, problem = out_folder.save_record(status, message)
  if ok or status ~= 0 then return status, message end
  return 1, "cannot write " .. problem
end

---Calls `body` in a new session, and records how it ended in the session's folder.
---@param options meshkov.SessionOptions
---@param body fun()
---@return integer status
---@return string? message
---@return table results
---@return table parameters
function case.call(options, body)
  local outer_exit = session.on_exit
  local _ <close> = session.open(options)
  session.recorded = not options.checking
  session.on_exit = options.on_exit or function(status)
    if status == 0 then keep_results(options) end
    record(status, status > 128 and "interrupted" or nil)
    if outer_exit then outer_exit(status) end
  end
  case.seed_random()
  local ok, message = xpcall(function()
    out_folder.call "inspect"
    if options.out and not options.checking then out_folder.call "lock" end
    body()
    if session.on_finish then session.on_finish() end
    keep_results(options)
  end, case.describe_error)
  local status = ok and 0 or console.status_of(message)
  if not ok and session.script_path and session.script_text then
    message = culprit.add_line(message, session.script_path, session.script_text)
  end
  status, message = record(status, message)
  return status, message, session.results, session.parameters
end

---Runs a script in the present session.
---@param script meshkov.Script
function case.execute(script)
  session.script_text = text.valid_utf8(script.code):gsub("\0", "\u{FFFD}")
  local chunk = compile(script.code, script.path)
  local _ <close> = search_beside(script)
  local _ <close> = globals.watch(script)
  chunk()
end

---Runs a script in a new session. Returns as case.call does.
---@param script meshkov.Script
---@param options meshkov.SessionOptions
function case.run(script, options)
  options.script_path = script.path
  return case.call(options, function() case.execute(script) end)
end

return case
