-- A part of a layer's shape may be so small that it holds no centre of a coarse level. The criteria
-- would never see it, and never ask for the level that resolves it. So a coarse cell with such a
-- speck, or such a hole, is painted as the finest cell in it that has the speck.

-- Offsets from a cell to each combination of these, along the grid's axes.
local function combinations(dimension, ...)
  local offsets = { { 0, 0, 0 } }
  for axis = 1, dimension do
    local longer = {}
    for _, offset in ipairs(offsets) do
      for _, part in ipairs { ... } do
        longer[#longer + 1] = { table.unpack(offset) }
        longer[#longer][axis] = part
      end
    end
    offsets = longer
  end
  return offsets
end

---@param shape meshkov.ShapeParts
---@param grid meshkov.Grid the base grid
---@param levels integer
---@return fun(x: number, y: number, z: number, level: integer): number?, number?, number? find
---@return number reach on level 0, how far from the surface a centre may be for it to find any
return function(shape, grid, levels)
  local distance, dx, dy, dz = shape.distance, grid.dx, grid.dy or 0, grid.dz or 0
  local neighbours = combinations(grid.dimension, -1, 0, 1)
  local children = combinations(grid.dimension, -0.25, 0.25)
  local reach = (shape.stretch < math.huge and shape.stretch or 1)
    * math.sqrt(dx * dx + dy * dy + dz * dz) / 2

  local function moved(x, y, z, offset, scale)
    return x + offset[1] * dx * scale, y + offset[2] * dy * scale, z + offset[3] * dz * scale
  end

  -- A function that is no true distance could make this visit every one of the finest cells.
  local budget
  local function search(x, y, z, level, inside)
    local here, scale = distance(x, y, z), 0.5 ^ level
    budget = budget - 1
    if level == levels and (here <= 0) ~= inside then return x, y, z end
    if level == levels or budget < 0 or (inside and -here or here) > reach * scale then return end
    for _, child in ipairs(children) do
      local a, b, c = moved(x, y, z, child, scale)
      a, b, c = search(a, b, c, level + 1, inside)
      if a then return a, b, c end
    end
  end

  return function(x, y, z, level)
    local inside, scale = distance(x, y, z) <= 0, 0.5 ^ level
    for _, neighbour in ipairs(neighbours) do
      if (distance(moved(x, y, z, neighbour, scale)) <= 0) ~= inside then return end
    end
    budget = 16 * #children * levels
    return search(x, y, z, level, inside)
  end, reach
end
