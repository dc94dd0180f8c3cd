-- Measures the part of a shape that lies in a grid's box, whatever the grid's cells. Boxes that the
-- surface may cross are halved until there are enough of them, and those are then sampled.
local AXES = require("meshkov.setup.grid").AXES

local MOST_BOXES, MOST_HALVINGS, SAMPLES = 1024, 90, 8192
-- Multiples of these, modulo 1, spread evenly over a cube (Roberts's R3 sequence).
local STRIDES = { 0.8191725133961645, 0.6710436067037893, 0.5497004779019703 }

-- The centre and the size of the box in which the shape and the grid meet, if they do.
local function common_box(shape, grid)
  local center, size = { 0, 0, 0 }, { 0, 0, 0 }
  for axis = 1, grid.dimension do
    local ends = grid[AXES[axis]]
    local lo, hi = math.max(ends[1], shape.lo[axis]), math.min(ends[2], shape.hi[axis])
    if lo >= hi then return nil end
    center[axis], size[axis] = (lo + hi) / 2, hi - lo
  end
  return center, size
end

local function longest_axis(size)
  local axis = size[2] > size[1] and 2 or 1
  return size[3] > size[axis] and 3 or axis
end

-- Halves `size`. Returns the centres of the halves that the surface may cross, and the total weight
-- of those that are inside.
local function halve(shape, centers, size, weight)
  local axis, crossed, inside = longest_axis(size), {}, 0
  size[axis] = size[axis] / 2
  local reach = shape.stretch * math.sqrt(size[1] ^ 2 + size[2] ^ 2 + size[3] ^ 2) / 2
  for _, center in ipairs(centers) do
    for side = -0.5, 0.5 do
      local half = { table.unpack(center) }
      half[axis] = half[axis] + side * size[axis]
      local distance = shape.distance(table.unpack(half))
      if distance < -reach then
        inside = inside + weight(half[2])
      elseif distance <= reach then
        crossed[#crossed + 1] = half
      end
    end
  end
  return crossed, inside
end

-- The total weight of the boxes' parts that are inside, and three standard errors of that.
local function sample(shape, centers, size, weight)
  if #centers == 0 then return 0, 0 end
  local each, sum, squares, largest, n = SAMPLES // #centers, 0, 0, 0, 0
  for _, center in ipairs(centers) do
    for _ = 1, each do
      n = n + 1
      local y = center[2] + (n * STRIDES[2] % 1 - 0.5) * size[2]
      local share = weight(y) / each
      largest = math.max(largest, share)
      if shape.distance(center[1] + (n * STRIDES[1] % 1 - 0.5) * size[1], y,
        center[3] + (n * STRIDES[3] % 1 - 0.5) * size[3]) <= 0 then
        sum, squares = sum + share, squares + share ^ 2
      end
    end
  end
  return sum, 3 * math.sqrt(squares + largest ^ 2)
end

---@param shape meshkov.ShapeParts
---@param grid meshkov.Grid
---@return number volume on an axisymmetric grid, for one radian
---@return number doubt how far off that may be
return function(shape, grid)
  local center, size = common_box(shape, grid)
  if not center then return 0, 0 end
  local by_radius = grid.geometry == "axisymmetric"
  local function weight(y) return by_radius and y or 1 end
  local centers, volume, box_volume = { center }, 0, 1
  for axis = 1, grid.dimension do box_volume = box_volume * size[axis] end
  for _ = 1, MOST_HALVINGS do
    local inside
    centers, inside = halve(shape, centers, size, weight)
    box_volume = box_volume / 2
    volume = volume + inside * box_volume
    local is_known = #centers * box_volume * weight(center[2]) < 0.01 * volume
    if #centers > MOST_BOXES or is_known then break end
  end
  local inside, doubt = sample(shape, centers, size, weight)
  return volume + inside * box_volume, doubt * box_volume
end
