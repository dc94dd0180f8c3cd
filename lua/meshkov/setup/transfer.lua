-- Warns of what a state loses on its way from its donor, which is a snapshot or another simulation.
local engine = require "meshkov.engine"
local grids = require "meshkov.setup.grid"
local schema = require "meshkov.util.schema"

local transfer = {}

local AXES = grids.AXES
local TOLERANCE = 1e-5 -- of a field's largest value; a snapshot may have single precision

---What a snapshot holds under a name, if anything. A script may have assigned it, as a member.
---@param donor meshkov.Snapshot|meshkov.Simulation
---@return (meshkov.Field|number)?
function transfer.stored(donor, name)
  if getmetatable(donor) ~= "meshkov.snapshot" then return nil end
  return rawget(donor, name) or donor.fields[name]
end

local function field_of(donor, name)
  local value = transfer.stored(donor, name) or donor:field(name)
  if not engine.is_field(value) then return donor.grid:field(schema.number(value, name)) end
  return value.grid == donor.grid and value or value:resample(donor.grid)
end

---@param old meshkov.Gas
---@param new meshkov.Gas
function transfer.check_gas(old, new, what)
  for _, key in ipairs { "gamma", "p_inf" } do
    if math.abs(old[key] - new[key]) > 1e-3 * old[key] then
      schema.warn("%s comes from a gas %s with %s = %g, but here it is %g; rho and p are kept, so "
        .. "the energy changes", what, schema.describe(old.name), key, old[key], new[key])
    end
  end
end

---Warns if two grids can hardly be meant for each other, as when their units differ.
---@param old meshkov.Grid
---@param setup { grid: meshkov.Grid, refine: table }
function transfer.check_place(old, setup, what)
  local description, new = grids.describe(old), setup.grid
  if old == new or old.dimension > new.dimension or description.along then return end
  local old_cell, new_cell = old:refined().spacing, new:refined(setup.refine.levels).spacing
  local revolved = old.geometry == "axisymmetric" and new.dimension == 3
  local apart, shrunk, swollen = false, true, true
  for axis = 1, old.dimension do
    local from, to = old[AXES[axis]], new[AXES[axis]]
    local wraps = (description.periodic or {})[axis] == 1 or revolved and axis == 2
    apart = apart or not wraps and (from[2] <= to[1] or to[2] <= from[1])
    shrunk = shrunk and from[2] - from[1] < new_cell[axis]
    swollen = swollen and old.cells[axis] > 1 and to[2] - to[1] < old_cell[axis]
  end
  local problem = apart and "lies outside" or shrunk and "is smaller than a cell of"
    or swollen and "has cells larger than"
  if problem then schema.warn("%s is on the %s, which %s the %s", what, old, problem, new) end
end

---Warns if a plane flow is taken for rings or the reverse, unless it is the same at every y.
---@param grid meshkov.Grid
function transfer.check_geometry(donor, grid, what)
  local old = donor.grid
  if old.dimension ~= 2 or grid.dimension ~= 2 or old.geometry == grid.geometry then return end
  for _, name in ipairs { "p", "u", "v", #donor.gases == 1 and "rho"
    or "partial_" .. donor.gases[1].name } do
    if field_of(donor, name):diff("y"):abs():max() > 0 then
      return schema.warn("%s is %s, but this grid is %s; the numbers are copied, and so describe "
        .. "another flow", what, old.geometry, grid.geometry)
    end
  end
end

-- Functions that compute, from the fields that make the state, each of those that follow from it.
local function derived_fields(donor)
  local gases, derive = donor.gases, {}
  local function partial(gas)
    return field_of(donor, #gases == 1 and "rho" or "partial_" .. gas.name)
  end
  local function alpha(gas) return #gases == 1 and 1 or field_of(donor, "alpha_" .. gas.name) end
  local function total(share, factor)
    local sum = 0
    for _, gas in ipairs(gases) do sum = sum + share(gas) * factor(gas) end
    return sum
  end
  local function rho() return total(partial, function() return 1 end) end
  local function capacity() return total(alpha, function(gas) return 1 / (gas.gamma - 1) end) end
  local function internal_energy()
    return capacity() * field_of(donor, "p")
      + total(alpha, function(gas) return gas.gamma * gas.p_inf / (gas.gamma - 1) end)
  end
  local function speed_squared()
    local sum = 0
    for axis = 1, donor.grid.dimension do
      sum = sum + field_of(donor, ("uvw"):sub(axis, axis)) ^ 2
    end
    return sum
  end
  function derive.gamma() return 1 + 1 / capacity() end
  function derive.energy() return internal_energy() + 0.5 * rho() * speed_squared() end
  function derive.c()
    return ((internal_energy() + field_of(donor, "p")) / (capacity() * rho())):sqrt()
  end
  function derive.mach() return speed_squared():sqrt() / derive.c() end
  function derive.T()
    return (field_of(donor, "p") + total(alpha, function(gas) return gas.p_inf end))
      / total(partial, function(gas) return gas.R or 0 / 0 end)
  end
  derive.rho = #gases > 1 and rho or nil
  for _, gas in ipairs(gases) do
    derive["Y_" .. gas.name] = function() return partial(gas) / rho() end
    if #gases == 1 then
      derive["partial_" .. gas.name], derive["alpha_" .. gas.name] = rho, function() return 1 end
    end
  end
  return derive
end

---Warns of a snapshot's fields that disagree with the ones from which the state is made.
function transfer.check_edits(donor, what)
  local derive, stale = derived_fields(donor), {}
  for _, name in ipairs(schema.sorted_keys(derive)) do
    local field = transfer.stored(donor, name) and field_of(donor, name)
    if field and (field - derive[name]()):abs():max() > TOLERANCE * field:abs():max() then
      stale[#stale + 1] = name
    end
  end
  if #stale == 0 then return end
  schema.warn("%s takes its state from p, the velocities and %s in %s, and ignores what disagrees "
    .. "with them: %s", what, #donor.gases == 1 and "rho" or "each partial_<gas> and alpha_<gas>",
    donor.path, table.concat(stale, ", "))
end

return transfer
