-- An output folder: who may write to it, and which of its files are ours to delete.
-- Its hidden ledger lists the files that runs wrote there, and is also the file that a run locks.
-- Only rank 0 comes here. A refusal is raised as { status =, message = }.
local files = require "meshkov.util.files"
local host = require "meshkov.host"

local LEDGER = ".meshkov"
local LEDGER_HEADER = "# meshkov files, format 1\n"
-- These are results even if the ledger was lost in copying a folder.
local KNOWN_RESULTS = { "^fields_%d+%.h5$", "^fields%.xmf$", "^checkpoint[%w_.-]*%.h5$",
  "^run%.json$", "^sweep%.json$" }

-- What a sweep's run prints. It is there before the run starts, so it does not count as a result.
local Folder = { RUN_LOG = "run.log", REPORT = "report.html", CHECK = "check" }
Folder.__index = Folder

local function refuse(status, message, ...)
  error({ status = status, message = message:format(...) }, 0)
end

local function must(ok, problem)
  if not ok then refuse(1, "cannot write to the output folder: %s", problem) end
  return ok
end

local function is_known_result(name)
  for _, pattern in ipairs(KNOWN_RESULTS) do
    if name:gsub("%.partial$", ""):find(pattern) then return true end
  end
  return false
end

-- The set of names in a folder's ledger. Those of subfolders end in a slash.
local function read_ledger(path)
  local names = {}
  local contents = files.read(path .. "/" .. LEDGER) or ""
  for name in contents:sub(#LEDGER_HEADER + 1):gmatch "([^\n]+)\n" do names[name] = true end
  return names
end

-- Calls `visit` on each file of ours under `path`, and `leave` on each subfolder after its files.
local function walk(path, visit, leave)
  local ledger = read_ledger(path)
  for _, name in ipairs(files.list(path)) do
    local entry = path .. "/" .. name
    if host.kind(entry, true) ~= "directory" then
      if ledger[name] or ledger[name:match "^(.*)%.partial$"] or is_known_result(name) then
        visit(entry)
      end
    elseif ledger[name .. "/"] then
      walk(entry, visit, leave)
      if leave then leave(entry) end
    end
  end
end

-- `meshkov report` writes its page later, so no ledger lists it. Its first bytes identify it.
local function remove_report(path)
  local report = path .. "/" .. Folder.REPORT
  if files.read_part(report, 0, 512):find('<meta name="generator" content="Meshkov', 1, true) then
    must(os.remove(report))
  end
end

local function append_to_ledger(path, name)
  local ledger <close> = must(io.open(path .. "/" .. LEDGER, "a+b"))
  local size = ledger:seek "end"
  -- A power cut can leave part of the header, or of a line.
  local lead = LEDGER_HEADER:sub(size + 1)
  if lead == "" and ledger:seek("end", -1) and ledger:read(1) ~= "\n" then lead = "\n" end
  must(ledger:seek "end")
  must(ledger:write(lead, name, "\n"))
  must(ledger:flush())
end

---Whether a run that wrote to `path` made its subfolder `name`.
function Folder.has_subfolder(path, name)
  return read_ledger(path)[name .. "/"] == true
end

---@param path string
---@param mode "new"|"resume"|"overwrite"
function Folder.new(path, mode)
  return setmetatable({ path = path, mode = mode, ledgers = {} }, Folder)
end

---Makes the folder and keeps other runs out of it.
function Folder:lock()
  if self.held then return end
  must(files.make_folder(self.path))
  local lock, problem = host.lock(self.path .. "/" .. LEDGER)
  if lock == false then
    refuse(2, "another run is writing to %s; wait for it, or choose another folder with --out",
      self.path)
  end
  self.held = must(lock, problem)
end

---Refuses a folder that is in use or holds results, without making or deleting anything.
function Folder:inspect()
  if host.kind(self.path .. "/" .. LEDGER) then self:lock() end
  if self.mode ~= "new" then return end
  walk(self.path, function()
    refuse(2, "%s already holds results; continue them with --resume, replace them with "
      .. "--overwrite, or choose another folder with --out", self.path)
  end)
end

---Takes the folder for this run, and under "overwrite" deletes the earlier results.
function Folder:claim()
  self:lock()
  self:inspect()
  if self.mode ~= "overwrite" then return end
  walk(self.path, function(file) must(os.remove(file)) end, function(subfolder)
    remove_report(subfolder)
    os.remove(subfolder .. "/" .. Folder.RUN_LOG)
    os.remove(subfolder .. "/" .. LEDGER)
    os.remove(subfolder) -- stays if the user has files in it
  end)
  remove_report(self.path)
  must(io.open(self.path .. "/" .. LEDGER, "wb")):close()
end

function Folder:path_of(subfolder)
  return subfolder and self.path .. "/" .. subfolder or self.path
end

function Folder:note(path, name)
  self.ledgers[path] = self.ledgers[path] or read_ledger(path)
  if self.ledgers[path][name] then return end
  if self.mode == "new" and not name:find "/$" and host.kind(path .. "/" .. name) then
    refuse(2, "%s/%s already exists; replace it with --overwrite, or choose another folder with "
      .. "--out", path, name)
  end
  append_to_ledger(path, name)
  self.ledgers[path][name] = true
end

---Makes a subfolder of ours.
function Folder:add_subfolder(name, subfolder)
  self:note(self:path_of(subfolder), name .. "/")
  must(files.make_folder(self:path_of(subfolder) .. "/" .. name))
end

---Notes a file as ours, before it is written.
function Folder:add_file(name, subfolder)
  self:note(self:path_of(subfolder), name)
end

function Folder:write(name, subfolder, contents)
  self:add_file(name, subfolder)
  must(files.write(self:path_of(subfolder) .. "/" .. name, contents))
end

function Folder:release()
  if self.held then self.held:release() end
  self.held = nil
end

return Folder
