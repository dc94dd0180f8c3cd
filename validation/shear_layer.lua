-- Example 6: upwind schemes grow spurious vortices on the braids, and central shear waves do not.
local study = require "common.study"

-- A vortex is a patch where rotation beats strain: the velocity gradient's determinant is positive.
-- This gives the fastest swirl on the middle fifth of the braids, clear of the true vortices' arms.
local function braid_swirl(run)
  local snapshot = run.snapshot(2)
  local u, v = snapshot:field "u", snapshot:field "v"
  local determinant = u:diff "x" * v:diff "y" - u:diff "y" * v:diff "x"
  local braids = snapshot.grid:field(function(x, y)
    local from_core = math.abs((y < 0.5 and x or x + 0.5) % 1 - 0.5)
    return from_core > 0.4 and 1 or 0
  end)
  return (determinant * braids):max(0):sqrt():max()
end

local SWIRL = 5 -- the two true vortices swirl at about 32

-- The vorticities and the kinetic energy are regression figures.
for _, row in ipairs {
  { "n=196 scheme=mp5", spurious = true, vorticity = 51 },
  { "n=196 scheme=mp6-ducros", vorticity = 26 },
  { "n=196 scheme=hy-thinc-d" },
  { "n=196 scheme=tied" },
  { "n=196 scheme=hy-thinc-d variables=primitive" },
  { "n=196 scheme=wenoz", spurious = true },
  { "n=196 scheme=hy-thinc-d base=wenoz" },
  { "n=320 mu=3e-5 theta=80 scheme=hy-thinc-d" },
  { "n=320 mu=3e-5 theta=80 scheme=tied" },
} do
  local run = study.run("shear_layer " .. row[1])
  local check = row.spurious and study.above or study.below
  check("swirl on the braids", braid_swirl(run), SWIRL)
  if row.vorticity then
    study.within("vorticity at (0.5, 0.75)", run.braid_vorticity, row.vorticity, 0.1)
    study.within("kinetic energy", run.kinetic_energy, 0.4630, 0.0005)
  else
    study.note("vorticity at (0.5, 0.75)", run.braid_vorticity)
  end
end
study.finish()
