-- Flows that break high-order schemes, run with the default settings.
local t = require "harness"

local ROUND_OFF = 1e-12

-- The errors are against exact solutions, but their limits are only regression figures.
for _, row in ipairs {
  { "lax", 9.6e-3 }, { "123", 1.2e-2 }, { "blast", 3.7e-2 }, { "stiff", 2.5e-2, 1.8e-2 },
  { "ratio", 3.0e-3, 9.8e-4 }, { "noh", 1.2e-2 }, { "leblanc", 8.9e-4, n = 900 },
} do
  t.test("the Riemann problem " .. row[1], function()
    local options = { problem = row[1], n = row.n }
    t.below(t.case("riemann_problem", options).relative_l1_rho, 1.2 * row[2])
    if row[3] then
      options.scheme = "hy-thinc"
      t.below(t.case("riemann_problem", options).relative_l1_rho, 1.2 * row[3], "hy-thinc")
    end
  end)
end

t.test("gases that part and leave a true vacuum converge", function()
  local function error_on(n)
    return t.case("riemann_problem", { problem = "vacuum", n = n }).relative_l1_rho
  end
  t.below(error_on(400), 0.4 * error_on(100))
end)

for _, row in ipairs {
  { "mach10_bubble", { n = 20, ratio = 1e-3 }, "a light bubble at Mach 10" },
  { "mach10_bubble", { n = 20, ratio = 1e3 }, "a heavy bubble at Mach 10" },
  { "vacuum_expansion", { n = 40 }, "an expansion into near vacuum" },
  { "blast_waves", { n = 400 }, "two blast waves" },
} do
  t.test(row[3] .. ": the run ends, and conserves", function()
    t.below(t.case(row[1], row[2]).drift, ROUND_OFF)
  end)
end

for _, shape in ipairs { "sphere", "cylinder" } do
  t.test("Sedov's blast from a " .. shape .. " has the exact radius, and conserves", function()
    t.below(t.case("sedov", { n = 32, shape = shape, riemann = "hllc" }).drift, ROUND_OFF)
    local blast = t.case("sedov", { n = 64, shape = shape })
    t.close(blast.radius_exact, 1, 0.01)
    for _, ray in ipairs { "x", "y", "diagonal" } do
      t.close(blast["radius_" .. ray], blast.radius_exact, 0.02, ray)
    end
    t.below(blast.drift, ROUND_OFF)
  end)
end

-- Integrates Sedov's similarity solution inwards from the shock, in units of its radius and speed.
local function sedov_energy(dimensions)
  local gamma, decay, steps = 1.4, dimensions / 2, 20000
  local function slopes(r, s)
    local rho, u, p = s[1], s[2], s[3]
    local slip, spread = u - r, (dimensions - 1) * u / r
    local du = (decay * u * slip + p / rho * (gamma * spread - 2 * decay))
      / (slip ^ 2 - gamma * p / rho)
    return { -rho * (du + spread) / slip, du, rho * (decay * u - slip * du),
      -(p / (gamma - 1) + rho * u * u / 2) * r ^ (dimensions - 1) }
  end
  local function moved(s, slope, dr)
    local result = {}
    for i = 1, 4 do result[i] = s[i] + dr * slope[i] end
    return result
  end
  local s, core = { (gamma + 1) / (gamma - 1), 2 / (gamma + 1), 2 / (gamma + 1), 0 }, 0.2
  local dr = (core - 1) / steps
  for i = 0, steps - 1 do
    s = moved(s, slopes(1 + (i + 0.5) * dr, moved(s, slopes(1 + i * dr, s), dr / 2)), dr)
  end
  local energy = s[4] + s[3] / (gamma - 1) * core ^ dimensions / dimensions -- the core is isobaric
  return 2 * math.pi * (dimensions - 1) * energy * (2 / (dimensions + 2)) ^ 2
end

t.test("the Sedov case's constants are those of the similarity solution", function()
  local case = t.read(t.root .. "/cases/sedov.lua")
  for dimensions = 2, 3 do
    local alpha = tonumber(case:match("dimensions = " .. dimensions .. ", alpha = ([%d.]+)"))
    t.close(alpha, sedov_energy(dimensions), 1e-5)
  end
end)

t.test("Quirk's odd-even test breaks the shock under hllc, and not by default", function()
  local plain = t.case("odd_even", { n = 12, riemann = "hllc" })
  local cured = t.case("odd_even", { n = 12 })
  t.above(plain.cross_flow, 0.02)
  t.below(cured.cross_flow, 1e-3, "no more than the disturbance put in")
  t.below(cured.front_spread, 0.01)
end)

t.test("hllc-hll leaves a contact and a shear layer as hllc has them", function()
  for _, row in ipairs {
    { "advected_slab", { t_end = 0.5 } }, { "kelvin_helmholtz", { n = 32, t_end = 0.2 } },
  } do
    row[2].riemann = "hllc"
    local plain = t.case(row[1], row[2])
    row[2].riemann = "hllc-hll"
    for name, value in pairs(t.case(row[1], row[2])) do t.near(value, plain[name], 1e-10, name) end
  end
end)
