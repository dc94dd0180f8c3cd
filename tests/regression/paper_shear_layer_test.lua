-- The double shear layer's figures. These tests are dear, so they run on one instruction set.
local t = require "harness"

for _, row in ipairs { { "mp5", 51 }, { "mp6-ducros", 26 } } do
  t.test("the shear layer on 196 x 196 with " .. row[1], function()
    if t.sanitized then t.skip "it takes minutes under the sanitizers" end
    local result = t.case("shear_layer", { n = 196, scheme = row[1] })
    t.close(result.braid_vorticity, row[2], 0.1)
    t.near(result.kinetic_energy, 0.4630, 2e-4)
  end)
end
