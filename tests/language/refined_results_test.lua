-- Fields, diagnostics, files and restarts of refined simulations.
local mk = require "meshkov"
local setups = require "setups"
local t = require "harness"
local d = mk.diagnostics

local N, FINE = 32, 128

local function half_refined(initial, edge)
  local sim = setups.simulation { grid = setups.square(N), initial = initial, refine = {
    levels = 2, block = 8, on = {}, where = { { shape = mk.box { x = { 0, edge or 0.5 } } } } } }
  return sim
end

local function plane(x, y) return 1 + x + 2 * y end
local function tilted(x, y) return { rho = plane(x, y), u = -y, v = x, p = 1 } end

t.test("fields compute on the leaves", function()
  local sim = half_refined(tilted)
  local rho, grid = sim:field "rho", sim.grid
  t.equal({ rho.grid == grid, grid.levels, #rho, rho.grid:refined().cells },
    { true, 2, N * N, { FINE, FINE } })
  t.near(rho:min(), plane(0.5 / FINE, 0.5 / FINE), 1e-14)
  t.near(rho:integral(), 2.5, 1e-13)
  for _, source in ipairs { grid, rho.grid } do
    t.below((rho - source:field(plane)):abs():max(), 1e-14)
  end
  t.below((rho:diff "y" - 2):abs():max(), 1e-11)
  t.near(rho:at(0.5, 0.3), plane(0.5, 0.3), 1e-13)
  t.near(rho:along { from = { 0.1, 0.1 }, to = { 0.9, 0.5 }, count = 3 }[2], plane(0.5, 0.3), 1e-13)
  t.near(rho:get(2, 3), plane(1.5 / N, 2.5 / N), 1e-14)
  t.equal({ #rho:totable(), rho:totable()[2 * N + 2] }, { N * N, rho:get(2, 3) })
  t.equal(#rho:profile "x", FINE)
  t.near(rho:profile "x"[2], plane(1.5 / FINE, 0.5), 1e-13)
  local uniform = rho:resample(grid)
  t.equal(uniform.grid.levels, 0)
  t.near(uniform:min(), plane(0.5 / N, 0.5 / N), 1e-14)
  t.near(sim:probe(0.1, 0.1).rho, plane(12.5 / FINE, 12.5 / FINE), 1e-14)
  t.near(sim:probe(1, 1).rho, plane(1 - 0.5 / N, 1 - 0.5 / N), 1e-14)
end)

t.test("fields of different meshes combine, also once their simulations are closed", function()
  local one, other = half_refined(tilted), half_refined(tilted, 0.25)
  local a, b = one:field "level", other:field "level"
  one:close()
  other:close()
  t.equal(b:map(math.min, a):integral(), b:min(a):integral())
  t.equal(b:map(function(_, x) return x end, one.grid:field "x"):min(), 0.5 / FINE)
  t.raises(function() a:map(math.min, mk.grid(setups.square(5)):field(0)) end, "grid")
end)

t.test("a profile is laid back on the mesh that it came from", function()
  local rho = half_refined(function(x) return { rho = 2 + math.sin(40 * x), p = 1 } end):field "rho"
  t.below((rho - rho:profile("x"):resample(rho.grid)):abs():max(), 1e-13)
end)

t.test("diagnostics use the local spacing", function()
  local sim = half_refined(tilted)
  t.near(d.totals(sim).mass, 2.5, 1e-13)
  t.below(d.l1_error(sim, "rho", plane), 1e-14)
  local rho, uniform = sim:field "rho", setups.simulation { grid = setups.square(N),
    initial = tilted }
  t.close(d.circulation(sim), d.circulation(uniform), 0.02)
  for _, x in ipairs { 0.2013, 0.5, 0.8013 } do
    t.near(d.crossings(rho, plane(x, 0.5))[1], x, 1e-12)
    t.near(d.crossings(rho, plane(x, 0.3), { y = 0.3 })[1], x, 1e-12)
    t.near(d.crossings(rho, plane(x, x), { from = { 0, 0 }, to = { 1, 1 } })[1], x * 2 ^ 0.5, 1e-12)
  end
  -- The coarse cells differ more from each other than those of the steeper, finer front do.
  local fronts = sim.grid:field(function(x)
    return mk.erf((x - 0.2013) / 0.02) + 1.5 * mk.erf((x - 0.8013) / 0.06)
  end)
  for _, line in ipairs { {}, { y = 0.3 }, { from = { 0, 0.5 }, to = { 1, 0.5 } } } do
    t.near(d.jump_position(fronts, line), 0.2013, 0.5 / FINE)
    t.near(d.jump_position(fronts:max(-0.4), line), 0.8013, 0.5 / N)
  end
end)

t.test("the measures of an interface are those of the uniform fine grid", function()
  local function measures(cells, refine)
    local sim = setups.simulation { grid = setups.square(cells), gases = setups.TWO_GASES,
      refine = refine, initial = { { gas = "air", rho = 1, p = 1 }, { smooth = 1,
        where = function(x, y) return x - 0.4 - 0.05 * math.cos(6 * y) end,
        state = { gas = "he", rho = 0.2, p = 1 } } } }
    return { d.mixing(sim), d.mixing_width(sim), d.mixedness(sim), d.interface_thickness(sim),
      d.interface_position(sim), (d.interface_position(sim, "he", { y = 0.25 })) }
  end
  local refined = measures(N, 2)
  for i, wanted in ipairs(measures(FINE, 0)) do t.close(refined[i], wanted, 1e-7, i) end
end)

t.test("snapshots hold the mesh or one level, and pictures can outline the levels", function()
  local sim = half_refined(tilted)
  local rho = sim:field "rho"
  local loaded = mk.load(sim:output { fields = { "rho", "level",
    base = function() return rho:resample(sim.grid) end } })
  t.equal({ loaded.grid.levels, loaded.rho:ne(rho):sum(), loaded.x:min() }, { 2, 0, 0.5 / FINE })
  t.near(loaded.base:integral(), 2.5, 1e-13)
  for level = 0, 2 do
    local flat = mk.load(sim:output { level = level, name = "level" .. level })
    t.equal({ flat.grid.levels, flat.grid.cells }, { 0, { N << level, N << level } })
    t.equal(flat.rho:ne(rho:resample(sim.grid:refined(level))):sum(), 0)
  end
  t.raises(function() sim:output { level = 3 } end, "sim:output's level must be at most 2")
  t.truthy(t.read(sim:image { levels = true }) ~= t.read(sim:image {}), "an outline")
  local rows = setups.read_csv(sim:probes { fields = "rho", points = { a = { 0.005, 0.005 } } })
  t.near(rows[2][3], plane(0.005, 0.005), 1e-14)
end)

local function tube(refine)
  local sim = setups.simulation { grid = { x = { 0, 1 }, cells = 64 }, refine = refine,
    boundary = "wall", initial = function(x) return { rho = 1, p = x < 0.5 and 1 or 0.1 } end }
  return sim
end

t.test("a plot of a refined field has a point for each leaf", function()
  local sim = tube { levels = 1, block = 8, on = {}, where = { shape = mk.box { x = { 0, 0.5 } } } }
  local centers, pressures = {}, {}
  for i = 1, 96 do
    centers[i] = i <= 64 and (i - 0.5) / 128 or (i - 32.5) / 64
    pressures[i] = sim:probe(centers[i]).p
  end
  local wanted = t.read(mk.plot { { x = centers, y = pressures, style = "points" } })
  t.truthy(t.read(mk.plot { { y = sim:field "p", style = "points" } }) == wanted, "the same plot")
end)

t.test("a skipped run keeps its counts, and its mesh cannot be read", function()
  local function script()
    local sim = tube(2)
    sim:run { steps = 8 }
    local stats, could_read = sim:stats(), pcall(sim.grid.field, sim.grid, "x")
    sim:run { steps = 8 }
    sim:checkpoint {}
    return { stats.cells, stats.cell_updates }, could_read, (pcall(sim.field, sim, "x"))
  end
  local out = t.folder()
  local counts = t.session({ out = out }, script)
  t.equal({ t.session({ out = out, resume = true }, script) }, { counts, false, true })
end)

t.test("a uniform checkpoint resumes with refine added", function()
  local function script(refine, to)
    return function()
      local sim = tube(refine)
      local start = d.totals(sim)
      sim:run { to = to }
      sim:checkpoint {}
      t.below(d.drift(sim, start), 1e-13)
      return sim
    end
  end
  local out = t.folder()
  local uniform = t.session({ out = out }, script(0, 0.1))
  local sim = t.session({ out = out, resume = true }, script(2, 0.2))
  local exact = mk.riemann { left = { rho = 1, p = 1 }, right = { rho = 1, p = 0.1 }, gamma = 1.4 }
  local shock = 0.5 + 0.2 * exact.speeds.right_head
  t.near(d.shock_position(sim), shock, 1 / 256)
  t.equal(sim:field("level"):at(shock), 2)
  t.above(sim:stats().cell_updates, uniform:stats().cell_updates)
  t.raises(function() t.session({ out = out, resume = true }, script(0, 0.3)) end, "refine")
end)

t.test("a failed step leaves the mesh in last_good.h5", function()
  local sim = setups.simulation { grid = { x = { 0, 1 }, cells = 64 }, refine = 2,
    initial = function(x) return { rho = x < 0.5 and 1 or 4, u = 1, p = 1 } end,
    source = function(_, _, _, time) assert(time < 0.02, "boom") end }
  t.raises(function() sim:run { to = 1 } end, "boom", "last_good.h5")
  local saved = mk.load(t.out() .. "/last_good.h5")
  t.equal({ saved.grid.levels, saved.rho:ne(sim:field "rho"):sum() }, { 2, 0 })
end)
