-- Checks the `refine` of mk.simulation.
local engine = require "meshkov.engine"
local overlap = require "meshkov.setup.overlap"
local schema = require "meshkov.util.schema"
local shapes = require "meshkov.setup.shapes"

---@alias meshkov.Criterion
---| "interfaces"
---| "shocks"
---| "contacts"
---| "vorticity"
---| fun(sim: meshkov.Simulation): meshkov.Field positive where to refine

---@class meshkov.Refine
---@field levels integer beyond the base grid, each with half the spacing
---@field on? meshkov.Criterion[] by default interfaces, shocks and contacts
---@field where? { shape: meshkov.Region, level?: integer }[] what is always refined
---@field within? meshkov.Region outside which `on` refines nothing
---@field block? integer|integer[] the cells that are refined together

local KEYS = { "levels", "on", "where", "within", "block" }
local DEFAULT_CRITERIA = { "interfaces", "shocks", "contacts" }

local function read_level(value, what)
  return schema.integer(value, what, { min = 0, max = engine.max_levels })
end

local function read_levels(value, what, grid)
  local levels = read_level(value, what)
  local cells = math.max(table.unpack(grid.cells)) << levels
  if cells > engine.max_axis_cells then
    schema.error("%s is %d, which makes %d cells along one axis; the limit is %d", what, levels,
      cells, engine.max_axis_cells)
  end
  return levels
end

local function read_block(value, dimension)
  local function read_size(size, what) return schema.count(size, what, engine.max_axis_cells) end
  if type(value) == "table" then
    return schema.list(value, "refine.block", { min = dimension, max = 3 }, read_size)
  end
  local size = read_size(value, "refine.block")
  return { size, size, size }
end

local function read_criteria(value, refine)
  if type(value) == "string" or type(value) == "function" then value = { value } end
  refine.has_criteria = #schema.list(value, "refine.on", nil, function(item, what)
    if type(item) == "function" then
      table.insert(refine.functions, item)
    else
      refine[schema.choice(item, what, engine.choices.criterion)] = true
    end
    return item
  end) > 0
end

local function read_region(value, what, grid, level)
  if type(value) ~= "function" and not shapes.parts(value) then
    schema.error("%s must be a shape or a function(x, y, z), not %s", what, schema.describe(value))
  end
  return { label = what, level = level,
    meets = overlap(shapes.parts(shapes.shape(value)), grid, level) }
end

-- A level beyond the finest is the finest, so that a case can lower `levels` alone.
local function read_where(value, grid, levels)
  if type(value) == "table" and rawget(value, "shape") ~= nil then value = { value } end
  if shapes.parts(value) then
    schema.error "refine.where must be a list of { shape =, level = }, not a shape"
  end
  return schema.list(value, "refine.where", nil, function(entry, what)
    schema.keys(entry, what, { "shape", "level" })
    local level = schema.optional(entry.level, levels, read_level, what .. ".level")
    return read_region(entry.shape, what .. ".shape", grid, math.min(level, levels))
  end)
end

local function judge_of(where, within)
  local function meets(region, lo, hi)
    local found = region.meets(lo, hi)
    region.was_met = region.was_met or found
    return found
  end
  return function(x0, y0, z0, x1, y1, z1)
    local lo, hi, level = { x0, y0, z0 }, { x1, y1, z1 }, 0
    for _, region in ipairs(where) do
      if (region.level > level or not region.was_met) and meets(region, lo, hi) then
        level = math.max(level, region.level)
      end
    end
    return level, not within or meets(within, lo, hi)
  end
end

---@param spec? integer|meshkov.Refine
---@param grid meshkov.Grid
---@return table refine the engine's settings, with `functions`, `regions` and their `judge`
return function(spec, grid)
  if type(spec) ~= "table" then
    spec = { levels = schema.optional(spec, 0, read_levels, "refine", grid) }
  end
  schema.keys(spec, "refine", KEYS)
  local levels = read_levels(spec.levels, "refine.levels", grid)
  local refine = { levels = levels, functions = {},
    block = schema.optional(spec.block, nil, read_block, grid.dimension) }
  read_criteria(spec.on == nil and DEFAULT_CRITERIA or spec.on, refine)
  local where = schema.optional(spec.where, {}, read_where, grid, levels)
  local within = schema.optional(spec.within, nil, read_region, "refine.within", grid, levels)
  if levels == 0 then return { levels = 0, functions = {}, regions = {} } end
  refine.regions = table.move(where, 1, #where, within and 2 or 1, { within })
  refine.judge = refine.regions[1] and judge_of(where, within)
  return refine
end
