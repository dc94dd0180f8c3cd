-- Orders of accuracy.
local mk = require "meshkov"
local t = require "harness"

local function order(coarse, fine) return math.log(coarse / fine, 2) end

t.test("a smooth density wave is fifth order", function()
  local function error_on(n)
    return t.case("smooth_wave", { gases = 1, n = n, cfl = 0.05 }).l1_rho
  end
  t.near(order(error_on(32), error_on(64)), 5, 0.1)
end)

t.test("a smooth mixture is fifth order under tied, and first under hy-thinc", function()
  for _, row in ipairs { { "tied", 7.8e-6, 2.5e-7, 5 }, { "hy-thinc", 5.8e-2, 3.2e-2, 1 } } do
    local coarse = t.case("smooth_wave", { n = 32, scheme = row[1] }).l1_alpha
    local fine = t.case("smooth_wave", { n = 64, scheme = row[1] }).l1_alpha
    t.close(coarse, row[2], 0.02, row[1])
    t.close(fine, row[3], 0.02, row[1])
    t.near(order(coarse, fine), row[4], 0.2, row[1])
  end
end)

t.test("the viscous terms are second order, cross derivatives included", function()
  local mu, amplitude, k = 0.02, 1e-6, 2 * math.pi
  local function exact(x, y, time)
    return amplitude * math.sin(k * (x + y)) * math.exp(-2 * mu * k * k * time)
  end
  local function error_on(n)
    local sim = mk.simulation {
      grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { n, n } },
      gases = { { name = "air", gamma = 1.4 } },
      mu = mu,
      initial = function(x, y)
        return { rho = 1, u = exact(x, y, 0), v = -exact(x, y, 0), p = 1 }
      end,
      boundary = "periodic",
    }
    sim:run { to = 0.25 }
    return mk.diagnostics.l1_error(sim, "u", exact)
  end
  t.near(order(error_on(32), error_on(64)), 2, 0.15)
end)

t.test("a manufactured solution is fifth order, and second where the flux is nonlinear", function()
  t.near(t.case("manufactured", { n = 24, t_end = 0.05 }).order, 5, 0.2)
  t.near(t.case("manufactured", { n = 32, t_end = 0.05, swing = 0.2 }).order, 2, 0.3)
end)

t.test("Couette flow's temperature is second order", function()
  local coarse, fine = t.case("couette", { n = 12 }), t.case("couette", { n = 24 })
  t.near(order(coarse.l1_T, fine.l1_T), 2, 0.15)
  t.below(fine.l1_T, 1e-3)
end)

t.test("a stratified gas stays at rest to truncation error", function()
  local coarse, fine = t.case("stratified_rest", { n = 32 }), t.case("stratified_rest", { n = 64 })
  t.above(order(coarse.peak_mach, fine.peak_mach), 1.8)
  t.below(fine.peak_mach, (2 / 64) ^ 2)
end)
