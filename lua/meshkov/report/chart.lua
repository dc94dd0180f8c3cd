-- Line charts in SVG.
local html = require "meshkov.report.html"

local WIDTH, HEIGHT = 480, 290
local LEFT, RIGHT, TOP, BOTTOM = 72, 460, 10, 244
local COLORS = 8 -- the classes c0, c1, ... of the style sheet
local MOST_MARKS, BUCKETS = 40, 400
local SQUEEZED = (' textLength="%d" lengthAdjust="spacingAndGlyphs"'):format(LEFT - 8)

---@class meshkov.ChartCurve
---@field label? string
---@field x number[] finite
---@field y number[] finite

local function extent(curves, axis)
  local lo, hi = math.huge, -math.huge
  for _, curve in ipairs(curves) do
    for _, value in ipairs(curve[axis]) do lo, hi = math.min(lo, value), math.max(hi, value) end
  end
  return math.max(math.min(lo, 1e300), -1e300) + 0.0, math.max(math.min(hi, 1e300), -1e300) + 0.0
end

local function even_ticks(lo, hi)
  local decade = 10 ^ math.floor(math.log((hi - lo) / 5, 10))
  local ratio = (hi - lo) / 5 / decade
  local step = decade * (ratio <= 1 and 1 or ratio <= 2 and 2 or ratio <= 5 and 5 or 10)
  local largest = math.max(-lo, hi)
  local digits = math.ceil(math.log(largest / step, 10)) + 1
  local format = ("%%.%dg"):format(math.max(digits, largest < 1e6 and 6 or 2))
  local ticks = {}
  for i = math.ceil(lo / step), math.floor(hi / step) do
    ticks[#ticks + 1] = { value = i * step, label = format:format(i * step) }
  end
  return ticks
end

local function decade_ticks(lo, hi)
  local ticks, stride = {}, math.ceil((hi - lo) / 6)
  for exponent = math.floor(lo), math.ceil(hi), stride do
    for _, digit in ipairs(hi - lo < 2.5 and { 1, 2, 5 } or { 1 }) do
      local place = exponent + math.log(digit, 10)
      if place >= lo and place <= hi then
        local value = digit * 10 ^ exponent
        ticks[#ticks + 1] = { value = value, label = ("%g"):format(value) }
      end
    end
  end
  return ticks
end

-- Returns a function from values to pixels, and the ticks.
local function scale(curves, axis, log_ratio, from, to)
  local lo, hi = extent(curves, axis)
  local log = log_ratio and lo > 0 and hi / lo >= log_ratio
  if log then lo, hi = math.log(lo, 10), math.log(hi, 10) end
  local size = math.max(-lo, hi)
  local margin = 0.04 * (hi - lo)
  if hi - lo <= 1e-12 * size + 1e-290 then margin = size > 1e-280 and 0.1 * size or 1 end
  lo, hi = lo - margin, hi + margin
  return function(value)
    local fraction = ((log and math.log(value, 10) or value) - lo) / (hi - lo)
    return from + (to - from) * math.max(0, math.min(fraction, 1))
  end, (log and decade_ticks or even_ticks)(lo, hi)
end

-- The indices of the points to draw: of a long curve, the extremes of each stretch.
local function outline(y)
  local kept, stride = { 1 }, math.ceil(#y / BUCKETS)
  for first = 2, #y, stride do
    local low, high = first, first
    for i = first, math.min(first + stride - 1, #y) do
      if y[i] < y[low] then low = i elseif y[i] > y[high] then high = i end
    end
    kept[#kept + 1] = math.min(low, high)
    if low ~= high then kept[#kept + 1] = math.max(low, high) end
  end
  if kept[#kept] ~= #y then kept[#kept + 1] = #y end
  return kept
end

local function draw_curve(curve, color, to_x, to_y)
  local points, marks = {}, {}
  for n, i in ipairs(outline(curve.y)) do
    local x, y = to_x(curve.x[i]), to_y(curve.y[i])
    points[n] = ("%.1f,%.1f"):format(x, y)
    if #curve.x <= MOST_MARKS then
      marks[n] = ('<circle cx="%.1f" cy="%.1f" r="3"><title>%.6g, %.6g</title></circle>')
        :format(x, y, curve.x[i], curve.y[i])
    end
  end
  return ('<g class="c%d"><polyline points="%s"/>%s</g>'):format(color, table.concat(points, " "),
    table.concat(marks))
end

local function draw_axes(out, to_x, x_ticks, to_y, y_ticks)
  for _, tick in ipairs(x_ticks) do
    local x = to_x(tick.value)
    out[#out + 1] = ('<path d="M%.1f %dV%d"/><text x="%.1f" y="%d">%s</text>')
      :format(x, TOP, BOTTOM, x, BOTTOM + 18, tick.label)
  end
  for _, tick in ipairs(y_ticks) do
    local y = to_y(tick.value)
    local squeeze = #tick.label > 9 and SQUEEZED or ""
    out[#out + 1] = ('<path d="M%d %.1fH%d"/><text class="y" x="%d" y="%.1f"%s>%s</text>')
      :format(LEFT, y, RIGHT, LEFT - 6, y + 4, squeeze, tick.label)
  end
  out[#out + 1] = ('<rect x="%d" y="%d" width="%d" height="%d"/>')
    :format(LEFT, TOP, RIGHT - LEFT, BOTTOM - TOP)
end

---A figure. An axis is logarithmic if its values are positive and span `log_ratio`.
---@param chart { title: string, xlabel: string, log_ratio: number?, [integer]: meshkov.ChartCurve }
---@return string
return function(chart)
  local to_x, x_ticks = scale(chart, "x", chart.log_ratio, LEFT, RIGHT)
  local to_y, y_ticks = scale(chart, "y", chart.log_ratio, BOTTOM, TOP)
  local out, legend = { '<figure class="chart">', html.element("figcaption", chart.title),
    ('<svg viewBox="0 0 %d %d" role="img" aria-label="%s">'):format(WIDTH, HEIGHT,
      html.escape(chart.title .. " against " .. chart.xlabel)) }, {}
  draw_axes(out, to_x, x_ticks, to_y, y_ticks)
  out[#out + 1] = ('<text x="%d" y="%d">%s</text>'):format((LEFT + RIGHT) // 2, HEIGHT - 8,
    html.escape(chart.xlabel))
  for i, curve in ipairs(chart) do
    out[#out + 1] = draw_curve(curve, (i - 1) % COLORS, to_x, to_y)
    if curve.label then
      legend[#legend + 1] = ('<li class="c%d">%s</li>'):format((i - 1) % COLORS,
        html.element("span", curve.label))
    end
  end
  out[#out + 1] = "</svg>"
  if legend[1] then out[#out + 1] = "<ul>" .. table.concat(legend) .. "</ul>" end
  return table.concat(out) .. "</figure>"
end
