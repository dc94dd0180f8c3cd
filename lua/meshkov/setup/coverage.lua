-- Warns of layers that do not show on the grid as they were written, from what paint.c counted.
local engine = require "meshkov.engine"
local schema = require "meshkov.util.schema"
local shape_volume = require "meshkov.setup.shape_volume"

local coverage = {}

local COUNTS = { "cells", "deep_cells", "shown_cells", "volume" }
local FAR_OFF = 4 / 3 -- a painted volume this many times too large or small gets a warning

local function add_up_ranks(layers)
  local counts = {}
  for _, layer in ipairs(layers) do
    for _, key in ipairs(COUNTS) do counts[#counts + 1] = layer[key] or 0 end
  end
  engine.sum(counts)
  for i, layer in ipairs(layers) do
    for k, key in ipairs(COUNTS) do layer[key] = counts[(i - 1) * #COUNTS + k] end
  end
end

-- If most of a shape's cells lie well inside its surface, the grid resolves it. A user's function
-- is never measured, since extra calls could disturb its counters or its random numbers.
local function needs_measuring(layer)
  return layer.shape and layer.shape.stretch < math.huge and layer.deep_cells <= layer.cells / 2
end

local function volume_complaint(layer, grid)
  local volume, doubt = shape_volume(layer.shape, grid)
  local painted = layer.volume
  for _, spacing in ipairs(grid.spacing) do painted = painted * spacing end
  if painted <= FAR_OFF * (volume + doubt) and painted >= (volume - doubt) / FAR_OFF then return end
  if volume == 0 then return "lies outside the " .. tostring(grid) end
  return ("paints %.0f%% of its shape's volume, in %d cell%s; refine the grid%s"):format(
    100 * painted / volume, layer.cells, layer.cells == 1 and "" or "s",
    layer.width > 0 and " or lower smooth" or "")
end

local function complaint(layer, number, setup, measured)
  local grid = setup.grid
  if layer.volume == 0 or layer.cells == 0 and not needs_measuring(layer) then
    return "paints no cell of the " .. tostring(grid)
  elseif number > 1 and layer.cells == setup.solver:describe().cells then
    return ("covers all of the %s, and so hides what comes before it"):format(grid)
  elseif layer.cells > 0 and layer.shown_cells == 0 then
    return "is wholly hidden by later layers; they are painted in order"
  elseif needs_measuring(layer) and not measured then
    return volume_complaint(layer, grid)
  end
end

---Collective. A hook may repaint at every step, so a layer is measured only once for each line
---of the script.
---@param layers table[] as they are after painting
function coverage.check(setup, layers)
  add_up_ranks(layers)
  setup.measured_layers = setup.measured_layers or {}
  local place, measured = schema.where(), setup.measured_layers
  for number, layer in ipairs(layers) do
    local key = place .. layer.label
    local problem = layer.where and complaint(layer, number, setup, measured[key])
    measured[key] = measured[key] or needs_measuring(layer)
    if problem then
      local made = layer.shape and layer.shape.place or place
      schema.warn("the layer %s%s %s", layer.label,
        made == place and "" or (" (%s)"):format(made:sub(1, -3)), problem)
    end
  end
end

return coverage
