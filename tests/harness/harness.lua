-- The harness of the Lua tests: `local t = require "harness"`, then t.test(name, function).
-- Each test runs in a quiet session of its own, and its files and processes go when it ends.
local case = require "meshkov.runtime.case"
local console = require "meshkov.util.console"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local out_folder = require "meshkov.runtime.out_folder"
local process = require "meshkov.util.process"
local session = require "meshkov.runtime.session"
local text = require "meshkov.util.text"

local t = setmetatable({}, { __index = require "checks" })

local TIMEOUT_SECONDS = 120
local MPIRUN_ENVIRONMENT = { OMPI_ALLOW_RUN_AS_ROOT = "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM = "1" }
local SKIPPED = "skipped: "

local tests, folders, children = {}, {}, {}

t.root = host.real_path(files.dirname(session.script_path) .. "/../..")
t.program = process.meshkov()
t.build = files.dirname(t.program)
t.sanitized = (os.getenv "MESHKOV_SANITIZE" or "") ~= ""
t.list = files.list

function t.test(name, body)
  tests[#tests + 1] = { name = name, body = body }
end

---Ends a test that cannot run on this machine.
function t.skip(reason)
  error(SKIPPED .. reason, 0)
end

---A new empty folder.
function t.folder()
  local path = assert(host.temporary_folder((os.getenv "TMPDIR" or "/tmp") .. "/meshkov-"))
  folders[#folders + 1] = path
  return path
end

---The output folder of the test's own session.
function t.out()
  return out_folder.path()
end

function t.exists(path)
  return host.kind(path) ~= nil
end

function t.read(path)
  return (assert(files.read(path)))
end

function t.write(path, contents)
  assert(files.make_folder(files.dirname(path)))
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(contents))
  return path
end

---Saves a script in a new folder, and returns its path.
function t.script(code, name)
  return t.write(t.folder() .. "/" .. (name or "case.lua"), code)
end

function t.wait_until(condition, seconds)
  local deadline = host.clock() + (seconds or TIMEOUT_SECONDS)
  while not condition() do
    if host.clock() > deadline then error("waited in vain", 2) end
    host.sleep(0.003)
  end
end

local function command_line(spec)
  local words = {}
  if spec.ranks then
    words = { assert(process.find "mpirun", "mpirun is missing"), "--oversubscribe", "--bind-to",
      "none", "--mca", "btl", "self,vader", "--mca", "mpi_yield_when_idle", "1", "-n",
      tostring(spec.ranks) }
  end
  local program = spec.program or t.program
  words[#words + 1] = assert(process.find(program), program .. " is missing")
  for _, word in ipairs(spec) do words[#words + 1] = tostring(word) end
  return words
end

---Starts the program with the arguments in `spec`, whose keys are `cwd` (by default a new folder),
---`env`, `input` (text), `ranks` (through mpirun), `program` (another one) and `timeout`.
function t.start(spec)
  local streams, cwd, env = t.folder(), spec.cwd or t.folder(), {}
  for name, value in pairs(spec.ranks and MPIRUN_ENVIRONMENT or {}) do env[name] = value end
  for name, value in pairs(spec.env or {}) do env[name] = value end
  local child = process.start(command_line(spec), { cwd = cwd, env = env,
    stdin = t.write(streams .. "/in", spec.input or ""),
    stdout = t.write(streams .. "/out", ""), stderr = t.write(streams .. "/err", "") })
  children[#children + 1] = child
  child.cwd = cwd
  function child.running() return not child:poll() end
  function child.stdout() return t.read(streams .. "/out") end
  function child.stderr() return t.read(streams .. "/err") end
  function child.wait()
    t.wait_until(function() return child:poll() end, spec.timeout)
    return { status = child.status, stdout = child.stdout(), stderr = child.stderr(), cwd = cwd }
  end
  return child
end

---Runs the program to its end, and returns its `status`, `stdout`, `stderr` and `cwd`.
function t.run(spec)
  return t.start(spec):wait()
end

---Like t.run, for a run that must succeed.
function t.succeeds(spec)
  local result = t.run(spec)
  t.equal(result.status, 0, result.stderr)
  return result
end

---Like t.run, for a run that must end with `status` and say each of the given parts.
function t.fails(status, spec, ...)
  local result = t.run(spec)
  t.equal(result.status, status, result.stderr)
  for _, part in ipairs { ... } do t.contains(result.stderr, part) end
  return result
end

local function test_options(options)
  options.out = options.out or t.folder()
  options.quiet, options.silent = options.quiet ~= false, options.silent ~= false
  options.on_exit = function(status) console.fail(status, "exit with status " .. status) end
  return options
end

---Calls `body` in a new quiet session with these options.
function t.session(options, body)
  local _ <close> = session.open(test_options(options))
  return body()
end

---Runs cases/NAME.lua, or the script at a path, in this process.
---@return table results what it reported
---@return string folder
function t.case(name, parameters)
  local options = test_options { assignments = {} }
  for key, value in pairs(parameters or {}) do options.assignments[key] = text.value(value) end
  local path = name:find "%.lua$" and name or ("%s/cases/%s.lua"):format(t.root, name)
  local status, message, results = case.run(case.require(path), options)
  if status ~= 0 then error(message, 0) end
  return results, options.out
end

-- mpirun ends its ranks only if it gets the chance.
local function end_child(child)
  child:signal "TERM"
  pcall(t.wait_until, function() return child:poll() end, 3)
  child:signal "KILL"
end

local function clean_up(kept_folders)
  while #children > 0 do end_child(table.remove(children)) end
  collectgarbage()
  while #folders > kept_folders do files.remove_tree(table.remove(folders)) end
end

local function run_test(test)
  local started, kept_folders = host.clock(), #folders
  math.randomseed(1)
  local ok, problem = xpcall(t.session, case.describe_error, {}, test.body)
  clean_up(kept_folders)
  local verdict = ok and "ok" or problem:sub(1, #SKIPPED) == SKIPPED and "skip" or "FAIL"
  print(("%-4s %s (%.2f s)"):format(verdict, test.name, host.clock() - started))
  if not ok then
    print("     " .. problem:gsub("\n  from [^\n]*/harness/[^\n]*", ""):gsub("\n", "\n     "))
  end
  return verdict
end

---Runs the tests whose names hold `only`, and returns whether some ran and none failed.
function t.run_all(only)
  local counts = { ok = 0, skip = 0, FAIL = 0 }
  for _, test in ipairs(tests) do
    if test.name:find(only, 1, true) then
      local verdict = run_test(test)
      counts[verdict] = counts[verdict] + 1
    end
  end
  clean_up(0)
  if counts.skip > 0 then print(counts.skip .. " skipped") end
  print(("%d passed, %d failed"):format(counts.ok, counts.FAIL))
  return counts.FAIL == 0 and counts.ok + counts.skip > 0
end

return t
