-- Reading a field at the cells of any level of another grid. Where the field is finer than a level
-- it is averaged first, so that sampling misses nothing.
local engine = require "meshkov.engine"
local grids = require "meshkov.setup.grid"

local samplers = {}

-- For each axis of `own`, its spacing over that of the axis of `grid` along which it is laid.
local function ratios(own, grid)
  local along, list = grids.describe(own).along, {}
  local first = along == "radius" and 2 or grids.AXIS_NUMBER[along] or 1
  for axis, spacing in ipairs(own.spacing) do
    list[axis] = spacing / (grid.spacing[first + axis - 1] or grid.dx)
  end
  return list
end

---The field without those of its levels that `grid` has no use for.
---@param field meshkov.Field
---@param grid meshkov.Grid
---@return meshkov.Field
function samplers.coarsened(field, grid)
  local ratio = math.max(table.unpack(ratios(field.grid, grid)))
  local level = math.max(0, math.ceil(math.log(ratio, 2) - 1e-9))
  return level < field.grid.levels and engine.coarsen(field, level) or field
end

local function averaged(field, grid)
  field = samplers.coarsened(field, grid)
  local own = field.grid
  if own.levels > 0 then return field end
  local coarser = own:refined(0)
  local cells = grids.describe(coarser).cells
  for axis, ratio in ipairs(ratios(own, grid)) do
    cells[axis] = math.max(1, math.ceil(cells[axis] * math.min(1, ratio * (1 - 1e-12))))
  end
  return coarser == own and field or engine.resample(field, grids.describe(coarser))
end

---Collective. One for each level, from the base grid up to `levels`.
---@param field meshkov.Field
---@param grid meshkov.Grid
---@param levels integer
---@return userdata[]
function samplers.by_level(field, grid, levels)
  local list, before = {}, nil
  for level = 0, levels do
    local source = averaged(field, grid:refined(level))
    list[level + 1] = rawequal(source, before) and list[level]
      or engine.sampler(source, grids.describe(grid))
    before = source
  end
  return list
end

return samplers
