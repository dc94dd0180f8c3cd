-- Compressible Couette flow between isothermal walls, against its exact temperature profile.
-- The viscosity is proportional to the temperature. Try: sweep n=8,16,32.
local mk = require "meshkov"
local variants = require "meshkov.variants"
local p = mk.params(variants.params {
  n = 32, refine = 0, speed = 2.0, t_end = 20.0, scheme = "tied",
})

local gamma, prandtl, T_floor, T_lid = 1.4, 0.72, 1, 1.2
local heating = prandtl * p.speed ^ 2 * (gamma - 1) / (2 * gamma) -- Pr U^2 / 2 cp

-- With s = u/U the temperature is Crocco's parabola. The stress is uniform, so y grows as the
-- integral of mu ds, which Newton's method inverts.
local function temperature(s) return T_floor + (T_lid - T_floor) * s + heating * s * (1 - s) end
local function integral(s)
  return T_floor * s + (T_lid - T_floor + heating) * s ^ 2 / 2 - heating * s ^ 3 / 3
end
local function exact(y)
  local s = y
  for _ = 1, 10 do s = s - (integral(s) - y * integral(1)) / temperature(s) end
  return { u = p.speed * s, T = temperature(s), p = 1 }
end

local sim = mk.simulation {
  grid = { x = { 0, 8 }, y = { 0, 1 }, cells = { 8, p.n } },
  refine = { levels = p.refine, on = { "vorticity" } },
  gases = { {
    name = "air", gamma = gamma, R = 1, prandtl = prandtl,
    mu = 0.05, viscosity = { law = "power", T0 = 1, exponent = 1 },
  } },
  initial = function(_, y)
    return { u = p.speed * y, T = T_floor + (T_lid - T_floor) * y, p = 1 }
  end,
  boundary = {
    x = "periodic",
    y = { mk.wall { T = T_floor }, mk.wall { T = T_lid, velocity = { p.speed, 0 } } },
  },
  scheme = variants.scheme(p),
}
sim:run { to = p.t_end }
sim:output {}

local y, computed, expected = sim:field("y"):profile("y"):totable(), sim:field "T", {}
for j = 1, #y do expected[j] = exact(y[j]).T end
mk.plot {
  name = "temperature", xlabel = "y", ylabel = "T",
  { x = y, y = expected, label = "exact" },
  { x = y, y = computed:profile("y"):totable(), label = "computed", style = "points" },
}
mk.report {
  l1_T = mk.diagnostics.l1_error(sim, "T", function(_, height) return exact(height).T end),
  l1_u = mk.diagnostics.l1_error(sim, "u", function(_, height) return exact(height).u end),
}
