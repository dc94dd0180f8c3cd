-- Ordinary inputs on which a high-order scheme finishes, conserves and is wrong.
local families = require "families"
local mk = require "meshkov"
local t = require "harness"

local AXES = { "x", "y", "z" }
local WATER_AND_AIR = { { name = "water", gamma = 4.4, p_inf = 6e8 },
  { name = "air", gamma = 1.4 } }

local function tube(spec, left, right, time)
  spec.boundary, spec.initial = "outflow", function(x) return x < 0 and left or right end
  local sim = mk.simulation(spec)
  sim:run { to = time }
  return sim
end

t.test("a dense gas reflects a shock into a fast light one, under every kind of scheme", function()
  local gases = { { name = "light", gamma = 5 / 3 }, { name = "heavy", gamma = 1.4 } }
  local light = { gas = "light", rho = 1, u = 2 * math.sqrt(5 / 3), p = 1 }
  for _, ratio in ipairs { 200, 1e5 } do
    local heavy = { gas = "heavy", rho = ratio, p = 1 }
    local exact = mk.riemann { left = light, right = heavy, gases = gases }
    for _, scheme in ipairs { "tied", "mp5", "wenoz", "muscl", "hy-thinc" } do
      local p = tube({ grid = { x = { -1, 1 }, cells = 200 }, gases = gases, scheme = scheme },
        light, heavy, -0.8 / exact.speeds.left_head):field "p"
      t.close(p:at(-0.4), exact.p_star, 0.02, scheme)
      if scheme == "tied" then t.close(p:max(), exact.p_star, 0.02, "the peak") end
    end
  end
end)

t.test("noise in water at rest in air does not grow", function()
  for _, row in ipairs { { 1, 40 }, { 1, 40, mu = 1e-3 }, { 1, 40, scheme = "mp5" },
    { 1, 40, scheme = "hy-thinc" }, { 1, 40, smooth = 1.5 }, { 2, 16 }, { 2, 16, mu = 1e-3 },
    { 3, 10 }, { 3, 10, mu = 1e-3 } } do
    local grid, center = { cells = {} }, {}
    for axis = 1, row[1] do
      grid[AXES[axis]], grid.cells[axis], center[axis] = { -2, 2 }, row[2], 0
    end
    local function noisy(gas, rho)
      return function(x, y, z)
        return { gas = gas, rho = rho, p = 1e5 + mk.random(x, y, z) - 0.5 }
      end
    end
    local sim <close> = mk.simulation { grid = grid, gases = WATER_AND_AIR, boundary = "periodic",
      mu = row.mu, scheme = row.scheme, initial = { noisy("air", 1.2), { smooth = row.smooth,
        where = mk.ball { center = center, radius = 1.1 }, state = noisy("water", 1000) } } }
    local worst = 0
    sim:on({ steps = 5 }, function() worst = math.max(worst, (sim:field "p" - 1e5):abs():max()) end)
    sim:run { steps = 1500 // row[1] ^ 2 }
    -- Waves of ±0.5 Pa can add up and focus. The small drop in 3D also takes up some of the air's
    -- motion at first, where it is only three cells thick.
    t.below(worst, row[1] == 3 and 50 or 5, ("pascals in %dD"):format(row[1]))
    if row[1] == 3 then t.below((sim:field "p" - 1e5):abs():max(), worst / 2, "at the end") end
  end
end)

t.test("a shock in air takes a slab of water to the reflected shock's pressure", function()
  local air, water = { gas = "air", rho = 1.2, p = 1e5 }, { gas = "water", rho = 1000, p = 1e5 }
  local behind = mk.shock { ahead = air, gamma = 1.4, mach = 1.5 }
  local sim = mk.simulation { grid = { x = { -3, 5 }, cells = 128 }, gases = WATER_AND_AIR,
    initial = function(x) return x < -1.2 and behind or x * x < 1 and water or air end,
    boundary = "outflow" }
  local peak = 0
  sim:on({ steps = 1 }, function()
    peak = math.max(peak, (sim:field "p" * sim:field "alpha_water":gt(0.99)):max())
  end)
  sim:run { to = 0.02 }
  t.close(peak, mk.riemann { left = behind, right = water, gases = sim.gases }.p_star, 0.1)
end)

t.test("Noh's implosion reaches its plateau, as a cylinder and as a sphere", function()
  for power, row in ipairs { { 50, "cartesian" }, { 80, "axisymmetric" } } do
    local function inflow(x, y, _, time)
      local r = math.sqrt(x * x + y * y)
      return { rho = (1 + time / r) ^ power, u = -x / r, v = -y / r, p = 1e-6 }
    end
    local sim <close> = mk.simulation { gases = { { gamma = 5 / 3 } },
      grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { row[1], row[1] }, geometry = row[2] },
      initial = function(x, y) return inflow(x, y, 0, 0) end,
      boundary = { x = { "wall", inflow }, y = { "wall", inflow } } }
    sim:run { to = 2 }
    local core = (sim:field "x" ^ 2 + sim:field "y" ^ 2):lt(0.25)
    t.close((sim:field "rho" * core):sum() / core:sum(), 4 ^ (power + 1), 0.03, row[2])
  end
end)

t.test("a thin shell of shocked gas is no denser than the exact one", function()
  local gases = { { name = "driver", gamma = 1.11 }, { name = "driven", gamma = 1.11 } }
  local left = { gas = "driver", rho = 0.0525, u = 2890, p = 8.76e6 }
  local right = { gas = "driven", rho = 1, p = 1 }
  local exact = mk.riemann { left = left, right = right, gases = gases }.rho_right
  for n = 400, 1000, 150 do
    local sim = tube({ grid = { x = { -12000, 4000 }, cells = n }, gases = gases }, left, right, 1)
    t.below(sim:field "rho":max(), 1.03 * exact, n)
    t.above(sim:field "rho":max(), 0.8 * exact, n)
  end
end)

t.test("the order of three gases changes only round-off", function()
  local gamma, rho = { a = 1.667, b = 1.249, c = 1.4 }, { a = 0.138, b = 3.154, c = 1 }
  local function density(order)
    local gases = {}
    for name in order:gmatch "." do gases[#gases + 1] = { name = name, gamma = gamma[name] } end
    local sim = mk.simulation { grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { 32, 32 } },
      gases = gases, boundary = "periodic", initial = function(x, y)
        local inside = (x - 0.5) ^ 2 + (y - 0.5) ^ 2 < 0.0625
        local gas = not inside and "c" or x + 0.3 * y < 0.65 and "a" or "b"
        return { gas = gas, rho = rho[gas], u = 1, v = 0.5, p = 1 }
      end }
    sim:run { to = 0.25 }
    return sim:field "rho"
  end
  local first = density "abc"
  for _, order in ipairs { "acb", "bca", "cba" } do
    t.below((density(order) - first):abs():max(), 1e-9, order)
  end
end)

t.test("a shock that creeps over the grid leaves ripples under 3%", function()
  for _, row in ipairs { { 3, 1.4 }, { 2, 1.4 }, { 3, 1.1 }, { 10, 5 / 3 } } do
    for _, speed in ipairs { -0.11, 0.11, 0.3 } do
      local ahead = { rho = row[2], u = speed - row[1], p = 1 }
      local behind = mk.shock { ahead = ahead, gamma = row[2], mach = row[1] }
      local sim <close> = mk.simulation { grid = { x = { -0.7, 0.3 }, cells = 200 },
        gases = { { gamma = row[2] } }, boundary = { x = { "outflow", ahead } },
        initial = function(x) return x < 0 and behind or ahead end }
      sim:run { to = 0.22 / math.abs(speed) }
      local lag = speed * sim.time - sim:field "x"
      local ripples = (sim:field "rho" / behind.rho - 1):abs() * lag:gt(0.03) * lag:lt(0.15)
      t.below(ripples:max(), 0.03, ("Mach %g at speed %g"):format(row[1], speed))
    end
  end
end)

t.test("random Riemann problems match, in any frame, axis and order of gases", function()
  local compared = 0
  for index = 1, 30 do
    local l1, overshoot = families.errors(families.draw(1, index, 2))
    if l1 then
      t.below(l1, families.L1_LIMIT, index)
      t.below(overshoot, families.OVERSHOOT_LIMIT, index)
      compared = compared + 1
    end
  end
  t.above(compared, 15)
end)
