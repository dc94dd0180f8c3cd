-- The C tests of fields and files, on several ranks.
local t = require "harness"
local files = require "meshkov.util.files"
local host = require "meshkov.host"

local PROGRAMS = { "field_algebra", "field_reduce", "field_mesh", "io_snapshot", "io_checkpoint",
  "io_mesh", "io_image" }

for _, name in ipairs(PROGRAMS) do
  for ranks = name == "io_image" and 4 or 3, 4 do
    t.test(("%s on %d ranks"):format(name, ranks), function()
      local program = ("%s/tests/%s_test"):format(files.dirname(host.program), name)
      local run = t.run { "--ranks", program = program, ranks = ranks }
      t.equal(run.status, 0, run.stderr)
      t.lacks(run.stderr, "HDF5-DIAG")
    end)
  end
end

local function same_bytes_on_1_and_4_ranks(...)
  local outs = {}
  for i, ranks in ipairs { 1, 4 } do
    outs[i] = t.folder() .. "/out"
    local run = t.run { t.root .. "/tests/scripts/known_fields.lua", "compress=true",
      "--out", outs[i], ranks = ranks, ... }
    t.equal(run.status, 0, run.stderr)
  end
  for _, name in ipairs { "/marker_0002.png", "/fields.xmf" } do
    t.truthy(t.read(outs[1] .. name) == t.read(outs[2] .. name), name)
  end
end

t.test("pictures and the index are the same bytes on 1 and 4 ranks", function()
  same_bytes_on_1_and_4_ranks("dimension=3")
  same_bytes_on_1_and_4_ranks("dimension=2", "refine=2")
end)
