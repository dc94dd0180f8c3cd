-- The busy benchmark against Athena++'s 2D blast problem, one thread each, taking turns.
--   meshkov bench/athena.lua athena=/path/to/athena
-- That program must have the blast problem, HLLC, and enough ghost cells for PPM.
local mk = require "meshkov"
local benchmarks = require "meshkov.cli.benchmarks"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local process = require "meshkov.util.process"
local turns = require "turns"
local p = mk.params {
  athena = "athena", -- the peer's program
  n = 1024, -- cells along each side
  rounds = 5, -- busy's 100 steps are spread over these
}

local program = process.find(p.athena) or error(("there is no program %q"):format(p.athena), 0)
program = host.real_path(program)

local function input(order, steps)
  local lines = { "<job>", "problem_id = peer", "<hydro>", "gamma = 1.666666666667",
    "<problem>", "pamb = 0.1", "prat = 100", "radius = 0.1", "compute_error = false",
    "<time>", "integrator = rk3", "cfl_number = 0.3", "tlim = 1", "nlim = " .. steps,
    "xorder = " .. order, "<meshblock>", "nx1 = 256", "nx2 = 64", "<mesh>" }
  for axis, cells in ipairs { p.n, p.n, 1 } do
    for _, line in ipairs { "nx# = " .. cells, "x#min = -0.5", "x#max = 0.5",
      "ix#_bc = periodic", "ox#_bc = periodic" } do
      lines[#lines + 1] = line:gsub("#", axis)
    end
  end
  return table.concat(lines, "\n") .. "\n"
end

-- The peer's own figure, which leaves out its set-up as ours does.
local function peer(order, steps)
  return function()
    local folder = mk.folder()
    assert(files.write(folder .. "/peer.in", input(order, steps)))
    assert(files.write(folder .. "/peer.log", ""))
    local log = host.real_path(folder .. "/peer.log")
    local child = process.start({ program, "-i", "peer.in" },
      { cwd = folder, stdout = log, stderr = log, env = { OMP_NUM_THREADS = "1" } })
    while not child:poll() do host.sleep(0.05) end
    local rate = tonumber(files.read(log):match "zone%-cycles/cpu_second = (%S+)")
    return 1e9 / 3 / (rate or error("the peer gave no timing; see " .. log, 0))
  end
end

local best = benchmarks.busy(p.n, { threads = 1 })
local contenders = { peer("3c", 2), peer("2", 6), turns.stepping(best, 100 // p.rounds) }
if best:stats().isa == "avx512" then
  local narrow = benchmarks.busy(p.n, { threads = 1, isa = "avx2" })
  contenders[4] = turns.stepping(narrow, 100 // p.rounds)
end

local ppm, second_order, ours, avx2 = turns.take(p.rounds, contenders)
mk.report {
  isa = best:stats().isa,
  ns = { ppm = ppm, second_order = second_order, meshkov = ours, meshkov_avx2 = avx2 },
  times_as_fast = { ppm = ppm / ours, second_order = second_order / ours,
    ppm_with_avx2 = avx2 and ppm / avx2, second_order_with_avx2 = avx2 and second_order / avx2 },
}
