-- mk.diagnostics on states whose measures are known in closed form.
local mk = require "meshkov"
local t = require "harness"

local d, pi = mk.diagnostics, math.pi
local GASES = { { name = "a", gamma = 1.4 }, { name = "b", gamma = 1.4 } }

local function plane(initial, options)
  options = options or {}
  return mk.simulation {
    grid = { x = { 0, 2 }, y = { 0, 1 }, cells = { 128, 64 }, geometry = options.geometry },
    gases = GASES,
    initial = initial,
    boundary = options.boundary or "wall",
  }
end

local function mixture(fraction)
  return plane(function(x, y)
    local a = fraction(x, y)
    return { alpha = { a = a, b = 1 - a }, rho = { a = 2, b = 1 }, p = 1 }
  end)
end

t.test("totals and their drift", function()
  local sim = plane(function(x)
    return { gas = x < 0.5 and "a" or "b", rho = 2, u = 3, v = -1, p = 0.4 }
  end)
  local totals = d.totals(sim)
  for name, value in pairs {
    mass = 4, mass_a = 1, mass_b = 3, momentum_x = 12, momentum_y = -4, energy = 22,
  } do
    t.close(totals[name], value, 1e-13, name)
  end
  t.close(d.kinetic_energy(sim), 20, 1e-13)
  t.equal(d.drift(sim, totals), 0)
  totals.mass_a = 0.8
  t.close(d.drift(sim, totals), 0.25, 1e-13)
end)

t.test("enstrophy and circulation of a sine shear", function()
  local sim = plane(function(x) return { gas = "a", rho = 1, v = math.sin(pi * x), p = 1 } end,
    { boundary = "periodic" })
  t.close(d.enstrophy(sim), pi ^ 2 / 2, 2e-3)
  t.near(d.circulation(sim), 0, 1e-12)
  t.close(d.circulation(sim, "positive"), 2, 1e-3)
  t.close(d.circulation(sim, "negative"), -2, 1e-3)
end)

t.test("on an axisymmetric grid totals fill the volume, and circulation the plane", function()
  local sim = plane(function(_, r) return { gas = "a", rho = 1, u = math.cos(pi * r), p = 1 } end,
    { geometry = "axisymmetric" })
  t.close(d.totals(sim).mass, 2 * pi, 1e-13)
  t.close(d.circulation(sim), 4, 1e-3)
end)

t.test("a tanh layer is fully mixed, and interleaved fingers are not", function()
  local delta = 0.08
  local layer = mixture(function(x) return 1 / (1 + math.exp(2 * (x - 1) / delta)) end)
  t.close(d.mixing(layer, "a"), delta / 2, 1e-8)
  t.close(d.mixing_width(layer), delta / 2, 1e-8)
  t.close(d.mixedness(layer, "b"), 1, 1e-10)
  t.close(d.interface_thickness(layer), 2 * delta, 1e-8)
  t.close(d.mixing_width(layer, "a", "y"), 0.25, 1e-10)

  local fingers = mixture(function(x, y) return x < (y < 0.5 and 0.5 or 1.5) and 1 or 0 end)
  t.close(d.mixing_width(fingers), 0.25, 1e-13)
  t.equal(d.mixedness(fingers), 0)
  local pure = mixture(function() return 1 end)
  t.equal({ d.mixedness(pure), d.interface_thickness(pure) }, { 1, 0 })
  t.equal(d.interface_position(pure), nil)
end)

t.test("an interface is found along an axis or any segment", function()
  local disc = mixture(function(x, y)
    return (1 - mk.erf((math.sqrt((x - 1) ^ 2 + (y - 0.5) ^ 2) - 0.3) / 0.05)) / 2
  end)
  for _, case in ipairs {
    { { y = 0.5 }, 0.7, 1.3 },
    { { axis = "y", x = 1 }, 0.2, 0.8 },
    { { from = { 0.7, 0.1 }, to = { 1.3, 0.9 } }, 0.2, 0.8 },
  } do
    local first, last = d.interface_position(disc, "a", case[1])
    t.near(first, case[2], 1e-3)
    t.near(last, case[3], 1e-3)
  end
  t.equal(#d.crossings(disc:field "alpha_a", 0.3), 2, "the mean over y peaks at 0.6")
  t.equal(#d.crossings(disc:field "alpha_a", 0.7), 0)
end)

t.test("a running shock is found to a third of a cell", function()
  local ahead = { rho = 1.4, p = 1 }
  local behind = mk.shock { ahead = ahead, gamma = 1.4, mach = 2, direction = "-x" }
  local sim = mk.simulation {
    grid = { x = { 0, 1 }, cells = 100 },
    gases = { GASES[1] },
    initial = ahead,
    boundary = "fixed",
  }
  t.equal(d.shock_position(sim), nil)
  sim:set(function(x) return x > 0.8 and behind or ahead end)
  local times, places = { 0.05, 0.083, 0.121, 0.2 }, {}
  for i, time in ipairs(times) do
    sim:run { to = time }
    places[i] = d.shock_position(sim)
    t.near(places[i], 0.8 - 2 * time, 0.01 / 3)
  end
  t.close(d.slope(times, places), -2, 0.01)
end)

t.test("l1_error is the mean absolute difference, and slope is least squares", function()
  local sim = plane(function(x, y) return { gas = "a", rho = 1 + x + y, p = 1 } end)
  t.close(d.l1_error(sim, "rho", function(_, y, time) return 2 + y + time end), 0.5, 1e-13)
  t.close(d.slope({ 1e9, 1e9 + 1, 1e9 + 2 }, { 0, 3, 4 }), 2, 1e-13)
end)

t.test("diagnostics name what is wrong", function()
  local sim = mixture(function() return 1 end)
  t.raises(function() d.totals() end, "diagnostics_test.lua:", "a simulation")
  t.raises(function() d.crossings(sim, 1) end, "a field")
  t.raises(function() d.mixing(sim, "c") end, "choose from a, b")
  t.raises(function() d.mixing_width(sim, "a", "z") end, "the axis")
  t.raises(function() d.shock_position(sim, { x = 1 }) end, "cannot be given x")
  t.raises(function() d.shock_position(sim, { from = { 0, 0 } }) end, "line.to")
  t.raises(function() d.slope({ 1, 1 }, { 1, 2 }) end, "more than one x")
  t.raises(function() d.slope({ 1, 2 }, { 1 }) end, "2 entries")
end)
