-- Charts of the columns of a CSV file.
local chart = require "meshkov.report.chart"
local files = require "meshkov.util.files"

local MOST_CHARTS = 48

-- Returns the cell at `at`, the character that ended it, and the position after that.
local function read_cell(source, at)
  local quoted = ""
  while source:byte(at) == 34 do
    local close = source:find('"', at + 1, true) or #source
    quoted = quoted .. source:sub(at + 1, source:byte(close + 1) == 34 and close or close - 1)
    at = close + 1
  end
  local plain, ending, after = source:match("^([^,\r\n]*)\r?([,\n]?)()", at)
  return quoted .. plain, ending, after
end

-- Columns of { name =, [row] = number }, and the number of rows. A last line without its end is
-- still being written, and does not count.
local function read_columns(source)
  local columns, rows, index, at = {}, -1, 1, source:match "^\u{FEFF}()" or 1
  while at <= #source do
    local cell, ending
    cell, ending, at = read_cell(source, at)
    local value = tonumber(cell)
    if rows < 0 then
      columns[index] = { name = cell:gsub("^'([=+@-])", "%1") }
    elseif columns[index] and value and value - value == 0 then
      columns[index][rows + 1] = value
    end
    if ending == "\n" then rows, index = rows + 1, 1 else index = index + 1 end
  end
  return columns, rows
end

-- A probe along a line has many rows at each time. Gives the first of the last time's rows, and
-- the coordinate that changes most along them.
local function last_line(columns, rows)
  local step, first, best, longest = columns[2], rows, nil, 0
  if columns[1].name ~= "time" or not step or step.name ~= "step" then return nil end
  while first > 1 and step[first - 1] == step[rows] do first = first - 1 end
  for i, name in ipairs { "x", "y", "z" } do
    local column = columns[2 + i]
    if column and column.name == name and column[first] and column[rows] then
      local length = math.abs(column[rows] - column[first])
      if length > longest then best, longest = column, length end
      column.is_axis = true
    end
  end
  return best, first
end

local function curve_of(across, column, first, last)
  local curve = { x = {}, y = {} }
  for row = first, last do
    if across[row] and column[row] then
      curve.x[#curve.x + 1], curve.y[#curve.y + 1] = across[row], column[row]
    end
  end
  return curve
end

---A chart of each column of numbers against the first column.
---@param path string
---@return string[] figures
---@return integer left_out
return function(path)
  local columns, rows = read_columns(files.read(path) or "")
  if rows < 1 then return {}, 0 end
  local along, first = last_line(columns, rows)
  local across, figures, left_out = along or columns[1], {}, 0
  local suffix = along and (" at t = %.6g"):format(columns[1][rows] or 0) or ""
  for i = 2, #columns do
    local column = columns[i]
    local curve = curve_of(across, column, along and first or 1, rows)
    if curve.x[1] and column.name ~= "step" and not (along and column.is_axis) then
      if #figures < MOST_CHARTS then
        figures[#figures + 1] = chart { title = column.name .. suffix, xlabel = across.name, curve }
      else
        left_out = left_out + 1
      end
    end
  end
  return figures, left_out
end
