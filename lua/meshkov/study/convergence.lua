-- mk.convergence: the observed order of accuracy, from errors on a sequence of grids.
local console = require "meshkov.util.console"
local image = require "meshkov.output.image"
local schema = require "meshkov.util.schema"
local session = require "meshkov.runtime.session"
local sweep = require "meshkov.study.sweep"
local text = require "meshkov.util.text"

---@class meshkov.ConvergenceOptions
---@field n number[] the resolutions, rising
---@field case? string|fun(p: table): table? as for mk.sweep
---@field error? string|string[] the results of the case that are errors; default "error"
---@field parameter? string the case's name for the resolution; default "n"
---@field params? table<string, any> values for its other parameters
---@field jobs? integer
---@field errors? number[] in place of a case, the errors themselves
---@field name? string of its subfolder and its plot; default "convergence"
---@field plot? boolean default true

---@class meshkov.Orders
---@field n number[]
---@field errors number[]
---@field orders number[] between each grid and the next
---@field order number between the two finest
---@field fit number of the least-squares line through all
---@field by_key? table<string, meshkov.Orders> the same for every error

local KEYS = { "n", "case", "error", "parameter", "params", "jobs", "errors", "name", "plot" }
local KEYS_WITH_ERRORS = { "n", "errors", "name", "plot" }

local function fitted_order(n, errors)
  local mean = 0
  for _, cells in ipairs(n) do mean = mean + math.log(cells) / #n end
  local covariance, variance = 0, 0
  for i, cells in ipairs(n) do
    covariance = covariance + (math.log(cells) - mean) * math.log(errors[i])
    variance = variance + (math.log(cells) - mean) ^ 2
  end
  return -covariance / variance
end

local function orders_of(n, errors)
  local orders = {}
  for i = 1, #n - 1 do
    orders[i] = math.log(errors[i] / errors[i + 1]) / math.log(n[i + 1] / n[i])
  end
  return { n = n, errors = errors, orders = orders, order = orders[#orders],
    fit = fitted_order(n, errors) }
end

local function check_resolutions(given)
  local n = schema.list(given, "n", { min = 2 }, schema.positive)
  for i = 2, #n do
    if n[i] <= n[i - 1] then schema.error("n must rise, but %s follows %s", n[i], n[i - 1]) end
  end
  return n
end

local function run_grids(options, n, parameter, name)
  local params = { [parameter] = n }
  local others = schema.optional(options.params, {}, schema.table, "params")
  for _, key in ipairs(schema.sorted_keys(others)) do
    if key == parameter then schema.error("params.%s is set by n", key) end
    params[key] = { others[key] }
  end
  local rows = sweep { case = options.case, params = params, jobs = options.jobs, name = name }
  for i, row in ipairs(rows) do
    if row.run_status ~= 0 then
      console.fail(1, ("%sthe run with %s=%s failed: %s"):format(schema.where(), parameter, n[i],
        row.run_message))
    end
  end
  return rows
end

local function errors_in(rows, key)
  local errors = {}
  for i, row in ipairs(rows) do
    if row[key] == nil then
      schema.error("the case reports no %s%s", schema.describe(key), schema.hint(key, row))
    end
    errors[i] = schema.positive(row[key], ("the error %s of run %d"):format(key, i))
  end
  return errors
end

local function print_orders(parameter, n, keys, by_key)
  local rows = { { parameter } }
  for i, cells in ipairs(n) do rows[i + 1] = { cells } end
  for j, key in ipairs(keys) do
    rows[1][2 * j], rows[1][2 * j + 1] = key, "order"
    for i = 1, #n do
      rows[i + 1][2 * j] = ("%.3e"):format(by_key[key].errors[i])
      rows[i + 1][2 * j + 1] = i > 1 and ("%.2f"):format(by_key[key].orders[i - 1]) or "-"
    end
  end
  io.stdout:write(text.table(rows))
end

local function plot_orders(name, parameter, n, keys, by_key)
  local plot = { name = name, title = name, xlabel = parameter, ylabel = "error", logx = true,
    logy = true }
  for j, key in ipairs(keys) do
    local found, line = by_key[key], {}
    for i, cells in ipairs(n) do line[i] = found.errors[#n] * (n[#n] / cells) ^ found.order end
    plot[2 * j - 1] = { x = n, y = found.errors, label = key, style = "points" }
    plot[2 * j] = { x = n, y = line, label = ("order %.2f"):format(found.order), style = "line" }
  end
  image.plot(plot)
end

local function default_name()
  session.store.convergences = (session.store.convergences or 0) + 1
  local count = session.store.convergences
  return count == 1 and "convergence" or "convergence_" .. count
end

---Runs a case on each grid, or takes the errors as given, and prints and plots the orders.
---@param options meshkov.ConvergenceOptions
---@return meshkov.Orders orders of the first error
return function(options)
  local given = schema.table(options, "the argument of mk.convergence").errors
  schema.keys(options, "mk.convergence", given ~= nil and KEYS_WITH_ERRORS or KEYS)
  local n = check_resolutions(options.n)
  local parameter = schema.optional(options.parameter, "n", schema.string, "parameter")
  local name = options.name == nil and default_name() or schema.file_name(options.name, "name")
  local wants_plot = schema.optional(options.plot, true, schema.boolean, "plot")
  local keys = type(options.error) == "table"
    and schema.list(options.error, "error", { min = 1, max = 4 }, schema.string)
    or { schema.optional(options.error, "error", schema.string, "error") }

  local by_key = {}
  if given ~= nil then
    local errors = schema.list(given, "errors", { min = #n, max = #n }, schema.positive)
    by_key.error = orders_of(n, errors)
  else
    local rows = run_grids(options, n, parameter, name)
    for _, key in ipairs(keys) do by_key[key] = orders_of(n, errors_in(rows, key)) end
  end
  if not session.silent then print_orders(parameter, n, keys, by_key) end
  if wants_plot then plot_orders(name, parameter, n, keys, by_key) end
  local first = orders_of(n, by_key[keys[1]].errors)
  first.by_key = by_key
  return first
end
