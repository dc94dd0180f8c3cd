local arguments = require "meshkov.cli.arguments"
local case = require "meshkov.runtime.case"
local console = require "meshkov.util.console"

return {
  summary = "run a case file, or a built-in case by its name; the word `run` can be left out",
  usage = "CASE.lua [name=value ...] [options]",
  options = { "out", "threads", "resume", "overwrite", "quiet", "wall-limit" },
  takes_case = true,
  run = function(parsed)
    local script = parsed[1] and case.require(parsed[1], parsed.command_names)
    arguments.expect(parsed, "a case file")
    if not script.code:find "%S" then console.warn("warning: %s is empty", script.path) end
    _G.arg = { [0] = script.path }
    local status, message = case.run(script, arguments.session_options(parsed))
    return status, message
  end,
}
