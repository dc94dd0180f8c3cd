-- What a sweep has found: as results.csv, as sweep.json, as a printed table and as Lua rows.
local console = require "meshkov.util.console"
local files = require "meshkov.util.files"
local host = require "meshkov.host"
local json = require "meshkov.util.json"
local out_folder = require "meshkov.runtime.out_folder"
local schema = require "meshkov.util.schema"
local text = require "meshkov.util.text"

local results = {}

local function names_in(runs, part)
  local names = {}
  for _, run in ipairs(runs) do
    for name in pairs(run[part]) do names[name] = true end
  end
  return schema.sorted_keys(names)
end

local function repeats_parameter(runs, name)
  for _, run in ipairs(runs) do
    local result = run.results[name]
    if result ~= nil and result ~= run.parameters[name] then return false end
  end
  return true
end

-- The parameters that differ among the runs: the sweep's own in their order, and then others.
local function swept_names(study)
  local names, seen, runs = {}, {}, study.listed
  local function add_if_varied(name)
    for _, run in ipairs(seen[name] and {} or runs) do
      local first, value = runs[1].parameters[name], run.parameters[name]
      if text.value(value == nil and "" or value) ~= text.value(first == nil and "" or first) then
        names[#names + 1], seen[name] = name, true
        return
      end
    end
  end
  for _, axis in ipairs(study.axes) do add_if_varied(axis.name) end
  for _, name in ipairs(#runs > #study.runs and names_in(runs, "parameters") or {}) do
    add_if_varied(name)
  end
  return names
end

-- Columns are { title, part, name }: given parameters, the other parameters, and then results.
local function columns_of(study, runs)
  local columns, is_parameter = {}, {}
  local function add_parameter(name, swept)
    if is_parameter[name] then return end
    is_parameter[name] = true
    columns[#columns + 1] = { title = name, part = "parameters", name = name, shown = swept }
  end
  for _, axis in ipairs(study.axes) do add_parameter(axis.name, true) end
  for _, name in ipairs(swept_names(study)) do add_parameter(name, true) end
  for _, name in ipairs(names_in(runs, "parameters")) do add_parameter(name, false) end
  for _, name in ipairs(names_in(runs, "results")) do
    if not is_parameter[name] or not repeats_parameter(runs, name) then
      local title = is_parameter[name] and "result." .. name or name
      columns[#columns + 1] = { title = title, part = "results", name = name, shown = true }
    end
  end
  return columns
end

local function message_of(run)
  return run.status == nil and "not run" or run.message or ""
end

-- A header, then a row for each run with `blank` for what it lacks.
local function tabulate(study, columns, blank)
  local header = {}
  for j, column in ipairs(columns) do header[j] = column.title end
  table.move({ "run_status", "run_message" }, 1, 2, #header + 1, header)
  local rows = { header }
  for i, run in ipairs(study.listed) do
    local row = {}
    for j, column in ipairs(columns) do
      local value = run[column.part][column.name]
      if value == nil then row[j] = blank else row[j] = value end
    end
    row[#columns + 1], row[#columns + 2] = run.status or blank, message_of(run)
    rows[i + 1] = row
  end
  return rows
end

local function record_of(study, header)
  local runs = {}
  for i, run in ipairs(study.listed) do
    runs[i] = { folder = run.folder, status = run.status, message = message_of(run),
      parameters = run.parameters, results = run.results }
  end
  return { format_version = 1, kind = "sweep", version = host.version, case = study.title,
    swept = swept_names(study), columns = header, runs = runs }
end

---Collective: writes results.csv and sweep.json.
function results.save(study)
  local rows, lines = tabulate(study, columns_of(study, study.listed), ""), {}
  for i, row in ipairs(rows) do
    row[#row + 1] = i == 1 and "run_folder" or study.listed[i - 1].folder
    lines[i] = text.csv_row(row)
  end
  out_folder.call("write", "results.csv", study.name, table.concat(lines))
  out_folder.call("write", "sweep.json", study.name,
    json.encode(record_of(study, rows[1])) .. "\n")
end

local function is_sound(run)
  return type(run) == "table" and type(run.folder) == "string" and type(run.parameters) == "table"
    and type(run.results) == "table"
end

---Collective: the runs in the sweep.json that an earlier sweep left, if any.
---@return meshkov.SweepRun[]
function results.read(study)
  local path = study.folder .. "/sweep.json"
  local contents = host.broadcast(files.read(path) or "")
  local earlier, runs = json.decode(contents), {}
  local listed = type(earlier) == "table" and type(earlier.runs) == "table" and earlier.runs
  for _, run in ipairs(listed or {}) do runs[#runs + 1] = is_sound(run) and run or nil end
  if contents ~= "" and not (listed and #listed == #runs) then
    console.warn("warning: %s is damaged, so the table may lack earlier runs", path)
  end
  return runs
end

---The table for a terminal, which leaves out the parameters that kept their defaults.
---@return string
function results.table(study)
  local shown = {}
  for _, column in ipairs(columns_of(study, study.listed)) do
    if column.shown then shown[#shown + 1] = column end
  end
  return text.table(tabulate(study, shown, "-"))
end

---A table for each run that the sweep asked for, keyed like the columns of results.csv.
---@return table[]
function results.rows(study)
  local columns, rows = columns_of(study, study.runs), {}
  for i, run in ipairs(study.runs) do
    rows[i] = { run_status = run.status, run_message = message_of(run),
      run_folder = study.folder .. "/" .. run.folder }
    for _, column in ipairs(columns) do rows[i][column.title] = run[column.part][column.name] end
  end
  return rows
end

return results
