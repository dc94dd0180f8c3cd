local Folder = require "meshkov.runtime.folder"
local arguments = require "meshkov.cli.arguments"
local console = require "meshkov.util.console"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local page = require "meshkov.report"
local survey = require "meshkov.report.survey"
local text = require "meshkov.util.text"

return {
  summary = "write one HTML page for a run or a sweep",
  usage = "DIR [--to FILE]",
  options = { { name = "to", value = "FILE", help = "the page; by default DIR/report.html" } },
  run = function(parsed)
    arguments.expect(parsed, "the folder of a run or a sweep")
    if host.rank() > 0 then return end
    local folder = parsed[1]:gsub("(.)/+$", "%1")
    if host.kind(folder) ~= "directory" then return 2, folder .. " is not a folder" end
    local found = survey(folder)
    if not found then return 2, folder .. " holds no run, sweep, series or picture" end
    local path, html = parsed.options.to or folder .. "/" .. Folder.REPORT, page(found)
    local ok, problem = files.write(path, html)
    if not ok then return 1, "cannot write " .. problem end
    console.note("Wrote %s (%s).", path, text.bytes(#html))
  end,
}
