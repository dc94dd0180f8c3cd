local arguments = require "meshkov.cli.arguments"
local case = require "meshkov.runtime.case"
local console = require "meshkov.util.console"
local text = require "meshkov.util.text"

return {
  summary = "list the built-in cases",
  usage = "",
  run = function(parsed)
    arguments.expect(parsed)
    local rows = {}
    for i, name in ipairs(case.built_in_names()) do
      rows[i] = { name, case.description(case.built_in(name)) }
    end
    io.stdout:write(text.table(rows))
    console.note "\nRun one with `meshkov NAME`, or copy it with `meshkov new MINE --from NAME`."
  end,
}
