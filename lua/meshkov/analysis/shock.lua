-- mk.shock: the Rankine-Hugoniot relations, for ideal and stiffened gases.
local medium = require "meshkov.analysis.medium"
local schema = require "meshkov.util.schema"

local KEYS = { "ahead", "mach", "pressure", "direction", "gamma", "p_inf", "gases" }
local DIRECTIONS = { "+x", "-x", "+y", "-y", "+z", "-z", "x", "y", "z" }

local function unit_normal(direction)
  local normal = { 0, 0, 0 }
  if type(direction) == "number" then
    direction = { direction }
  elseif type(direction) ~= "table" then
    local sign, axis = schema.choice(direction, "direction", DIRECTIONS):match "(.?)(%a)$"
    normal[("xyz"):find(axis)] = sign == "-" and -1 or 1
    return normal
  end
  local length = 0
  for i, component in ipairs(schema.list(direction, "direction", { max = 3 }, schema.number)) do
    normal[i], length = component, length + component ^ 2
  end
  if length == 0 or length == math.huge then schema.error "direction must have a finite length" end
  for i = 1, 3 do normal[i] = normal[i] / math.sqrt(length) end
  return normal
end

local function mach_number(spec, ahead)
  if spec.pressure == nil then return schema.number(spec.mach, "mach", { min = 1 }) end
  if spec.mach ~= nil then schema.error "mk.shock takes mach or pressure, not both" end
  local pressure = schema.number(spec.pressure, "pressure", { min = ahead.p })
  return medium.shock_mach(ahead.gamma, (pressure + ahead.p_inf) / (ahead.p + ahead.p_inf))
end

---@class meshkov.ShockSpec
---@field ahead table the state that the shock runs into, which may be moving
---@field mach? number relative to the gas ahead
---@field pressure? number the pressure behind, in place of `mach`
---@field direction? string|number[] of travel: "+x" (the default), "-y" and so on, or a vector
---@field gamma? number
---@field p_inf? number
---@field gases? table[] a simulation's list of gases, in place of `gamma` and `p_inf`

---The state behind a plane shock. Its `speed` is the shock's along `direction`, in the grid's
---frame, and its `mach` the shock's Mach number; `pairs` shows neither.
---@param spec meshkov.ShockSpec
---@return table state
return function(spec)
  schema.keys(spec, "mk.shock", KEYS)
  local ahead = medium.read(spec.ahead, spec, "ahead")
  local normal = unit_normal(spec.direction == nil and "+x" or spec.direction)
  local mach = mach_number(spec, ahead)

  local compression = medium.shock_compression(ahead.gamma, mach)
  local relative_speed = mach * ahead.c
  local kick = relative_speed * (1 - 1 / compression)
  local velocity, speed = {}, relative_speed
  for i = 1, 3 do
    velocity[i] = ahead.velocity[i] + kick * normal[i]
    speed = speed + ahead.velocity[i] * normal[i]
  end
  local p = spec.pressure or ahead.p + ahead.rho * relative_speed * kick
  local behind = ahead.state(compression, velocity, p)
  return setmetatable(behind, { __index = { speed = speed, mach = mach } })
end
