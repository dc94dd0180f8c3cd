-- What a power cut, an earlier run or the host's locale must not do to a run's files.
local t = require "harness"

local CASE = [[
local mk = require "meshkov"
local p = mk.params { t_end = 0.2, every = 0.1, locale = "C" }
assert(os.setlocale(p.locale))
local sim = mk.simulation { grid = { x = { 0.5, 1.5 }, y = { 0, 1 }, cells = { 8, 4 } },
  gases = { { gamma = 1.4 } }, boundary = "wall",
  initial = function(x) return { rho = 1, p = 1 + x } end }
sim:output { every = p.every }
if p.every == 0.1 then
  sim:image { field = "p", every = 0.1 }
  sim:series { name = "log", steps = 1, columns = function(s) return { p = s:field "p":max() } end }
  sim:probes { every = 0.1, line = { from = { 0.6, 0.5 }, to = { 1.4, 0.5 }, count = 3 } }
  sim:checkpoint { every = 0.1 }
end
sim:run { to = p.t_end }
mk.report { peak = sim:field "p":max() }
]]

local function run(out, ...)
  return t.succeeds { t.script(CASE), "--out", out, "--quiet", ... }
end

local function count(text, part)
  return select(2, text:gsub(part, ""))
end

t.test("--resume warns of empty and cut files, and goes on", function()
  for _, share in ipairs { 0, 0.5 } do
    local out, names = t.folder(), { "fields_0002.h5", "p_0001.png", "log.csv", "fields.xmf" }
    run(out)
    for _, name in ipairs(names) do
      local bytes = t.read(out .. "/" .. name)
      t.write(out .. "/" .. name, bytes:sub(1, math.floor(share * #bytes)))
    end
    local said = run(out, "--resume", "t_end=0.4").stderr
    for i = 1, 3 do t.contains(said, names[i]) end
    local index = t.read(out .. "/fields.xmf")
    t.equal(count(index, "<Time "), 4)
    t.lacks(index, "fields_0002")
    local log = t.read(out .. "/log.csv")
    t.equal(count(log, ","), 2 * count(log, "\n"), "only whole rows")
    t.contains(log, "\n0.4,")
    t.succeeds { "report", out }
  end
end)

t.test("--overwrite removes the old report, and a report leaves out a check's pictures", function()
  local out, path = t.folder(), t.script(CASE)
  t.succeeds { "check", path, "--out", out }
  run(out)
  t.succeeds { "report", out }
  t.truthy(t.exists(out .. "/check/initial_rho.png"))
  t.lacks(t.read(out .. "/report.html"), "initial_rho")
  run(out, "--overwrite")
  t.equal(t.exists(out .. "/report.html"), false)
end)

t.test("ten times the snapshots write ten times the bytes", function()
  if not t.exists "/proc/self/io" then t.skip "the bytes written cannot be counted" end
  local path = t.script(CASE .. [[print(io.open "/proc/self/io":read "a":match "wchar: (%d+)")]])
  local function written(snapshots)
    local said = t.succeeds { path, "every=" .. 0.2 / snapshots, "--quiet" }.stdout
    return tonumber(said:match "\n(%d+)\n" or said:match "^%d+")
  end
  t.below(written(400) / written(40), 11)
end)

t.test("a locale with a decimal comma changes no file", function()
  if t.sanitized then t.skip "the C library leaks a few bytes when it reads LOCPATH" end
  local locales = t.folder()
  local source = t.write(locales .. "/source",
    'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n')
  t.run { program = "localedef", "--force", "-i", source, locales .. "/comma" }
  if not t.exists(locales .. "/comma/LC_NUMERIC") then t.skip "no locale can be made" end
  local path = t.script((CASE:gsub("setlocale%(p.locale%)", 'setlocale(p.locale, "numeric")')))
  local outs = {}
  for _, locale in ipairs { "C", "comma" } do
    outs[locale] = t.folder()
    t.succeeds { path, "locale=" .. locale, "--out", outs[locale], env = { LOCPATH = locales } }
  end
  for _, name in ipairs { "fields.xmf", "log.csv", "probes.csv", "p_0001.png" } do
    t.truthy(t.read(outs.comma .. "/" .. name) == t.read(outs.C .. "/" .. name), name)
  end
  local peak = '"peak": *[%d.]+'
  t.equal(t.read(outs.comma .. "/run.json"):match(peak), t.read(outs.C .. "/run.json"):match(peak))
end)
