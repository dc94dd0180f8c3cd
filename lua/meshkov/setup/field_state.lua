-- States that are given as fields: a snapshot, another simulation, or a state with fields in it.
-- Each becomes the fields of the primitive variables on the simulation's own grid.
local audit = require "meshkov.setup.audit"
local engine = require "meshkov.engine"
local schema = require "meshkov.util.schema"
local transfer = require "meshkov.setup.transfer"

local field_state = {}
local VELOCITIES = { "u", "v", "w" }

-- A donor is a snapshot or a simulation that gives its state to another.
local function is_donor(value)
  local kind = getmetatable(value)
  return kind == "meshkov.snapshot" or kind == "meshkov.simulation"
end

local function holds_field(value, depth)
  if type(value) ~= "table" or depth == 0 then return engine.is_field(value) end
  for _, member in pairs(value) do
    if holds_field(member, depth - 1) then return true end
  end
  return false
end

---Whether `value` is a state of this kind.
function field_state.applies(value)
  return is_donor(value) or holds_field(value, 2)
end

field_state.is_donor = is_donor

local function on_grid(value, grid, what)
  if not engine.is_field(value) then return grid:field(schema.number(value, what)) end
  return value.grid == grid and value or value:resample(grid)
end

local function is_about_axis(value)
  if not engine.is_field(value) then return false end
  local description = engine.grid_of(value)
  return description.geometry == "axisymmetric" or description.along == "radius"
end

local function is_zero(value)
  return value == 0 or engine.is_field(value) and value:abs():max() == 0
end

-- The directions in y and z of a radial v or a swirling w. On the axis they are 0.
local function direction_about_axis(key, grid)
  local y, z = grid:field "y", grid:field "z"
  local radius = (y * y + z * z):sqrt():max(1e-300)
  if key == "v" then return y / radius, z / radius end
  return -z / radius, y / radius
end

-- `given` holds u, v and w, or some of them. Axisymmetric ones turn as they are revolved.
local function read_velocity(given, grid, what)
  local velocity = {}
  local function add(axis, part)
    velocity[axis] = velocity[axis] and velocity[axis] + part or part
  end
  for axis, key in ipairs(VELOCITIES) do
    local value = given[key]
    local part = value ~= nil and on_grid(value, grid, what .. "." .. key)
    if part and axis > grid.dimension then
      if not is_zero(value) then
        schema.warn("%s has %s", what, audit.dropped_velocity(key, grid))
      end
    elseif part and axis > 1 and grid.dimension == 3 and is_about_axis(value) then
      local along_y, along_z = direction_about_axis(key, grid)
      add(2, part * along_y)
      add(3, part * along_z)
    elseif part then
      add(axis, part)
    end
  end
  return velocity
end

local function gas_number(setup, name, what)
  local names = {}
  for i, gas in ipairs(setup.gases) do
    if gas.name == name then return i end
    names[i] = gas.name
  end
  schema.error("%s has the gas %s, which this simulation lacks%s", what, schema.describe(name),
    schema.hint(name, names))
end

-- The published schemes undershoot at interfaces, which an initial state may not. This sets
-- negative shares to 0 and keeps each cell's sum. Cells without one keep their bits.
local function remove_undershoots(shares)
  local numbers, sum, positive_sum = schema.sorted_keys(shares), 0, 0
  for _, number in ipairs(numbers) do
    sum, shares[number] = sum + shares[number], shares[number]:max(0)
    positive_sum = positive_sum + shares[number]
  end
  local scale = sum / positive_sum
  for _, number in ipairs(numbers) do shares[number] = shares[number] * scale end
end

local function from_donor(donor, setup, what)
  local function held(name) return transfer.stored(donor, name) or donor:field(name) end
  local function read(name) return on_grid(held(name), setup.grid, what .. "." .. name) end
  local state, gases, velocity = { partial = {}, alpha = {}, p = { read "p" } }, donor.gases, {}
  for axis, key in ipairs(VELOCITIES) do
    velocity[key] = axis <= donor.grid.dimension and held(key) or transfer.stored(donor, key)
  end
  state.velocity = read_velocity(velocity, setup.grid, what)
  for _, gas in ipairs(gases) do
    local number = #gases + #setup.gases == 2 and 1 or gas_number(setup, gas.name, what)
    state.partial[number] = read(#gases == 1 and "rho" or "partial_" .. gas.name)
    state.alpha[number] = #gases == 1 and setup.grid:field(1) or read("alpha_" .. gas.name)
    transfer.check_gas(gas, setup.gases[number], what)
  end
  transfer.check_place(donor.grid, setup.grid, what)
  transfer.check_geometry(donor, setup.grid, what)
  transfer.check_edits(donor, what)
  if #gases > 1 then
    remove_undershoots(state.partial)
    remove_undershoots(state.alpha)
  end
  return state
end

local function from_table(spec, setup, what)
  schema.keys(spec, what .. " (a state with fields)", { "gas", "alpha", "rho", "u", "v", "w", "p" })
  local function read(value, key)
    if engine.is_field(value) then transfer.check_place(value.grid, setup.grid, what) end
    return on_grid(value, setup.grid, what .. "." .. key)
  end
  local state = { partial = {}, alpha = {}, p = { read(spec.p, "p") },
    velocity = read_velocity(spec, setup.grid, what) }
  local alpha, rho = spec.alpha, spec.rho
  if alpha == nil then
    local name = spec.gas == nil and #setup.gases == 1 and setup.gases[1].name
      or schema.string(spec.gas, what .. ".gas")
    alpha, rho = { [name] = 1 }, { [name] = rho }
  elseif spec.gas ~= nil then
    schema.error("%s: gas is for a pure gas, and cannot go with alpha", what)
  end
  schema.keys(rho, what .. ".rho", schema.sorted_keys(schema.table(alpha, what .. ".alpha")))
  for _, name in ipairs(schema.sorted_keys(alpha)) do
    local number = gas_number(setup, name, what)
    state.alpha[number] = read(alpha[name], "alpha." .. name)
    state.partial[number] = state.alpha[number] * read(rho[name], "rho")
  end
  return state
end

---@param setup { grid: meshkov.Grid, gases: meshkov.Gas[] }
function field_state.read(value, setup, what)
  return (is_donor(value) and from_donor or from_table)(value, setup, what)
end

return field_state
