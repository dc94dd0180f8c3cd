-- Signals and the wall limit.
local host = require "meshkov.host"
local json = require "meshkov.util.json"
local scripts = require "scripts"
local t = require "harness"

t.test("a signal ends a run with a checkpoint", function()
  for name, status in pairs { INT = 130, TERM = 143 } do
    local child = scripts.start_running { scripts.tube(scripts.ENDLESS) }
    child:signal(name)
    local result = child:wait()
    t.equal(result.status, status, result.stderr)
    t.contains(result.stderr, "--resume")
    t.truthy(t.exists(result.cwd .. "/out/case/checkpoint.h5"))
    t.equal(json.decode(t.read(result.cwd .. "/out/case/run.json")).status, status)
  end
end)

t.test("a loop of short runs is stopped with a checkpoint too", function()
  local child = scripts.start_running { scripts.tube [[
print "running"
while true do sim:run { steps = 1 } end]] }
  child:signal "TERM"
  t.equal(child:wait().status, 143)
  t.truthy(t.exists(child.cwd .. "/out/case/checkpoint.h5"))
end)

t.test("a script that is stuck outside a run is ended by one signal", function()
  local child = scripts.start_running { scripts.tube [[
sim:run { steps = 1 }
print "running"
while true do pcall(function() while true do end end) end]] }
  child:signal "INT"
  t.equal(child:wait().status, 130)
end)

t.test("a run waits for a slow step after one signal, but not after two", function()
  local child = scripts.start_running { scripts.tube [[
sim:on({ steps = 1 }, function() print "running" while true do end end)
sim:run { steps = 1 }]] }
  child:signal "TERM"
  host.sleep(1.5)
  t.truthy(child:running())
  child:signal "INT"
  t.equal(child:wait().status, 130)
end)

t.test("--wall-limit stops with a checkpoint", function()
  for _, limit in ipairs { "0.2", "0.004m", "0:00:01" } do
    local result = t.fails(143, { scripts.tube(scripts.ENDLESS), "--wall-limit", limit }, "resume")
    t.truthy(t.exists(result.cwd .. "/out/case/checkpoint.h5"))
  end
  t.succeeds { scripts.tube(scripts.WRITES), "--wall-limit", "1-00:00:00" }
end)
