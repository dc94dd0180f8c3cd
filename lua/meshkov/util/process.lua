-- Child processes, started without a shell.
local cores = require "meshkov.util.cores"
local host = require "meshkov.host"

local process = {}

local Child = {}
Child.__index = Child

---The full path of a program, which is looked for on PATH unless its name has a slash.
---@param name string
---@return string?
function process.find(name)
  if name:find "/" then return host.real_path(name) and name end
  for folder in (os.getenv "PATH" or ""):gmatch "[^:]+" do
    if host.kind(folder .. "/" .. name) == "file" then return folder .. "/" .. name end
  end
end

---The meshkov program: this one, or under a stock interpreter $MESHKOV or the one on PATH.
---@return string?
function process.meshkov()
  return host.program or process.find(os.getenv "MESHKOV" or "meshkov")
end

local function environment(changes)
  local variables = {}
  for _, variable in ipairs(host.environment()) do
    if changes[variable:match "^[^=]*"] == nil then variables[#variables + 1] = variable end
  end
  for name, value in pairs(changes) do
    if value then variables[#variables + 1] = name .. "=" .. value end
  end
  return variables
end

---@class meshkov.ProcessOptions
---@field env? table<string, string|false> variables to set, or with false to remove
---@field cwd? string
---@field stdin? string a path; like the other two streams, /dev/null by default
---@field stdout? string a path to append to
---@field stderr? string
---@field share? integer[] { i, n }: of n children at a time, this has the ith share of the cores

---@param arguments string[] the program's path, then its arguments
---@param options meshkov.ProcessOptions
function process.start(arguments, options)
  local processors, changes = cores.for_child(host.places(), table.unpack(options.share or {}))
  for name, value in pairs(options.env or {}) do changes[name] = value end
  local id = assert(host.spawn(arguments, environment(changes),
    options.stdin or "/dev/null", options.stdout or "/dev/null", options.stderr or "/dev/null",
    options.cwd or ".", processors))
  return setmetatable({ id = id }, Child)
end

---@return integer? status nil while it runs; 128 + the signal if one killed it
function Child:poll()
  self.status = self.status or host.poll(self.id)
  return self.status
end

---@param name "INT"|"TERM"|"KILL"|"HUP"|"USR1"
function Child:signal(name)
  if not self:poll() then host.kill(self.id, name) end
end

return process
