local Folder = require "meshkov.runtime.folder"
local arguments = require "meshkov.cli.arguments"
local case = require "meshkov.runtime.case"
local out_folder = require "meshkov.runtime.out_folder"
local session = require "meshkov.runtime.session"

-- Its pictures go to a folder of their own, so that a check never stands in the way of a run.
local function check_folder(script, options)
  local _ <close> = session.open { script_path = script.path, out = options.out }
  return out_folder.path(Folder.CHECK)
end

return {
  summary = "set a case up, draw its initial state and estimate memory and time, taking no step",
  usage = "CASE.lua [name=value ...] [options]",
  options = { "out", "threads", "quiet" },
  takes_case = true,
  run = function(parsed)
    arguments.expect(parsed, "a case file")
    local script, options = case.require(parsed[1]), arguments.session_options(parsed)
    options.out, options.script_path = check_folder(script, options), script.path
    options.checking, options.overwrite, options.silent = true, true, true
    local status, message = case.call(options, function()
      case.execute(script)
      require("meshkov.simulation.check").finish()
    end)
    return status, message
  end,
}
