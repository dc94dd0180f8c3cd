-- The functions among refine.on. Together they give the solver one field: 1 where to refine.
local engine = require "meshkov.engine"
local fault = require "meshkov.runtime.fault"
local field_choice = require "meshkov.output.field_choice"
local grids = require "meshkov.setup.grid"
local samplers = require "meshkov.setup.samplers"

local function has_levels_of(grid, own)
  if own == grid then return true end
  for level = 1, own.levels == 0 and grid.levels or 0 do
    if own == grid:refined(level) then return true end
  end
  return false
end

-- Flags come first, since a mean of the values themselves could hide a positive one.
local function flags_of(criterion, sim)
  local flags, grid = field_choice.evaluate(criterion, sim):gt(0), sim.grid
  local own, largest = flags.grid, flags:max()
  if largest ~= largest then fault.returned(criterion, "the field has a NaN") end
  if own.dimension > grid.dimension then
    fault.returned(criterion, ("the field is %dD, but the grid is %dD"):format(own.dimension,
      grid.dimension))
  end
  if has_levels_of(grid, own) then return flags end
  return engine.sampled_field(grids.describe(grid), samplers.by_level(flags, grid, grid.levels),
    grids.mesh(grid))
end

---@param self table the simulation's private state
---@param sim meshkov.Simulation
---@return fun(): meshkov.Field
return function(self, sim)
  local scope = setmetatable({}, { __close = function() self.in_criterion = false end })
  return function()
    local _ <close> = scope
    self.in_criterion = true
    local all = sim.grid:field(0)
    for _, criterion in ipairs(self.refine.functions) do all = all:max(flags_of(criterion, sim)) end
    return all
  end
end
