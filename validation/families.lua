-- The tests' seeded Riemann problems, in greater number and over a wider range.
local files = require "meshkov.util.files"
local session = require "meshkov.runtime.session"
local study = require "common.study"
local families = dofile(files.dirname(session.script_path) .. "/../tests/harness/families.lua")

for _, row in ipairs { { 1, 0 }, { 2, 0 }, { 4, 0 }, { 3, 2 } } do
  local decades, levels = row[1], row[2]
  local worst_l1, worst_overshoot, overshoots, compared = 0, 0, 0, 0
  for index = 1, 500 do
    local problem = families.draw(100 + decades, index, decades)
    problem.refine = levels
    local l1, overshoot = families.errors(problem)
    if l1 then
      worst_l1, worst_overshoot = math.max(worst_l1, l1), math.max(worst_overshoot, overshoot)
      compared, overshoots = compared + 1, overshoots + (overshoot > 0.1 and 1 or 0)
    end
  end
  local label = ("states within 1e±%d, %d levels: "):format(decades, levels)
  study.above(label .. "problems that the grid resolves", compared, 100)
  study.below(label .. "worst L1", worst_l1, families.L1_LIMIT)
  study.below(label .. "share that overshoot by 10%", overshoots / compared, 0.01)
  study.note(label .. "worst overshoot", worst_overshoot)
end
study.finish()
