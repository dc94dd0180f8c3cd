-- Pictures: sim:image and mk.plot.
local engine = require "meshkov.engine"
local fault = require "meshkov.runtime.fault"
local field_choice = require "meshkov.output.field_choice"
local grids = require "meshkov.setup.grid"
local leaves = require "meshkov.setup.leaves"
local out_folder = require "meshkov.runtime.out_folder"
local outputs = require "meshkov.output.outputs"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"
local text = require "meshkov.util.text"

---@class meshkov.Image: meshkov.Schedule
---@field field? meshkov.FieldChoice by default "rho"
---@field name? string of the files; by default the field's
---@field title? string
---@field range? number[]
---@field colormap? string
---@field log? boolean
---@field levels? boolean outlines the levels of a mesh
---@field width? integer in pixels
---@field exact? fun(x: number, t: number): number a curve to compare with, in 1D
---@field slice? table<meshkov.Axis, number> in 3D
---@field window? table<meshkov.Axis, number[]>

local image = { numbered = true, keys = { "field", "name", "title", "range",
  "colormap", "log", "levels", "width", "exact", "slice", "window" } }
local SIZE = { min = engine.min_image_size, max = engine.max_image_size }
local EXACT_POINTS = 2000
local STYLES = { line = 0, points = 1, both = 2 }

-- Reads optional members of `spec` into `config`.
local function member_reader(spec, what, config)
  return function(key, check, ...)
    config[key] = schema.optional(spec[key], nil, check, what .. key, ...)
  end
end

local function read_view(spec, config)
  if spec.window ~= nil then
    local read = member_reader(schema.keys(spec.window, "sim:image's window", grids.AXES),
      "sim:image's window.", config)
    for _, axis in ipairs(grids.AXES) do read(axis, schema.interval) end
  end
  if spec.slice ~= nil then
    local axis, position = next(schema.keys(spec.slice, "sim:image's slice", grids.AXES))
    if not axis or next(spec.slice, axis) then
      schema.error "sim:image's slice must name one axis, as in { z = 0.5 }"
    end
    config.slice_axis = grids.AXIS_NUMBER[axis] - 1
    config.slice_position = schema.number(position, "sim:image's slice." .. axis)
  end
end

local function exact_curve(exact, ends, time)
  local curve = { label = "exact", count = EXACT_POINTS, x = {}, y = {} }
  for i = 1, EXACT_POINTS do
    local x = ends[1] + (ends[2] - ends[1]) * (i - 0.5) / EXACT_POINTS
    local y = exact(x, time)
    if type(y) ~= "number" then
      fault.returned(exact, text.format("%s at x = %.9g is not a number", fault.show(y), x))
    end
    curve.x[i], curve.y[i] = x, y
  end
  return curve
end

-- A second schedule for one field gets files of its own.
local function default_name(self, stem, is_scheduled)
  local name, number = schema.file_name(stem, "sim:image's name"), 1
  while is_scheduled and self.agenda.writers[name .. ".png"] do
    number = number + 1
    name = ("%s_%d"):format(stem, number)
  end
  return name
end

---@param spec meshkov.Image
---@param is_scheduled boolean
---@return fun(sim: meshkov.Simulation): string action
---@return string key of its files
function image.prepare(self, spec, is_scheduled)
  local choice = field_choice.read(self, spec.field == nil and "rho" or spec.field,
    "sim:image's field")
  local config = {}
  local read = member_reader(spec, "sim:image's ", config)
  read("name", schema.file_name)
  read("title", schema.string)
  read("range", schema.interval)
  read("colormap", schema.choice, engine.colormaps)
  read("log", schema.boolean)
  read("levels", schema.boolean)
  read("width", schema.integer, SIZE)
  read("exact", schema.func)
  read_view(spec, config)
  local field_name = type(choice) == "string" and choice or nil
  config.title = config.title or field_name or config.name
  config.colormap = config.colormap or choice == "schlieren" and "gray" or nil
  if field_name then
    if config.exact and self.grid.dimension > 1 then schema.error "sim:image's exact is for 1D" end
    engine.check_image(grids.describe(self.grid), config)
  end
  local key = outputs.claim(self,
    config.name or default_name(self, field_name or "image", is_scheduled), "png")
  return function(sim)
    local field = field_choice.evaluate(choice, sim)
    config.time = self.time
    config.curve = config.exact and exact_curve(config.exact, config.x or field.grid.x, self.time)
    return outputs.write_next(self, key, function(path) engine.write_image(field, config, path) end)
  end, key
end

local function is_line(value)
  return engine.is_field(value) and value.grid.dimension == 1
end

local function read_points(value, what)
  if is_line(value) then return value:totable() end
  return schema.list(value, what, nil, function(item, label)
    return type(item) == "number" and item or schema.number(item, label)
  end)
end

local function first(value) return value end

-- Fields on a mesh give one point for each leaf.
local function read_coordinates(x, y, what)
  if x == nil and engine.is_field(y) then x = y.grid:field "x" end
  if is_line(x) and is_line(y) and x.grid.levels + y.grid.levels > 0 then
    local _, xs = leaves.along_axis(x:map(first, y), 1)
    local _, ys = leaves.along_axis(y:map(first, x), 1)
    return xs, ys
  end
  y = read_points(y, what .. ".y")
  return read_points(x, what .. ".x"), y
end

local function read_curve(spec, what)
  schema.keys(spec, what, { "x", "y", "label", "style" })
  local x, y = read_coordinates(spec.x, spec.y, what)
  if #x ~= #y then schema.error("%s has %d values of x and %d of y", what, #x, #y) end
  return { x = x, y = y, count = #x,
    label = schema.optional(spec.label, nil, schema.string, what .. ".label"),
    style = STYLES[schema.optional(spec.style, "line", schema.choice, what .. ".style", STYLES)] }
end

---@class meshkov.Curve
---@field x? number[]|meshkov.Field by default, the cell centres of `y`
---@field y number[]|meshkov.Field
---@field label? string
---@field style? "line"|"points"|"both"

---@class meshkov.Plot
---@field [integer] meshkov.Curve
---@field name? string of the file; by default "plot"
---@field title? string
---@field xlabel? string
---@field ylabel? string
---@field xrange? number[]
---@field yrange? number[]
---@field logx? boolean
---@field logy? boolean
---@field width? integer
---@field height? integer

---Draws curves in <name>.png.
---@param spec meshkov.Plot
---@return string? path
function image.plot(spec)
  schema.keys(spec, "mk.plot", { "name", "title", "xlabel", "ylabel", "xrange", "yrange", "logx",
    "logy", "width", "height" }, true)
  local config = {}
  local read = member_reader(spec, "mk.plot's ", config)
  read("name", schema.file_name)
  for _, key in ipairs { "title", "xlabel", "ylabel" } do read(key, schema.string) end
  for _, key in ipairs { "xrange", "yrange" } do read(key, schema.interval) end
  for _, key in ipairs { "logx", "logy" } do read(key, schema.boolean) end
  for _, key in ipairs { "width", "height" } do read(key, schema.integer, SIZE) end
  if #spec == 0 then
    schema.error "mk.plot needs a curve, such as { x = { 0, 1 }, y = { 2, 3 } }"
  end
  for i = 1, #spec do config[i] = read_curve(spec[i], "mk.plot's curve " .. i) end
  if session.checking then return nil end
  local path = out_folder.file((config.name or "plot") .. ".png")
  engine.write_plot(config, path)
  return path
end

return image
