-- Running a case: arguments, parameters, reports, progress and exit statuses.
local json = require "meshkov.util.json"
local scripts = require "scripts"
local t = require "harness"

local PARAMETERS = [[
local mk = require "meshkov"
local p = mk.params { n = 10, mach = 2, mu = 0.5, name = "a", on = false, sizes = { 1, 2 } }
print(p.n, p.mach, p.mu, p.name, p.on, table.concat(p.sizes, "+"))
]]

t.test("parameters take the types of their defaults", function()
  local path = t.script(PARAMETERS)
  t.equal(t.succeeds { path }.stdout, "10\t2\t0.5\ta\tfalse\t1+2\n")
  t.equal(t.succeeds { path, "n=1e3", "mach=1.5", "mu=-2", "name=007", "on=TRUE", "sizes=4,5,6" }
    .stdout, "1000\t1.5\t-2.0\t007\ttrue\t4+5+6\n")
end)

t.test("bad parameters are refused by name", function()
  local path = t.script(PARAMETERS)
  for _, word in ipairs { "n=ten", "n=", "n=nan", "n=1e999", "n=os.exit()" } do
    t.fails(2, { path, word }, "parameter n must be a finite number")
  end
  t.fails(2, { path, "on=maybe" }, "true or false")
  t.fails(2, { path, "mu=1,5" }, "decimals take a point")
  t.fails(2, { path, "mu=\u{2212}1" }, "Unicode minus")
  t.fails(2, { path, "mahc=2" }, '"mahc"', 'did you mean "mach"?')
  t.fails(2, { path, "n=1", "n=2" }, "twice")
  t.fails(2, { path, "n", "=", "2" }, "name=value")
  t.fails(2, { t.script "", "n=1" }, "declares none")
  t.fails(2, { t.script(PARAMETERS .. "print(p.nmae)") }, "case.lua:4:", 'did you mean "name"?')
end)

t.test("an unknown parameter stops a case before its first step or file", function()
  local result = t.fails(2, { scripts.tube(scripts.WRITES), "step=5" }, 'did you mean "steps"?')
  t.equal(t.list(result.cwd), {})
end)

t.test("bad options and missing cases are refused", function()
  local path = t.script ""
  t.fails(2, {}, "Usage:")
  t.fails(2, { path, "--thread", "2" }, 'did you mean "--threads"?')
  for _, count in ipairs { "0", "-1", "two", "1.5", "1e9" } do
    t.fails(2, { path, "--threads", count }, "--threads must be")
  end
  t.fails(2, { path, "--out" }, "--out needs a value")
  t.fails(2, { path, "--out", "--quiet" }, "--out needs a value")
  t.fails(2, { path, "--quiet=no" }, "takes no value")
  t.fails(2, { path, "--resume", "--overwrite" }, "contradict")
  t.fails(2, { path, "--wall-limit", "soon" }, '"soon"')
  t.fails(2, { "csae.lua", cwd = path:match "^(.*)/" }, 'did you mean "case.lua"?')
  t.fails(2, { "swep", path }, 'did you mean "sweep"?')
  t.fails(2, { t.folder() }, "is a folder")
end)

t.test("reports are sorted, exact and alone on standard output", function()
  local result = t.succeeds { scripts.tube [[
sim:run { steps = 2 }
mk.report { b = 0.1 + 0.2, a = 3, c = { d = true, e = { "x" } } }]] }
  t.equal(result.stdout, "a = 3\nb = 0.30000000000000004\nc.d = true\nc.e.1 = x\n")
  t.contains(result.stderr, "step 2")
  t.equal(t.list(result.cwd), {}, "a case that writes nothing leaves nothing")
end)

t.test("a NaN result is an error, and the other results are kept", function()
  local result = t.fails(2, { t.script 'require("meshkov").report { a = 0 / 0, b = 1 }' },
    "case.lua:1:", "a is NaN")
  t.equal(result.stdout, "b = 1\n")
end)

t.test("a run's parameters, results and status are stored", function()
  local result = t.succeeds { scripts.tube(scripts.WRITES), "n=40" }
  local record = json.decode(t.read(result.cwd .. "/out/case/run.json"))
  t.equal({ record.format_version, record.status, record.parameters, record.results },
    { 1, 0, { n = 40, steps = 3 }, { steps = 3 } })
end)

t.test("errors give the file and line, and the status of their kind", function()
  local deep = ("long folder name/"):rep(6) .. "case.lua"
  local path = t.script("local a\nprint(a.b)", deep)
  t.fails(2, { path }, path .. ":2:")
  path = t.script("\nx = = 1", deep)
  t.fails(2, { path }, path .. ":2:")
  t.fails(2, { t.script "error {}" }, "case.lua:1:")
  t.fails(2, { t.script "local function f() return 1 + f() end f()" }, "stack overflow")
  t.fails(1, { scripts.tube 'sim:on({ steps = 1 }, function() error "no" end) sim:run { to = 1 }' },
    "case.lua:11: no")
  t.fails(7, { t.script "os.exit(7)" })
end)

t.test("a failure that the script has caught does not colour a later one", function()
  t.fails(2, { scripts.tube [[
sim:on({ steps = 1 }, function() error "no" end)
assert(not pcall(sim.run, sim, { to = 1 }))
error "later"]] }, "later")
end)

t.test("--threads and --quiet", function()
  local result = t.succeeds { scripts.tube [[
sim:run { steps = 1 }
print(require("meshkov.host").threads())]], "--threads=3", "--quiet" }
  t.equal({ result.stdout, result.stderr }, { "3\n", "" })
end)

t.test("without a terminal, progress is occasional plain lines", function()
  local child = t.start { scripts.tube(scripts.ENDLESS) }
  t.wait_until(function() return child.stderr():find "\n" end)
  t.truthy(child.stderr():find "^  0%%  t = %S+  step %d+  dt = %S+  %S+ %a?cells/s  .* left\n$",
    child.stderr())
end)

t.test("math.random repeats", function()
  local path = t.script "print(math.random(1 << 40))"
  t.equal(t.succeeds { path }.stdout, t.succeeds { path }.stdout)
end)

t.test("a case requires files beside it, from any folder", function()
  local path = t.script('print((require "lib.gas"), (require "other"))', "my cases; é?/case.lua")
  t.write(path:gsub("case.lua$", "lib/gas.lua"), "return 1")
  t.write(path:gsub("case.lua$", "other/init.lua"), "return 2")
  t.equal(t.succeeds { path }.stdout, "1\t2\n")
end)

t.test("a build without MPI refuses to be several tasks", function()
  if t.succeeds { "--version" }.stdout:find "MPI" then t.skip "this build has MPI" end
  local path = scripts.tube(scripts.WRITES)
  for _, name in ipairs { "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS" } do
    local result = t.fails(2, { path, env = { [name] = "4" } }, "4 tasks", "-DMESHKOV_MPI=ON")
    t.equal(t.list(result.cwd), {})
  end
  t.succeeds { path, env = { SLURM_NTASKS = "4", OMPI_COMM_WORLD_SIZE = "1" } }
end)
