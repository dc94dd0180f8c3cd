-- mk.riemann: the exact solution of the Riemann problem between two ideal or stiffened gases.
local medium = require "meshkov.analysis.medium"
local schema = require "meshkov.util.schema"

local KEYS = { "left", "right", "x0", "gamma", "p_inf", "gases" }
local CURVES = { "rho", "u", "v", "w", "p" }

-- Pressures are counted from `floor`, the lowest that both sides can bear, so that they keep
-- their digits near a vacuum. This is the ratio of p + p_inf across a side's wave.
local function pressure_ratio(side, excess, floor)
  return (excess + (floor + side.p_inf)) / (side.p + side.p_inf)
end

-- How much a side's wave speeds the gas up, away from the contact.
local function velocity_jump(side, ratio)
  if ratio > 1 then
    return side.c * (ratio - 1) / (side.gamma * medium.shock_mach(side.gamma, ratio))
  end
  return 2 * side.c / (side.gamma - 1) * (ratio ^ ((side.gamma - 1) / (2 * side.gamma)) - 1)
end

-- The star pressure above `floor`, by bisection to the last bit; 0 if the gases part.
local function star_excess(left, right, floor)
  local function gap(excess)
    return velocity_jump(left, pressure_ratio(left, excess, floor))
      + velocity_jump(right, pressure_ratio(right, excess, floor))
      + (right.velocity[1] - left.velocity[1])
  end
  if gap(0) >= 0 then return 0 end
  local low, high = 0, math.max(left.p + left.p_inf, right.p + right.p_inf)
  while gap(high) < 0 do high = 2 * high end
  local middle = high / 2
  while middle > low and middle < high do
    if gap(middle) < 0 then low = middle else high = middle end
    middle = (low + high) / 2
  end
  return high
end

-- The wave on one side: `sign` is -1 on the left and 1 on the right. A shock's head is its tail.
local function wave(side, sign, excess, floor)
  local ratio, u = pressure_ratio(side, excess, floor), side.velocity[1]
  local result = { side = side, sign = sign, p = floor + excess }
  result.u = u + sign * velocity_jump(side, ratio)
  if ratio > 1 then
    local mach = medium.shock_mach(side.gamma, ratio)
    result.compression = medium.shock_compression(side.gamma, mach)
    result.head = u + sign * mach * side.c
    result.tail = result.head
  else
    result.compression = ratio ^ (1 / side.gamma)
    result.head = u + sign * side.c
    result.tail = result.u + sign * side.c * ratio ^ ((side.gamma - 1) / (2 * side.gamma))
  end
  return result
end

-- A side that is empty from the start has no wave, and begins where the other side ends.
local function empty_wave(side, sign, edge)
  return { side = side, sign = sign, p = 0, u = edge, compression = 0, head = edge, tail = edge }
end

local function solve(left, right)
  if left.rho == 0 and right.rho == 0 then schema.error "left and right are both a vacuum" end
  if right.rho == 0 then
    local expansion = wave(left, -1, 0, 0)
    return expansion, empty_wave(right, 1, expansion.u), true
  elseif left.rho == 0 then
    local expansion = wave(right, 1, 0, 0)
    return empty_wave(left, -1, expansion.u), expansion, true
  end
  local floor = 0 - math.min(left.p_inf, right.p_inf)
  local excess = star_excess(left, right, floor)
  return wave(left, -1, excess, floor), wave(right, 1, excess, floor), excess == 0
end

-- The compression, velocity and pressure at x/t = `speed`, on the side of the wave `w`.
local function sample(w, speed)
  local side, sign = w.side, w.sign
  if sign * (speed - w.head) >= 0 then return 1, side.velocity[1], side.p end
  if sign * (speed - w.tail) <= 0 then return w.compression, w.u, w.p end
  local gamma, outward = side.gamma, sign * (speed - side.velocity[1])
  local c = math.max(0, (2 * side.c + (gamma - 1) * outward) / (gamma + 1))
  local compression = (c / side.c) ^ (2 / (gamma - 1))
  return compression, speed - sign * c, (side.p + side.p_inf) * compression ^ gamma - side.p_inf
end

local function law_of_side(spec, index)
  local law = { gases = spec.gases }
  for _, key in ipairs { "gamma", "p_inf" } do
    law[key] = spec[key]
    if type(law[key]) == "table" then law[key] = schema.numbers(law[key], key, 2)[index] end
  end
  return law
end

---@class meshkov.RiemannSpec
---@field left table a state, which may hold its own `gamma` and `p_inf`; rho = 0 is a vacuum
---@field right table
---@field x0? number where the jump is; 0 by default
---@field gamma? number|number[] for both sides, or { left, right }
---@field p_inf? number|number[]
---@field gases? table[] a simulation's list of gases, in place of `gamma` and `p_inf`

---@class meshkov.RiemannSolution
---@field p_star number the pressure between the waves
---@field u_star number the contact's speed, or that of the middle of a vacuum
---@field rho_left number the density left of the contact
---@field rho_right number
---@field vacuum boolean
---@field speeds table `left_head`, `left_tail`, `contact`, `right_tail` and `right_head`
---@field curve fun(self, name: string): fun(x: number, t: number): number
---@overload fun(x: number, t: number): table

---Solves a Riemann problem. Call the result with x and t for the state there.
---@param spec meshkov.RiemannSpec
---@return meshkov.RiemannSolution
return function(spec)
  schema.keys(spec, "mk.riemann", KEYS)
  local x0 = schema.optional(spec.x0, 0, schema.number, "x0")
  local left, right, vacuum = solve(
    medium.read(spec.left, law_of_side(spec, 1), "left", true),
    medium.read(spec.right, law_of_side(spec, 2), "right", true))
  local contact = (left.u + right.u) / 2

  local function locate(x, t)
    local offset = schema.number(x, "x") - x0
    local speed = offset < 0 and -math.huge or math.huge
    if schema.number(t, "t", { min = 0 }) > 0 then speed = offset / t end
    local w = speed < contact and left or right
    if vacuum and speed > left.u and speed < right.u then return w.side, 0, speed, w.p end
    return w.side, sample(w, speed)
  end

  local solution = {
    p_star = left.p,
    u_star = contact,
    rho_left = left.side.rho * left.compression,
    rho_right = right.side.rho * right.compression,
    vacuum = vacuum,
    speeds = {
      left_head = left.head, left_tail = left.tail, contact = contact,
      right_tail = right.tail, right_head = right.head,
    },
  }

  function solution.curve(_, name)
    name = schema.choice(name, "the argument of :curve", CURVES)
    return function(x, t)
      local side, compression, u, p = locate(x, t)
      local v, w = side.velocity[2], side.velocity[3]
      return ({ rho = side.rho * compression, u = u, v = v, w = w, p = p })[name]
    end
  end

  return setmetatable(solution, { __call = function(_, x, t)
    local side, compression, u, p = locate(x, t)
    return side.state(compression, { u, side.velocity[2], side.velocity[3] }, p)
  end })
end
