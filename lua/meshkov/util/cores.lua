-- The cores of child processes. When OpenMP binds threads, it confines the main thread to the first
-- of its places, and every child would inherit that one place. A place is a list of processors.
local cores = {}

-- These choose processors too, and would overrule a child's OMP_PLACES or be overruled noisily.
local RIVAL_VARIABLES = { "GOMP_CPU_AFFINITY", "KMP_AFFINITY", "KMP_HW_SUBSET" }

-- Places may overlap, so each processor is kept only in the first that has it.
local function disjoint(places)
  local kept, seen = {}, {}
  for _, place in ipairs(places) do
    local fresh = {}
    for _, processor in ipairs(place) do
      if not seen[processor] then fresh[#fresh + 1] = processor end
      seen[processor] = true
    end
    if #fresh > 0 then kept[#kept + 1] = fresh end
  end
  return kept
end

local function processors_of(places)
  local processors = {}
  for _, place in ipairs(places) do table.move(place, 1, #place, #processors + 1, processors) end
  return processors
end

local function part_of(list, index, count)
  return table.move(list, (index - 1) * #list // count + 1, index * #list // count, 1, {})
end

-- Children get whole places if those divide evenly, or if there are at least two for each child.
-- Otherwise one child could have half as much as another, so the processors are shared out instead.
local function share_of(places, index, count)
  if #places % count == 0 or #places >= 2 * count then return part_of(places, index, count) end
  local mine, share = {}, {}
  for _, processor in ipairs(part_of(processors_of(places), index, count)) do
    mine[processor] = true
  end
  for _, place in ipairs(places) do
    local part = {}
    for _, processor in ipairs(place) do part[#part + 1] = mine[processor] and processor or nil end
    if #part > 0 then share[#share + 1] = part end
  end
  return share
end

---Where a child may run: on share `index` of `count`, or without those on all the places.
---@param places integer[][] this process's, which has none unless it binds its threads
---@param index? integer
---@param count? integer
---@return integer[] processors none if the child is to inherit them
---@return table<string, string|false> changes to its environment
function cores.for_child(places, index, count)
  local distinct, changes = disjoint(places), {}
  local all = processors_of(distinct)
  if #all == 0 or not index then return all, changes end
  for _, name in ipairs(RIVAL_VARIABLES) do changes[name] = false end
  if count > #all then -- there is no core for each, so the system moves them as it sees fit
    changes.OMP_PLACES, changes.OMP_PROC_BIND = false, "false"
    return all, changes
  end
  local share, texts = share_of(distinct, index, count), {}
  for i, place in ipairs(share) do texts[i] = "{" .. table.concat(place, ",") .. "}" end
  changes.OMP_PLACES = table.concat(texts, ",")
  return processors_of(share), changes
end

return cores
