-- Checks the `refine` of mk.simulation.
local engine = require "meshkov.engine"
local schema = require "meshkov.util.schema"

---@alias meshkov.Criterion "interfaces"|"shocks"|"contacts"|"vorticity"

---@class meshkov.Refine
---@field levels integer beyond the base grid, each with half the spacing
---@field on? meshkov.Criterion[]
---@field block? integer|integer[] the cells that are refined together

local DEFAULT_CRITERIA = { "interfaces", "shocks", "contacts" }

local function read_levels(value, what)
  return schema.integer(value, what, { min = 0, max = engine.max_levels })
end

local function read_block(value, dimension)
  local function read_size(size, what) return schema.count(size, what, engine.max_axis_cells) end
  if type(value) == "table" then
    return schema.list(value, "refine.block", { min = dimension, max = 3 }, read_size)
  end
  local size = read_size(value, "refine.block")
  return { size, size, size }
end

---@param spec? integer|meshkov.Refine
---@param grid meshkov.Grid
---@return table refine for the engine's configuration
return function(spec, grid)
  if type(spec) ~= "table" then
    spec = { levels = schema.optional(spec, 0, read_levels, "refine") }
  end
  schema.keys(spec, "refine", { "levels", "on", "block" })
  local refine = { levels = read_levels(spec.levels, "refine.levels"),
    block = schema.optional(spec.block, nil, read_block, grid.dimension) }
  schema.list(spec.on == nil and DEFAULT_CRITERIA or spec.on, "refine.on", nil, function(item, what)
    refine[schema.choice(item, what, engine.choices.criterion)] = true
  end)
  return refine
end
