-- Assertions. Each takes an optional label last, and fails at the line of the test.
local schema = require "meshkov.util.schema"
local text = require "meshkov.util.text"

local checks = {}

local function show(value)
  if type(value) == "number" then return text.number(value) end
  if type(value) == "string" then return ("%q"):format(value) end
  if type(value) ~= "table" then return value end
  local entries = {}
  for i, key in ipairs(schema.sorted_keys(value)) do
    entries[i] = (key == i and "" or tostring(key) .. " = ") .. tostring(show(value[key]))
  end
  return "{ " .. table.concat(entries, ", ") .. " }"
end

local function fail(label, message, ...)
  local shown = table.pack(...)
  for i = 1, shown.n do shown[i] = tostring(show(shown[i])) end
  error((label and tostring(label) .. ": " or "") .. message:format(table.unpack(shown)), 3)
end

local function same(a, b)
  if type(a) ~= "table" or type(b) ~= "table" or a == b then return a == b end
  for key, value in pairs(a) do
    if not same(value, rawget(b, key)) then return false end
  end
  for key in pairs(b) do
    if rawget(a, key) == nil then return false end
  end
  return true
end

---Tables are compared by their contents.
function checks.equal(got, want, label)
  if not same(got, want) then fail(label, "got %s, wanted %s", got, want) end
end

function checks.truthy(value, label)
  if not value then fail(label, "got %s", value) end
  return value
end

-- The comparisons below are all false for NaN.
function checks.near(got, want, tolerance, label)
  local within = type(got) == "number" and math.abs(got - want) <= tolerance
  if not within then fail(label, "got %s, wanted %s within %s", got, want, tolerance) end
end

---Like `near`, with a tolerance relative to `want`.
function checks.close(got, want, tolerance, label)
  local within = type(got) == "number" and math.abs(got - want) <= tolerance * math.abs(want)
  if not within then fail(label, "got %s, wanted %s within %s of it", got, want, tolerance) end
end

function checks.below(got, limit, label)
  local within = type(got) == "number" and got < limit
  if not within then fail(label, "got %s, wanted less than %s", got, limit) end
end

function checks.above(got, limit, label)
  local within = type(got) == "number" and got > limit
  if not within then fail(label, "got %s, wanted more than %s", got, limit) end
end

function checks.contains(whole, part, label)
  if not whole:find(part, 1, true) then fail(label, "%s is not in %s", part, whole) end
end

function checks.lacks(whole, part, label)
  if whole:find(part, 1, true) then fail(label, "%s is in %s", part, whole) end
end

---Checks that `body` raises a message that holds each of the given parts, and returns it.
function checks.raises(body, ...)
  local ok, problem = pcall(body)
  if ok then fail(nil, "no error was raised; wanted one with %s", { ... }) end
  local message = tostring(problem)
  for _, part in ipairs { ... } do
    if not message:find(part, 1, true) then fail(nil, "%s is not in %s", part, message) end
  end
  return message
end

return checks
