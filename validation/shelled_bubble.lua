-- Example 10: the bubble in its shell runs to the end and stays symmetric, where plain MP5 fails.
local mk = require "meshkov"
local measures = require "common.measures"
local study = require "common.study"

for _, scheme in ipairs { "hy-thinc", "tied" } do
  local run = study.run("shelled_bubble n=512 half=true scheme=" .. scheme)
  for _, name in ipairs { "rho_min", "rho_max", "cell_fallbacks", "step_retries" } do
    study.note(name, run[name])
  end
  local final, least = run.snapshot(6), math.huge
  study.note("worst hole", measures.hole(final, 2))
  for _, gas in ipairs { "helium", "r22", "air" } do
    least = math.min(least, final:field("partial_" .. gas):min())
  end
  local judge = scheme == "tied" and study.above or study.note
  judge("lowest partial density", least, -1e-12)
  study.below("highest density, where a spike would be over 30", run.rho_max, 30)
end

local whole = study.run "shelled_bubble n=128 scheme=hy-thinc"
study.zero("mirror error", measures.mirror_error(whole.snapshot(6), "rho"))

local plain = study.run("shelled_bubble n=96 scheme=mp5 fallback=false", 1)
study.below("plain MP5 fails at time", mk.load(plain.folder .. "/last_good.h5").time, 0.03)
study.finish()
