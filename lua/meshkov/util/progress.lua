-- The progress of runs on standard error: a bar on a terminal, and occasional lines elsewhere.
local host = require "meshkov.host"
local text = require "meshkov.util.text"

local progress = {}

local BAR_SECONDS = 0.1
local SHORTEST_BAR, LONGEST_BAR, LONGEST_TEXT, ROOMY_WIDTH = 6, 30, 86, 92 -- in columns
local FIRST_LINE_SECONDS, LONGEST_LINE_SECONDS = 2, 60
local SUMMARY_SECONDS = 2 -- so that a loop of short runs does not flood the log

local runs = {} -- a stack, since a hook may run another simulation
local bar_showing, last_bar, last_summary = false, 0, -math.huge

local function terminal_width()
  return os.getenv "TERM" ~= "dumb" and host.terminal_width(2) or nil
end

-- The part done, by whichever of the two limits is nearer; nil if the run has neither.
local function fraction_done(run)
  local sim, to, steps = run.sim, run.target.to, run.target.steps
  local span = to and to - run.time or 0
  local by_time = span > 0 and span < math.huge and (sim.time - run.time) / span
  local by_steps = steps and steps > 0 and (sim.step - run.step) / steps
  if not by_time and not by_steps then return nil end
  return math.max(0, math.min(1, math.max(by_time or 0, by_steps or 0)))
end

local function state_and_speed(run, elapsed)
  local sim = run.sim
  local rate = (sim:stats().cell_updates - run.updates) / math.max(elapsed, 1e-9)
  return ("t = %.5g  step %d  dt = %.3g  %scells/s"):format(sim.time, sim.step, run.dt,
    text.scaled(rate))
end

local function status_line(run, elapsed, width)
  local line, fraction = state_and_speed(run, elapsed), fraction_done(run)
  if not fraction then return line end
  if fraction > 0 then
    line = ("%s  %s left"):format(line, text.duration(elapsed * (1 - fraction) / fraction))
  end
  line = ("%3d%%  %s"):format(math.floor(100 * fraction), line)
  if not width then return line end
  if width < ROOMY_WIDTH then line = line:gsub(" = ", "="):gsub("(%S)  ", "%1 ") end
  local length = math.max(SHORTEST_BAR, math.min(LONGEST_BAR, width - LONGEST_TEXT))
  local filled = math.floor(fraction * length + 0.5)
  return ("[%s%s] %s"):format(("#"):rep(filled), ("-"):rep(length - filled), line)
end

---Takes the bar off the screen, before something else is printed.
function progress.clear()
  if bar_showing then io.stderr:write "\r\27[K" end
  bar_showing = false
end

---Whether `sim` is that of the innermost run.
function progress.follows(sim)
  return #runs > 0 and rawequal(runs[#runs].sim, sim)
end

---@param target { to?: number, steps?: integer }
---@param hidden boolean
function progress.start(sim, target, hidden)
  local now, width = host.clock(), terminal_width()
  runs[#runs + 1] = { sim = sim, target = target, time = sim.time, step = sim.step, started = now,
    dt = sim.dt, last_dt = sim.dt, updates = not hidden and sim:stats().cell_updates,
    hidden = hidden or #runs > 0, on_terminal = width ~= nil, next_line = now + FIRST_LINE_SECONDS }
end

function progress.update()
  local run = runs[#runs]
  if run.hidden then return end
  -- A step clipped to land on a time would look like a collapse, so the longer of two is shown.
  run.dt, run.last_dt = math.max(run.sim.dt, run.last_dt), run.sim.dt
  local now = host.clock()
  local elapsed = now - run.started
  if run.on_terminal and now >= last_bar + BAR_SECONDS then
    local width = terminal_width() or 80
    io.stderr:write("\r" .. status_line(run, elapsed, width):sub(1, width - 1) .. "\27[K")
    bar_showing, last_bar = true, now
  elseif not run.on_terminal and now >= run.next_line then
    io.stderr:write(status_line(run, elapsed) .. "\n")
    run.next_line = now + math.min(elapsed, LONGEST_LINE_SECONDS)
  end
end

---Ends the innermost run with a line of summary.
---@return boolean running whether an outer run goes on
function progress.finish()
  local run, now = table.remove(runs), host.clock()
  if run and not run.hidden then
    progress.clear()
    local elapsed = now - run.started
    if run.sim.step > run.step and now >= last_summary + SUMMARY_SECONDS then
      io.stderr:write(("%s  in %s\n"):format(state_and_speed(run, elapsed), text.duration(elapsed)))
      last_summary = now
    end
  end
  return #runs > 0
end

return progress
