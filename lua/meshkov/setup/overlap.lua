-- Whether a shape reaches into a box, however small the shape is. To touch the box is not enough.
local huge, max, min, sqrt, unpack = math.huge, math.max, math.min, math.sqrt, table.unpack

local MARGIN = 1e-6 -- of a cell
local MOST_MOVES = 30 -- a true distance needs one, and a rough one several
local MOST_SAMPLES = 1 << 24 -- over the whole grid

-- Follows the distance downhill from a point, without leaving the box. True if that leads inside.
local function descend(distance, point, lo, hi, cell)
  local here = distance(unpack(point))
  for _ = 1, MOST_MOVES do
    local slopes, square = {}, 0
    for axis, size in ipairs(cell) do
      local moved = { unpack(point) }
      moved[axis] = moved[axis] + MARGIN * size
      slopes[axis] = (distance(unpack(moved)) - here) / (MARGIN * size)
      square = square + slopes[axis] ^ 2
    end
    if not (square > 0 and square < huge) then return false end
    for axis, slope in ipairs(slopes) do
      local move = (here / square + MARGIN * cell[axis] / sqrt(square)) * slope
      point[axis] = max(lo[axis], min(hi[axis], point[axis] - move))
    end
    local before = here
    here = distance(unpack(point))
    if here <= 0 or math.abs(here - before) <= 1e-3 * before then break end
  end
  return here <= 0
end

-- Halves the box for as long as the distance from its centre leaves the answer open.
local function search(shape, lo, hi, cell)
  local center, square, longest, cells = { 0, 0, 0 }, 0, 1, 0
  for axis, size in ipairs(cell) do
    local side = hi[axis] - lo[axis]
    center[axis], square = lo[axis] + side / 2, square + side * side
    if side / size > cells then longest, cells = axis, side / size end
  end
  local distance = shape.distance(unpack(center))
  if distance <= 0 or distance > shape.stretch * sqrt(square) / 2 then return distance <= 0 end
  if cells <= 1 then return descend(shape.distance, center, lo, hi, cell) end
  local middle_lo, middle_hi = { unpack(lo) }, { unpack(hi) }
  middle_lo[longest], middle_hi[longest] = center[longest], center[longest]
  return search(shape, lo, middle_hi, cell) or search(shape, middle_lo, hi, cell)
end

-- A user's function promises nothing about other points, so it is tried in every cell.
local function sample(shape, lo, hi, cell)
  local distance, count, step = shape.distance, { 1, 1, 1 }, { 0, 0, 0 }
  for axis, size in ipairs(cell) do
    count[axis] = max(1, math.ceil((hi[axis] - lo[axis]) / size))
    step[axis] = (hi[axis] - lo[axis]) / count[axis]
  end
  local least, nearest = huge, nil
  for k = 0.5, count[3] do
    for j = 0.5, count[2] do
      local y, z = lo[2] + j * step[2], lo[3] + k * step[3]
      for i = 0.5, count[1] do
        local x = lo[1] + i * step[1]
        local here = distance(x, y, z)
        if here <= 0 then return true end
        if here < least then least, nearest = here, { x, y, z } end
      end
    end
  end
  return nearest ~= nil and descend(distance, nearest, lo, hi, cell)
end

-- Of all points in a box, the one nearest to an ellipsoid's centre on each axis lies deepest in it.
local function holds_nearest(shape, center, lo, hi)
  local function nearest(axis) return max(lo[axis], min(hi[axis], center[axis])) end
  return shape.distance(nearest(1), nearest(2), nearest(3)) <= 0
end

local function meets(shape, box_lo, box_hi, cells)
  local lo, hi = { 0, 0, 0 }, { 0, 0, 0 }
  for axis = 1, #cells.finest do
    lo[axis], hi[axis] = max(box_lo[axis], shape.lo[axis]), min(box_hi[axis], shape.hi[axis])
    if lo[axis] > hi[axis] then return false end
  end
  if shape.center then return holds_nearest(shape, shape.center, lo, hi) end
  for _, member in ipairs(shape.members or {}) do
    if shape.is_union then
      if meets(member, lo, hi, cells) then return true end
    elseif member.stretch < huge and not meets(member, lo, hi, cells) then
      return false
    elseif member.center and holds_nearest(shape, member.center, lo, hi) then
      return true
    end
  end
  if shape.is_union then return false end
  if shape.stretch < huge then return search(shape, lo, hi, cells.finest) end
  return sample(shape, lo, hi, cells.sampled)
end

---@param shape meshkov.ShapeParts
---@param grid meshkov.Grid the base grid
---@param level integer whose cells the search goes down to
---@return fun(lo: number[], hi: number[]): boolean
return function(shape, grid, level)
  local cells = { finest = grid:refined(level).spacing }
  while level > 0 and grid.count * 2 ^ (level * grid.dimension) > MOST_SAMPLES do
    level = level - 1
  end
  cells.sampled = grid:refined(level).spacing
  return function(box_lo, box_hi)
    local lo, hi = {}, {}
    for axis, size in ipairs(cells.finest) do
      lo[axis], hi[axis] = box_lo[axis] + MARGIN * size, box_hi[axis] - MARGIN * size
    end
    return meets(shape, lo, hi, cells)
  end
end
