-- Heat, gravity, liquids, open sides and Lua boundaries, each against an exact or linear result.
local t = require "harness"

t.test("a moving interface keeps p and T uniform with conduction on", function()
  local drop = t.case("thermal_interface", { n = 24 })
  t.below(drop.T_error, 1e-10)
  t.below(drop.p_error, 1e-10)
  t.below(drop.velocity_error, 1e-10)
end)

t.test("Rayleigh-Taylor growth is within 5% of linear theory", function()
  t.close(t.case("rayleigh_taylor", { n = 64 }).ratio, 1, 0.05)
end)

t.test("the water-air tube follows its exact solution", function()
  local tube = t.case("water_air_tube", { n = 500 })
  t.below(tube.relative_l1_rho, 0.01)
  t.below(tube.relative_l1_u, 0.01)
  t.below(tube.relative_l1_p, 0.01)
  t.near(tube.interface, tube.interface_exact, 1 / 500)
end)

t.test("a shock in water collapses an air bubble", function()
  local bubble = t.case("bubble_collapse", { n = 40 })
  t.below(bubble.least_volume, 0.2)
  t.above(bubble.peak_pressure, 1.9e9)
  t.below(bubble.air_drift, 1e-12)
end)

t.test("an open side returns under 1% of a pulse, and a wall all of it", function()
  t.below(t.case("acoustic_pulse").reflected, 0.01)
  t.below(t.case("acoustic_pulse", { sponge = 0.5 }).reflected, 0.01)
  t.above(t.case("acoustic_pulse", { boundary = "wall" }).reflected, 0.95)
end)

t.test("the double Mach reflection keeps its incident shock in place", function()
  local wedge = t.case("double_mach", { n = 40 })
  t.near(wedge.incident_x, wedge.incident_x_exact, 0.5 / 40)
  t.above(wedge.mach_stem_x, 1 / 6 + 2 / (math.sqrt(3) / 2), "the stem outruns the incident shock")
end)

t.test("the pulsed jet delivers its nominal volume", function()
  local jet = t.case("pulsed_jet", { n = 32, pulses = 1 })
  t.close(jet.helium_volume, jet.nominal_volume, 0.1)
end)

t.test("a weak shock grows a ripple as the impulsive model says", function()
  t.close(t.case("impulsive_growth", { n = 32, mach = 1.2 }).ratio, 1, 0.15)
end)

t.test("a run stops itself when the shock reaches the gauge", function()
  local tube = t.case("shock_arrival", { n = 400 })
  t.close(tube.arrival, tube.arrival_exact, 0.01)
  t.near(tube.shock_position, 3, 8 / 400)
end)
