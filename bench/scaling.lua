-- A model of weak scaling, from what is measured on the ranks that run it.
--   mpirun -n 2 build-mpi/meshkov bench/scaling.lua --threads 1
-- The network's figures are assumptions; give your own.
local mk = require "meshkov"
local benchmarks = require "meshkov.cli.benchmarks"
local text = require "meshkov.util.text"
local p = mk.params {
  n = 128, -- cells along each side of the measured grid
  block = 256, -- cells along each side of a rank's block in the model
  threads = 16, -- for each rank in the model
  ranks_per_node = 4,
  bandwidth = 12.5e9, -- bytes a second out of a node
  latency = 2e-6, -- seconds for each message, and each level of a reduction
  jitter = 0.01, -- the standard deviation of a rank's time for a stage, as a share of it
}
assert(mk.ranks == 2, "run this on two ranks, so that there is a halo to measure")

local sim = benchmarks.vortex(p.n, { threads = 1 })
sim:run { steps = 10 }
local stats, stages = sim:stats(), 3 * sim.step
local cell_seconds = (stats.seconds - stats.ghost_seconds) / stages / (sim.grid.count / mk.ranks)
local ghost_seconds = stats.ghost_seconds / stages / (6 * p.n ^ 2 * 2 / 3) -- for each face cell
local face_bytes = stats.halo_bytes / (2 * (p.n + 8) ^ 2) -- the halo's edges included

local compute = cell_seconds * p.block ^ 3 / p.threads
local faces = 6 * (p.block + 8) ^ 2
local function stage_seconds(nodes)
  local ranks = nodes * p.ranks_per_node
  local sent = nodes > 1 and faces * face_bytes * p.ranks_per_node / p.bandwidth or 0
  local reductions = 4 / 3 * 2 * p.latency * math.log(ranks, 2) -- four a step
  local slowest = p.jitter * compute * math.sqrt(2 * math.log(ranks))
  return compute + faces * ghost_seconds + sent + 6 * p.latency + reductions + slowest
end

local rows = { { "nodes", "cells", "ms/stage", "efficiency" } }
for _, nodes in ipairs { 1, 10, 100, 1000 } do
  rows[#rows + 1] = { nodes, ("%.2g"):format(nodes * p.ranks_per_node * p.block ^ 3),
    ("%.0f"):format(1e3 * stage_seconds(nodes)),
    ("%.0f%%"):format(100 * stage_seconds(1) / stage_seconds(nodes)) }
end
print(text.table(rows))
mk.report { measured = { ns_per_cell = 1e9 * cell_seconds, halo_bytes_per_face_cell = face_bytes,
  ghost_ns_per_face_cell = 1e9 * ghost_seconds } }
