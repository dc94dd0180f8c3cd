-- The paper's double shear layer: mp5 grows a spurious vortex on each braid, and central shear
-- waves do not. On a grid half as fine the two are alike, so the test saves time by taking nearly
-- the longest stable step instead. The numbers are regression figures of cases/shear_layer.lua.
local mk = require "meshkov"
local t = require "harness"

local function tanh(x) return 1 - 2 / (math.exp(2 * x) + 1) end

local function initial(x, y)
  return {
    rho = 1,
    u = tanh(120 * (y <= 0.5 and y - 0.25 or 0.75 - y)),
    v = 0.05 * math.sin(2 * math.pi * x),
    p = 1 / (1.4 * 0.1 ^ 2),
  }
end

local function middle_of_braid(x, y) return (x - 0.5) ^ 2 + (y - 0.75) ^ 2 < 0.05 ^ 2 and 1 or 0 end

for _, row in ipairs { { "mp5", 51 }, { "mp6-ducros", 26 } } do
  t.test("the shear layer on 196 x 196 with " .. row[1], function()
    if t.sanitized then t.skip "it takes minutes under the sanitizers" end
    local sim = mk.simulation {
      grid = { x = { 0, 1 }, y = { 0, 1 }, cells = { 196, 196 } },
      gases = { { name = "air", gamma = 1.4 } },
      mu = 1e-4,
      initial = initial,
      boundary = "periodic",
      scheme = { name = row[1], reference = { rho = 1, p = 1 } },
      cfl = 0.7,
    }
    sim:run { to = 1 }
    local vorticity = sim:field("v"):diff "x" - sim:field("u"):diff "y"
    t.close((vorticity * sim.grid:field(middle_of_braid)):abs():max(), row[2], 0.1)
    t.near(mk.diagnostics.kinetic_energy(sim), 0.4630, 2e-4)
  end)
end
