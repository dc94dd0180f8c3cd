-- The time step heeds inflow, gravity and sources.
local mk = require "meshkov"
local setups = require "setups"
local t = require "harness"

t.test("cold gas falls freely, with no retry", function()
  for _, gravity in ipairs { { -1 }, function() return { -1 } end } do
    local sim = setups.simulation { boundary = "periodic", gravity = gravity,
      initial = { rho = 1, p = 1e-8 } }
    sim:run { to = 0.2 }
    t.close(sim:field "u":mean(), -0.2, 1e-12)
    t.close(sim:field "p":mean(), 1e-8, 0.01)
    t.equal(sim:stats().step_retries, 0)
  end
end)

t.test("a fast inflow sets the step, and drives the exact shock", function()
  local still, jet = { rho = 1, p = 1e-4 }, { rho = 1, u = 10, p = 1e-4 }
  local exact = mk.riemann { left = jet, right = still, gases = setups.spec().gases }
  for _, start in ipairs { 0, 0.3 } do
    local inflow = start == 0 and jet or function(_, _, _, time)
      return time < start and still or jet
    end
    local sim = setups.simulation { grid = { x = { 0, 1 }, cells = 400 }, initial = still,
      boundary = { x = { inflow, "outflow" } } }
    if start == 0 then t.below(sim.dt, 0.4 / 400 / 10) end
    sim:run { to = start + 0.1 }
    t.close(sim:field "p":at(0.1 * exact.u_star), exact.p_star, 0.02)
    t.close(sim:field "rho":integral(), 2, 0.01)
    t.equal(sim:stats().step_retries, 0)
  end
end)

t.test("a source of one gas brings its volume, and so changes gamma", function()
  local sim = setups.simulation { gases = setups.TWO_GASES, boundary = "periodic", dt = 0.001,
    initial = { gas = "air", rho = 1, p = 2 },
    source = function() return { mass = { he = 0.25 }, energy = 0.25 * 8 / 0.6 } end }
  sim:run { to = 1 }
  -- The helium arrives at the air's temperature, 1, and the two then have as many moles each.
  t.close(sim:field "alpha_he":mean(), 0.5, 1e-4)
  t.close(sim:field "p":mean(), 4, 1e-4)
end)
