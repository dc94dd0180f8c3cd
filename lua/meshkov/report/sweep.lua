-- A sweep's table of runs, and charts of its results against a swept parameter.
local chart = require "meshkov.report.chart"
local html = require "meshkov.report.html"
local schema = require "meshkov.util.schema"
local text = require "meshkov.util.text"

local sweep = {}

local MOST_CURVES, LOG_RATIO = 16, 8

local function result_names(runs)
  local names = {}
  for _, run in ipairs(runs) do
    for name in pairs(run.results) do names[name] = true end
  end
  return schema.sorted_keys(names)
end

---@param run { status: integer?, message: string? }
---@return string
function sweep.outcome(run)
  if run.status == 0 then return "done" end
  local outcome = run.status and "ended with status " .. text.value(run.status) or "not finished"
  return (run.message or "") ~= "" and outcome .. ": " .. text.value(run.message) or outcome
end

---@param anchors table<string, string> the ids of the sections that show the runs' folders
---@return string
function sweep.table(study, anchors)
  local results, heading = result_names(study.runs), { "<th>run</th>" }
  for _, name in ipairs(study.swept) do heading[#heading + 1] = html.element("th", name) end
  for _, name in ipairs(results) do heading[#heading + 1] = html.element("th", name) end
  local rows = { table.concat(heading) .. "<th>outcome</th>" }
  for i, run in ipairs(study.runs) do
    local anchor = anchors[run.folder]
    local cells = { anchor and ('<td><a href="#%s">%d</a></td>'):format(anchor, i) or html.cell(i) }
    for _, name in ipairs(study.swept) do cells[#cells + 1] = html.cell(run.parameters[name]) end
    for _, name in ipairs(results) do cells[#cells + 1] = html.cell(run.results[name]) end
    rows[i + 1] = ('%s<td class="%s">%s</td>'):format(table.concat(cells),
      run.status == 0 and "done" or "failed", html.escape(sweep.outcome(run)))
  end
  return html.table(rows)
end

local function is_finite(value)
  return type(value) == "number" and value - value == 0
end

-- The swept parameter that takes the most numbers.
local function choose_axis(study)
  local best, most = nil, 1
  for _, name in ipairs(study.swept) do
    local seen, count = {}, 0
    for _, run in ipairs(study.runs) do
      local value = run.parameters[name]
      if is_finite(value) and not seen[value] then seen[value], count = true, count + 1 end
    end
    if count > most then best, most = name, count end
  end
  return best
end

local function label_of(study, axis, run)
  local parts = {}
  for _, name in ipairs(study.swept) do
    if name ~= axis then
      parts[#parts + 1] = text.value(name) .. " = " .. text.value(run.parameters[name])
    end
  end
  return table.concat(parts, ", ")
end

-- One curve for each combination of the other swept parameters, in the order of the runs.
local function curves_of(study, axis, result)
  local groups, by_label, curves = {}, {}, {}
  for _, run in ipairs(study.runs) do
    if is_finite(run.parameters[axis]) and is_finite(run.results[result]) then
      local label = label_of(study, axis, run)
      if not by_label[label] then
        by_label[label] = { label = label ~= "" and label or nil }
        groups[#groups + 1] = by_label[label]
      end
      table.insert(by_label[label], run)
    end
  end
  for i, group in ipairs(table.move(groups, 1, MOST_CURVES, 1, {})) do
    table.sort(group, function(a, b) return a.parameters[axis] < b.parameters[axis] end)
    curves[i] = { label = group.label, x = {}, y = {} }
    for j, run in ipairs(group) do
      curves[i].x[j], curves[i].y[j] = run.parameters[axis], run.results[result]
    end
  end
  return curves, #groups
end

---@return string[] figures
function sweep.charts(study)
  local axis, figures = choose_axis(study), {}
  for _, result in ipairs(axis and result_names(study.runs) or {}) do
    local plot, count = curves_of(study, axis, result)
    local thinned = count > #plot and (" (%d of %d curves)"):format(#plot, count) or ""
    plot.title, plot.xlabel, plot.log_ratio = result .. thinned, axis, LOG_RATIO
    if count > 0 then figures[#figures + 1] = chart(plot) end
  end
  return figures
end

return sweep
