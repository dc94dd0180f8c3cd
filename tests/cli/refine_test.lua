-- The program's commands on refined cases.
local t = require "harness"

local function script(settings, rest)
  return t.script(([[
local mk = require "meshkov"
local p = mk.params { refine = 1 }
local sim = mk.simulation { gases = { { gamma = 1.4 } }, boundary = "wall",
  initial = { rho = 1, p = 1 }, %s }
%s]]):format(settings, rest))
end

t.test("check gives the levels and their cells", function()
  local printed = t.succeeds { "check", script([[grid = { x = { 0, 1 }, cells = 64 },
    refine = { levels = 1, block = 8, where = { { shape = mk.box { x = { 0, 0.25 } } } } }]],
    "sim:run { steps = 10 }") }.stdout
  t.contains(printed, "1, as fine as 128; at the start 80 cells are leaves, of 64 + 32 by level")
  t.truthy(printed:find "about 10 steps and [%d.e-]+ ", printed)
end)

t.test("a sweep over refine is reported", function()
  local out = t.folder()
  t.succeeds { "sweep", "sedov", "n=8", "t_end=0.01", "refine=0,1", "--out", out }
  local run = out .. "/n=8_refine=1_t_end=0.01"
  t.truthy(t.exists(run .. "/rho_0004.png"))
  t.lacks(t.succeeds { "report", run }.stderr, "warning")
  t.succeeds { "report", out }
  t.contains(t.read(out .. "/report.html"), "refine")
end)

t.test("a mesh that outgrows memory stops with a checkpoint that resumes", function()
  if t.sanitized then t.skip "the sanitizer needs a vast address space" end
  -- Nothing is refined for two steps, and then everything at once.
  local path, out = script([[grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { 1024, 1024 } },
    refine = { levels = p.refine, on = { function(s)
      return s.grid:field(p.refine > 1 and s.step - 1 or 0) end } }]],
    "sim:run { steps = 6 } print(sim.step)"), t.folder()
  t.fails(1, { program = "sh", "-c", 'ulimit -v 800000; exec "$@"', "sh", t.program, path,
    "refine=3", "--out", out, "--threads", 1 }, "case.lua:7:", "do not fit", "--resume")
  local resumed = t.succeeds { path, "refine=1", "--out", out, "--resume" }
  t.contains(resumed.stderr, "step 2")
  t.equal(resumed.stdout, "6\n")
end)
