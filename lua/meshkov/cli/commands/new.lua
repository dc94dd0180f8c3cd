local arguments = require "meshkov.cli.arguments"
local case = require "meshkov.runtime.case"
local console = require "meshkov.util.console"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local schema = require "meshkov.util.schema"

local function code_to_copy(name)
  if not name then return host.embedded "lua/meshkov/cli/templates/case.lua" end
  local script = case.built_in(name)
  if script then return script.code end
  schema.error("there is no built-in case %s%s", name,
    schema.hint(name, files.embedded_names "cases"))
end

return {
  summary = "write NAME.lua, a commented case to start from",
  usage = "NAME [--from CASE]",
  options = { { name = "from", value = "CASE", help = "copy this built-in case" } },
  run = function(parsed)
    arguments.expect(parsed, "a name for the case")
    local path, code = parsed[1]:gsub("%.lua$", "") .. ".lua", code_to_copy(parsed.options.from)
    schema.file_name(files.basename(path), "the name of a case")
    if host.rank() > 0 then return end
    if host.kind(path, true) then return 2, ("%s already exists"):format(path) end
    local ok, problem = files.make_folder(files.dirname(path))
    if ok then ok, problem = files.write(path, code) end
    if not ok then return 1, "cannot write " .. problem end
    console.note("Wrote %s. Run it with: meshkov %s", path,
      path:find "[^%w/._-]" and ("%q"):format(path) or path)
  end,
}
