-- check, new, cases, the prompt and help.
local scripts = require "scripts"
local t = require "harness"

t.test("check draws and estimates, takes no step, and leaves the way free for a run", function()
  local path = scripts.tube('sim:on({ steps = 1 }, function() print "hook" end)' .. scripts.WRITES)
  local result = t.succeeds { "check", path, "n=48", "steps=7" }
  for _, part in ipairs { "48", "memory", "7 steps and" } do t.contains(result.stdout, part) end
  t.lacks(result.stdout, "hook")
  t.equal(t.list(result.cwd .. "/out/case"), { "check" })
  t.truthy(t.exists(result.cwd .. "/out/case/check/initial_rho.png"))
  t.lacks(table.concat(t.list(result.cwd .. "/out/case/check")), ".h5")
  t.succeeds { path, cwd = result.cwd }
  t.succeeds { "check", path, cwd = result.cwd }
  t.truthy(t.exists(result.cwd .. "/out/case/fields_0003.h5"))
end)

t.test("check finds faults, and copes with scripts that never run or never end", function()
  t.fails(2, { "check", scripts.tube "sim:output { evry = 1 }" }, "case.lua:11:", "every")
  t.fails(2, { "check", scripts.tube "", "m=1" }, '"m"')
  t.contains(t.succeeds { "check", scripts.tube "" }.stdout, "initial_rho")
  t.succeeds { "check", scripts.tube "while sim.time < 1 do sim:run { steps = 1 } end" }
end)

t.test("new writes a case that makes snapshots and pictures, and replaces nothing", function()
  local cwd = t.succeeds { "new", "mine" }.cwd
  t.contains(t.succeeds { "mine.lua", "n=12", cwd = cwd }.stdout, "p_max = ")
  for _, name in ipairs { "fields_0005.h5", "fields.xmf", "schlieren_0010.png", "mixing.csv" } do
    t.truthy(t.exists(cwd .. "/out/mine/" .. name), name)
  end
  t.write(cwd .. "/mine.lua", "edited")
  t.fails(2, { "new", "mine.lua", cwd = cwd }, "mine.lua already exists")
  t.equal(t.read(cwd .. "/mine.lua"), "edited")
  t.fails(2, { "new" }, "a name")
end)

t.test("every case is listed with its description, and has help", function()
  local listing = "\n" .. t.succeeds { "cases" }.stdout
  t.contains(listing, "\nGravity:\n  rayleigh_taylor ")
  t.equal(select(2, listing:gsub("\n  %S", "")), #t.list(t.root .. "/cases"))
  for _, file in ipairs(t.list(t.root .. "/cases")) do
    local name = file:match "^(.*)%.lua$"
    local description = t.read(t.root .. "/cases/" .. file):match "^%-%- ([^\n]+)"
    t.equal(listing:match("\n  " .. name .. " +([^\n]*)"), description)
    t.contains(t.succeeds { name, "--help" }.stdout, "Parameters")
  end
end)

t.test("a built-in case can be run or copied by name", function()
  local by_name = t.succeeds { "shock_tube", "n=40" }
  local cwd = t.succeeds { "new", "copy", "--from", "shock_tube" }.cwd
  t.equal(t.succeeds { "copy.lua", "n=40", cwd = cwd }.stdout, by_name.stdout)
  t.fails(2, { "new", "x", "--from", "shocktube" }, 'did you mean "shock_tube"?')
  t.fails(2, { "shock_tube.lua" }, 'did you mean "shock_tube"?')
end)

t.test("a case's help lists its parameters, and runs nothing", function()
  local result = t.succeeds { scripts.tube("error 'ran'"), "--help" }
  t.contains(result.stdout, "A tube.")
  t.truthy(result.stdout:find "n=32 +number +cells\n +steps=3 +number\n", result.stdout)
  t.contains(t.succeeds { t.script "error 'ran'", "--help" }.stdout, "no parameters")
  local twice = 'local mk = require "meshkov"\nmk.params { a = 1 }\nmk.params { b = "x" }'
  t.truthy(t.succeeds { t.script(twice), "-h" }.stdout:find "a=1.*b=x")
end)

t.test("every command has help, and a place in the man page and the manual", function()
  local man = t.read(t.root .. "/packaging/meshkov.1.in"):gsub("\\%-", "-")
  local manual = t.read(t.root .. "/docs/command-line.md")
  local help = t.succeeds { "--help" }.stdout
  for name in help:gmatch "\n  (%l+)  " do
    t.contains(t.succeeds { name, "--help" }.stdout, "Usage: meshkov " .. name)
    t.truthy(man:find("\n%.B[IR]? " .. name), name)
    t.contains(manual, "meshkov " .. name)
  end
  for option in help:gmatch "\n  (%-%-[%l-]+)" do
    t.contains(man, option)
    t.contains(manual, option)
  end
  local version = t.succeeds { "--version" }.stdout:match "^meshkov (%d+%.%d+%.%d+)"
  t.contains(t.read(t.root .. "/CITATION.cff"), "\nversion: " .. version .. "\n")
end)

t.test("the prompt evaluates, continues lines and survives errors", function()
  local result = t.succeeds { "-i", input = [[
1 + 1
for i = 1, 2 do
  print(i)
end
error "oops"
x = = 1
{ 1, a = "b" }, mk.erf(0)
]] }
  t.equal(result.stdout, '2\n1\n2\n{ 1, a = "b" }\t0.0\n')
  t.contains(result.stderr, "stdin:1: oops")
  t.equal(t.succeeds { "-i", scripts.tube "tube = sim", "n=20", input = "#tube:field 'p'" }.stdout,
    "20\n")
end)

t.test("at the prompt, SIGINT stops only the run", function()
  local child = scripts.start_running { "-i", scripts.tube(scripts.ENDLESS), input = "6 * 7" }
  child:signal "INT"
  local result = child:wait()
  t.equal({ result.status, result.stdout }, { 0, "running\n42\n" })
end)

t.test("bash completes commands, options and cases", function()
  local function complete(...)
    return t.succeeds { "-c", [[source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
      _meshkov "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}"]],
      t.root .. "/packaging/completion.sh", t.program, program = "bash", table.unpack { ... } }
  end
  t.equal(complete("swe").stdout, "sweep\n")
  t.equal(complete("sweep", "x.lua", "--j").stdout, "--jobs\n")
  t.equal(complete("check", "triple").stdout, "triple_point\n")
end)
