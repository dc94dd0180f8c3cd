-- Splits a command's words into options, name=value assignments and the rest.
local console = require "meshkov.util.console"
local host = require "meshkov.host"
local schema = require "meshkov.util.schema"
local script_text = require "meshkov.util.script_text"
local text = require "meshkov.util.text"

local arguments = {}

local MOST_THREADS = 1024
-- What --wall-limit keeps back for the checkpoint.
local WALL_MARGIN, LONGEST_WALL_MARGIN = 0.05, 300
local UNIT_SECONDS = { [""] = 1, s = 1, m = 60, min = 60, h = 3600, d = 86400 }

local function refuse(message, ...)
  console.fail(2, message:format(...))
end

---An option's `parse` for whole numbers from 1 to `most`.
function arguments.count_up_to(most)
  return function(word, flag) return schema.count(text.tonumber(word) or word, flag, most) end
end

local function parse_duration(word, flag)
  local days, clock = word:match "^(%d+)%-(%d+:%d%d:%d%d)$"
  local hours, minutes, rest = (clock or word):match "^(%d+):(%d%d):(%d%d)$"
  local amount, unit = word:match "^(.-)%s*(%a*)$"
  local seconds = hours and ((text.tonumber(days or 0) * 24 + hours) * 60 + minutes) * 60 + rest
    or text.tonumber(amount) and UNIT_SECONDS[unit] and text.tonumber(amount) * UNIT_SECONDS[unit]
  if not seconds or seconds <= 0 then
    refuse("%s takes a time such as 90, 30m, 12h or 11:30:00, not %s", flag, schema.describe(word))
  end
  return seconds
end

local STANDARD_OPTIONS = {
  out = { value = "DIR", help = "write to this folder, instead of out/CASE" },
  threads = { value = "N", help = "use this many threads, instead of all cores",
    parse = arguments.count_up_to(MOST_THREADS) },
  resume = { help = "continue from what the folder holds" },
  overwrite = { help = "replace the results in the folder" },
  quiet = { help = "show no progress" },
  ["wall-limit"] = { value = "TIME", parse = parse_duration,
    help = "checkpoint and stop before this much time has passed: 90, 30m, 11:30:00" },
  help = { help = "show this help" },
}
for name, option in pairs(STANDARD_OPTIONS) do option.name = name end

local function options_of(command)
  local list, by_flag = {}, { ["-h"] = STANDARD_OPTIONS.help, ["--help"] = STANDARD_OPTIONS.help }
  for i, option in ipairs(command.options or {}) do
    list[i] = STANDARD_OPTIONS[option] or option
    by_flag["--" .. list[i].name] = list[i]
  end
  return list, by_flag
end

---The lines of help on a command's options.
---@return string
function arguments.describe_options(command)
  local rows = {}
  for i, option in ipairs((options_of(command))) do
    rows[i] = { "--" .. option.name .. (option.value and " " .. option.value or ""), option.help }
  end
  return text.table(rows, "  ")
end

-- Reads the option at words[i] into `options`, and returns the index of its last word.
local function read_option(words, i, by_flag, options)
  local flag, value = words[i]:match "^([^=]*)=(.*)$"
  flag = flag or words[i]
  local option = by_flag[flag]
  if not option then refuse("unknown option %s%s", flag, schema.hint(flag, by_flag)) end
  if not option.value then
    if value then refuse("%s takes no value", flag) end
    options[option.name] = true
    return i
  end
  if not value and words[i + 1] and not words[i + 1]:find "^%-%-" then
    i, value = i + 1, words[i + 1]
  end
  if not value or value == "" then refuse("%s needs a value: %s %s", flag, flag, option.value) end
  options[option.name] = option.parse and option.parse(value, flag) or value
  return i
end

---@class meshkov.Arguments: string[]
---@field options table<string, any>
---@field assignments table<string, string>
---@field assigned string[] the names of the assignments, in order

---@param words string[]
---@return meshkov.Arguments
function arguments.parse(words, command)
  local _, by_flag = options_of(command)
  local parsed, i = { options = {}, assignments = {}, assigned = {} }, 1
  while words[i] do
    local word = words[i]
    local name, value = word:match "^([%a_][%w_]*)=(.*)$"
    if word:find "^%-." then
      i = read_option(words, i, by_flag, parsed.options)
    elseif name and not (#parsed == 0 and host.kind(word)) then
      if parsed.assignments[name] then refuse("the parameter %s is given twice", name) end
      parsed.assignments[name], parsed.assigned[#parsed.assigned + 1] = value, name
    else
      parsed[#parsed + 1] = word
    end
    i = i + 1
  end
  if parsed.options.resume and parsed.options.overwrite then
    refuse "--resume and --overwrite contradict each other; give one of them"
  end
  return parsed
end

---Checks that there are as many plain arguments as `names` says, such as "a case file".
---@param parsed meshkov.Arguments
---@param ... string names
function arguments.expect(parsed, ...)
  local count = select("#", ...)
  if #parsed < count then refuse("%s is needed; see --help", (select(#parsed + 1, ...))) end
  local extra = parsed[count + 1]
  if not extra then return end
  local lookalike = script_text.find_lookalike(extra)
  refuse("unexpected argument %s; %s", schema.describe(extra),
    lookalike and "it has " .. lookalike or "parameters are given as name=value, without spaces")
end

---What the standard options ask of a session.
---@param parsed meshkov.Arguments
---@return meshkov.SessionOptions
function arguments.session_options(parsed)
  local options, limit = parsed.options, parsed.options["wall-limit"]
  local margin = limit and math.min(WALL_MARGIN * limit, LONGEST_WALL_MARGIN)
  return { out = options.out, threads = options.threads, resume = options.resume,
    overwrite = options.overwrite, quiet = options.quiet, assignments = parsed.assignments,
    deadline = limit and host.clock() + limit - margin }
end

return arguments
