-- Warns of what a simulation was given and did not use. Every rank must make these calls.
local console = require "meshkov.util.console"
local coverage = require "meshkov.setup.coverage"
local engine = require "meshkov.engine"
local fault = require "meshkov.runtime.fault"
local host = require "meshkov.host"
local schema = require "meshkov.util.schema"

local audit = {}

local AXIS_OF = { v = "y", w = "z" }

---The end of a warning about a velocity along an axis that the grid lacks.
---@param key "v"|"w"
---@param grid meshkov.Grid
---@return string
function audit.dropped_velocity(key, grid)
  return ("a non-zero %s, which is ignored: %s"):format(key, grid.geometry == "axisymmetric"
    and "an axisymmetric flow has no swirl" or ("the grid has no %s axis"):format(AXIS_OF[key]))
end

local function warn_of_velocities(setup)
  local dropped, warnings = engine.dropped_velocities(setup.medium), {}
  for origin, key in pairs(dropped) do
    local start = type(origin) == "string" and schema.where() .. origin .. " has "
      or fault.definition(origin) .. "this function returns "
    warnings[#warnings + 1] = start .. audit.dropped_velocity(key, setup.grid)
    dropped[origin] = nil
  end
  table.sort(warnings)
  for _, warning in ipairs(warnings) do schema.warn_at("", warning) end
end

-- Only rank 0 prints, but a function of position may have gone wrong in another's cells alone.
local function share_warnings()
  local unshared = console.state.unshared
  while host.ranks() > 1 do
    local warning = engine.agree(unshared[1])
    if not warning then return end
    if unshared[1] and unshared[1]:sub(1, #warning) == warning then table.remove(unshared, 1) end
    if host.rank() == 0 then schema.warn_at("", warning) end
  end
end

---Call once `layers` have been painted.
function audit.painting(setup, layers)
  if layers.levels > 0 then
    if layers[#layers].where then setup.solver:survey(layers == setup.callbacks.initial) end
    if engine.any(layers.has_drawn) then layers.random() end -- the next painting draws anew
  end
  warn_of_velocities(setup)
  coverage.check(setup, layers)
  share_warnings()
end

---Call once the simulation has been made.
function audit.regions(setup)
  for _, region in ipairs(setup.refine.regions) do
    if not region.was_met then
      schema.warn("%s holds no part of the %s", region.label, setup.grid)
    end
  end
end

---Passes on the solver's warnings about the time step, at the line of the simulation or its source.
function audit.stability(setup)
  for warning in setup.solver.take_warning, setup.solver do
    local of_source = warning:find "^source"
    schema.warn_at(of_source and fault.definition(setup.callbacks.source) or setup.place, warning)
  end
end

---Call after each step, in which boundary functions may have returned anything.
function audit.step(setup)
  local given = setup.callbacks
  if not (given.x_lo or given.x_hi or given.y_lo or given.y_hi or given.z_lo or given.z_hi) then
    return
  end
  warn_of_velocities(setup)
  share_warnings()
end

return audit
