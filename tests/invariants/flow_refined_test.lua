-- What refinement must keep: totals, contacts, symmetry, and the bits of the uniform fine grid.
local families = require "families"
local mk = require "meshkov"
local t = require "harness"

local AXES, VELOCITIES = { "x", "y", "z" }, { "u", "v", "w" }
local GASES = { { name = "air", gamma = 1.4, R = 1 }, { name = "he", gamma = 1.67, R = 7 } }
local EVERYWHERE = mk.box { x = { -9, 9 } }

local function cube(dimension, cells, geometry)
  local grid = { cells = {}, geometry = geometry }
  for axis = 1, dimension do grid[AXES[axis]], grid.cells[axis] = { -1, 1 }, cells end
  if geometry then grid.y = { 0, 2 } end
  return grid
end

local function blast(x, y, z)
  if (x - 0.1) ^ 2 + y * y + z * z < 0.06 then return { gas = "he", rho = 1, p = 8, u = 0.5 } end
  return { gas = "air", rho = 1, p = 1, u = 0.5 }
end

local function largest_gap(a, b)
  return (a - b):abs():max()
end

t.test("masses, momentum and energy are conserved while the mesh changes", function()
  for _, row in ipairs { { 1, 50, 3, 0.8 }, { 2, 30, 2, 0.5 }, { 2, 30, 1, 0.5, mu = 2e-3 },
    { 2, 27, 2, 0.3, geometry = "axisymmetric" }, { 3, 20, 1, 0.15 },
    { 2, 30, 1, 0.5, scheme = "hy-thinc" } } do
    local sim <close> = mk.simulation { grid = cube(row[1], row[2], row.geometry), gases = GASES,
      boundary = row.geometry and { x = "periodic", y = "wall" } or "periodic", initial = blast,
      mu = row.mu, scheme = row.scheme, refine = { levels = row[3], block = 8 } }
    local function momentum() return (sim:field "rho" * sim:field "u"):integral() end
    local start, first_momentum, first_cells = mk.diagnostics.totals(sim), momentum(),
      sim:stats().cells
    sim:run { to = row[4] }
    t.below(mk.diagnostics.drift(sim, start), 1e-13, row[1])
    t.close(momentum(), first_momentum, 1e-13, row[1])
    t.above(sim:stats().cells, first_cells, "the mesh has grown")
  end
end)

t.test("a disc that is carried across levels keeps p and u, and its fractions in bounds", function()
  local fixed = { levels = 2, block = 8, on = {},
    where = { { shape = mk.box { x = { 0.1, 0.6 }, y = { -0.4, 0.5 } }, level = 2 } } }
  for _, refine in ipairs { { levels = 2, block = 8 }, fixed } do
    local sim <close> = mk.simulation { grid = cube(2, 32), gases = GASES, boundary = "periodic",
      refine = refine, initial = function(x, y)
        local inside = (x + 0.5) ^ 2 + (y + 0.3) ^ 2 < 0.09
        return { gas = inside and "he" or "air", rho = inside and 0.14 or 1, u = 3, v = 1.2, p = 1 }
      end }
    sim:on({ steps = 5 }, function()
      local alpha = sim:field "alpha_he"
      -- A moving edge lies in the far tail of the interface, which refluxing may take below zero.
      local slack = refine == fixed and 1e-12 or 1e-8
      t.above(alpha:min(), -slack)
      t.below(alpha:max(), 1 + slack)
      t.above(sim:field "partial_he":min(), -slack)
    end)
    sim:run { to = 0.55 }
    for name, value in pairs { p = 1, u = 3, v = 1.2 } do
      t.below(largest_gap(sim:field(name), value), 1e-11, name)
    end
    t.equal(sim:field "level":min(), 0)
  end
end)

t.test("refined everywhere, the result is that of the uniform fine grid", function()
  local function atmosphere(x, y, z)
    local state = blast(x, y, z)
    state.rho, state.p = state.rho * math.exp(-x), state.p * math.exp(-x)
    return state
  end
  for _, row in ipairs { { 1, 2, boundary = "nonreflecting", gravity = { -1 }, initial =
    atmosphere },
    { 2, 1, boundary = "fixed", mu = 1e-3, sponge = { x = 0.4 } },
    { 2, 1, boundary = { x = "outflow", y = "wall" }, geometry = "axisymmetric" },
    { 3, 1, boundary = "noslip", source = function(x) return { energy = x * x } end } } do
    local dimension, levels, cells = row[1], row[2], row[1] == 3 and 6 or 16
    local function solve(fine)
      local sim = mk.simulation { gases = GASES, boundary = row.boundary, gravity = row.gravity,
        grid = cube(dimension, fine and cells << levels or cells, row.geometry), mu = row.mu,
        initial = row.initial or blast, sponge = row.sponge, source = row.source,
        dt = 2 ^ -7 / (fine and 1 << levels or 1),
        refine = not fine and { levels = levels, where = { { shape = EVERYWHERE, level =
          levels } } } or nil }
      sim:run { to = 0.25 }
      return sim
    end
    local refined, uniform = solve(false), solve(true)
    for _, name in ipairs { "rho", "p", "u" } do
      t.below(largest_gap(refined:field(name):resample(uniform.grid), uniform:field(name)), 1e-12,
        name)
    end
  end
end)

t.test("smooth flow through the edge of a level converges at second order", function()
  for dimension = 1, 2 do
    local function wave(time)
      return function(x, y) return 1 + 0.2 * math.sin(math.pi * (x + y - dimension * time)) end
    end
    local function error_on(cells)
      local shape = mk.box { x = { -0.49, 0.49 }, y = dimension == 2 and { -0.49, 0.49 } or nil }
      local sim <close> = mk.simulation { grid = cube(dimension, cells), gases = { GASES[1] },
        boundary = "periodic", refine = { levels = 1, block = 8, on = {},
          where = { { shape = shape, level = 1 } } },
        initial = function(x, y)
          return { rho = wave(0)(x, y), u = 1, v = dimension - 1, p = 1 }
        end }
      sim:run { to = 1 }
      local exact = sim:field "x":map(wave(1), sim:field "y")
      return (sim:field "rho" - exact):abs():mean()
    end
    t.above(math.log(error_on(32) / error_on(64), 2), 1.9, dimension)
  end
end)

t.test("a Mach 2 shock that crosses the edge of a level reflects under 3% of its jump", function()
  for _, zone in ipairs { { -9, 0 }, { 0, 9 } } do
    for axis = 1, 2 do
      local ahead = { rho = 1.4, p = 1 }
      local shock = mk.shock { ahead = ahead, gamma = 1.4, mach = 2 }
      local behind = { rho = shock.rho, p = shock.p, [VELOCITIES[axis]] = shock.u }
      local grid = cube(axis, 4)
      grid.cells[axis] = 128
      local sim <close> = mk.simulation { grid = grid, gases = { GASES[1] }, boundary = "outflow",
        initial = function(...) return select(axis, ...) < -0.9 and behind or ahead end,
        refine = { levels = 1, on = {}, where = { { shape = mk.box { [AXES[axis]] = zone }, level =
          1 } } } }
      local worst, position = 0, sim:field(AXES[axis])
      sim:on({ at = { 0.6, 0.7, 0.8 } }, function()
        local window = position:gt(-0.4) * position:lt(2 * sim.time - 1)
        worst = math.max(worst, ((sim:field "p" - shock.p) * window):abs():max())
      end)
      sim:run { to = 0.8 }
      t.below(worst / (shock.p - 1), 0.03)
    end
  end
end)

t.test("an atmosphere stays at rest where the edge of a level meets the floor", function()
  local sim = mk.simulation { grid = cube(2, 24), gases = { GASES[1] }, gravity = { 0, -0.5 },
    boundary = "wall", initial = function(_, y) return { rho = math.exp(-y / 2), p =
      math.exp(-y / 2) } end,
    refine = { levels = 1, block = 8, on = {},
      where = { { shape = mk.box { x = { -1, -0.2 }, y = { -1, -0.2 } }, level = 1 } } } }
  sim:run { to = 10 }
  t.below(sim:field "mach":max(),
    0.5 * (0.5 / 12) ^ 2) -- of second order in the cell over the scale height
end)

t.test("the bits do not depend on threads, tiles or quiet skipping, and keep a mirror", function()
  for dimension, cells in ipairs { 45, 27, 12 } do
    local function solve(changes)
      changes.grid, changes.gases, changes.boundary = cube(dimension, cells), GASES, "wall"
      changes.refine, changes.mu = { levels = dimension == 3 and 1 or 2, block = 8 }, 1e-3
      changes.initial = function(x, y, z)
        local state = blast(math.abs(x) - 0.1, y, z)
        state.u = 0
        return state
      end
      local sim = mk.simulation(changes)
      sim:run { steps = dimension == 3 and 5 or 20 }
      return sim:field "rho"
    end
    local plain = solve { threads = 1, skip_quiet = false }
    local tile = { table.unpack({ 8, 5, 3 }, 1, dimension) }
    t.equal(largest_gap(solve { threads = 3, tile = tile }, plain), 0, dimension)
    local fine = cells << (dimension == 3 and 1 or 2)
    local values = plain:resample(cube(dimension, fine)):totable()
    for stride = 0, dimension - 1 do
      local step = fine ^ stride // 1 | 0
      for n, value in ipairs(values) do
        local index = (n - 1) // step % fine
        if values[n + (fine - 1 - 2 * index) * step] ~= value then
          error("no mirror in cell " .. n)
        end
      end
    end
  end
end)

t.test("the default criteria give the same mesh in any units, and the fine grid's answer",
  function()
  local function solve(length, rho, p, cells, refine)
    local sim = mk.simulation { grid = { x = { -length, length }, cells = cells }, gases = GASES,
      boundary = "outflow", refine = refine, initial = function(x)
        return x < 0 and { gas = "air", rho = rho, p = p } or { gas = "he", rho = rho / 8, p =
          p / 10 }
      end }
    sim:run { to = 0.4 * length * math.sqrt(rho / p) }
    return sim
  end
  local refined, fine = solve(1, 1, 1, 100, 3), solve(1, 1, 1, 800)
  t.equal(solve(2 ^ -10, 2 ^ 10, 2 ^ 30, 100, 3):stats().cells, refined:stats().cells)
  t.below(refined:stats().cells, 300)
  t.below((refined:field "rho":resample(fine.grid) - fine:field "rho"):abs():mean(), 1.5e-3)
end)

t.test("hard flows finish with refinement, and conserve", function()
  for _, row in ipairs { { "mach10_bubble", { n = 8, ratio = 1e-3 } },
    { "mach10_bubble", { n = 8, ratio = 1e3 } }, { "vacuum_expansion", { n = 12 } },
    { "sedov", { n = 12 } } } do
    row[2].refine = 2
    t.below(t.case(row[1], row[2]).drift, 1e-12, row[1])
  end
end)

t.test("random Riemann problems finish and match with refinement", function()
  for _, index in ipairs { 1, 2, 4, 5, 6, 8, 9, 10, 11, 13, 14, 15 } do
    local problem = families.draw(2, index, 3)
    problem.refine = 2
    local l1 = families.errors(problem)
    if l1 then t.below(l1, families.L1_LIMIT, index) end
  end
end)
