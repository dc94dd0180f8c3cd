-- How the case language and its C bindings word and raise errors.
local console = require "meshkov.util.console"
local schema = require "meshkov.util.schema"

local fault = { hint = schema.hint }

---A value as messages show it, with the items of a short list.
function fault.show(value)
  if type(value) ~= "table" or rawlen(value) == 0 or rawlen(value) > 6 then
    return schema.describe(value)
  end
  local items = {}
  for i = 1, rawlen(value) do items[i] = schema.describe(rawget(value, i)) end
  return "{ " .. table.concat(items, ", ") .. " }"
end

---A fault in the script or its set-up.
function fault.script(message)
  schema.error("%s", message)
end

---A failure while stepping or writing.
function fault.running(message)
  console.fail(1, schema.where() .. message)
end

---A failure of a user's function, which says where it happened already.
function fault.callback(message)
  error(console.attach(message, { in_callback = true }), 0)
end

---Notes what an error from C is about. The arguments after `message` make a meshkov.Culprit.
function fault.blame(message, key, number, name)
  console.attach(message, { culprit = { key = key, number = number, name = name } })
end

---A message handler: any error as text that starts with the user's file and line.
---@return string
function fault.describe(problem)
  local ok, message = pcall(tostring, problem)
  if not ok then message = "an error that cannot be shown" end
  if message:find "^[^\n]-:%d+: " and not message:find "^%[meshkov" then return message end
  return schema.where() .. message
end

local originals = setmetatable({}, { __mode = "k" })

---Makes errors about what `wrapper` returns point at the user's function inside it.
---@return function wrapper
function fault.stand_in(wrapper, original)
  originals[wrapper] = original
  return wrapper
end

---The place, as schema.where gives it, of the line that defines `fn`.
---@param fn function
---@return string
function fault.definition(fn)
  local info = debug.getinfo(originals[fn] or fn, "S")
  return schema.is_internal(info.source) and schema.where()
    or ("%s:%d: "):format(info.source:match "^@(.*)" or info.short_src, info.linedefined)
end

---Raises an error about what `fn` returned, at the line that defines it.
---@param fn function
---@param message string
function fault.returned(fn, message)
  error(("%sin what this function returned, %s"):format(fault.definition(fn), message), 0)
end

return fault
