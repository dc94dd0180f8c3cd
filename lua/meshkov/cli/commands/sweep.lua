local arguments = require "meshkov.cli.arguments"
local case = require "meshkov.runtime.case"
local console = require "meshkov.util.console"
local outline = require "meshkov.study.outline"
local range = require "meshkov.study.range"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"
local study = require "meshkov.study"
local text = require "meshkov.util.text"
local values = require "meshkov.runtime.values"

local function expand_range(name, word, default)
  local first, last, step = word:match "^([^:]+):([^:]+):?([^:]*)$"
  if not first or type(default) ~= "number" then return { word } end
  local words = range(values.parse(name, first, default), values.parse(name, last, default),
    step ~= "" and (tonumber(step) or step) or nil)
  for i, number in ipairs(words) do words[i] = text.number(number) end
  return words
end

-- A parameter that is itself a list takes the whole of `given` as its one value.
local function axis_of(name, given, default)
  if type(default) == "table" then
    return { name = name, values = { values.parse(name, given, default) } }
  end
  local list = {}
  for _, item in ipairs(values.split(given)) do
    for _, word in ipairs(expand_range(name, item, default)) do
      list[#list + 1] = values.parse(name, word, default)
    end
  end
  return { name = name, values = list }
end

local function run(parsed)
  arguments.expect(parsed, "a case file")
  if #parsed.assigned == 0 then schema.error "a sweep needs values to try, such as n=100,200" end
  local script = case.require(parsed[1])
  local spec = { script = script, defaults = outline.defaults(script), axes = {},
    jobs = parsed.options.jobs or 1 }
  for i, name in ipairs(parsed.assigned) do
    local default = study.default_of(script, spec.defaults, name)
    spec.axes[i] = axis_of(name, parsed.assignments[name], default)
  end

  local options = arguments.session_options(parsed)
  options.script_path, options.assignments = script.path, nil
  local _ <close> = session.open(options)
  local rows, failed = study.run(spec), 0
  for _, row in ipairs(rows) do failed = failed + (row.run_status == 0 and 0 or 1) end
  console.note("The table is in %s/results.csv", session.out)
  if failed > 0 then return 1, ("%d of %d runs failed"):format(failed, #rows) end
end

return {
  summary = "run a case with every combination of the values, and gather the results",
  usage = "CASE.lua name=values ... [options]",
  details = [[
Values are lists and ranges:
  scheme=mp5,tied   a list; write \, for a comma within a value
  mach=1.2:2:0.2    first:last:step
  n=32:256:x2       first:last, doubling
]],
  options = { { name = "jobs", value = "N", help = "run this many processes side by side",
    parse = arguments.count_up_to(study.MOST_JOBS) },
    "out", "threads", "resume", "overwrite", "quiet", "wall-limit" },
  takes_case = true,
  run = run,
}
