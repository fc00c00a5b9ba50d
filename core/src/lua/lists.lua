-- The functions on lists that the sandbox and the symbolic interpreter share. They must agree comparison for
-- comparison, since a script's `before` need not be an order.
local function add_list_functions(table, move)
  local function min(a, b) return a < b and a or b end

  function table.insert(list, ...)
    local length, count, place, value = #list, select("#", ...), ...
    if count == 1 then
      place, value = length + 1, place
    elseif count ~= 2 or place < 1 or place > length + 1 then
      error("table.insert needs a list, a position within it if any, and a value")
    else
      move(list, place, length, place + 1)
    end
    list[place] = value
  end

  function table.remove(list, place)
    local length = #list
    place = place or length
    if place ~= length and (place < 1 or place > length + 1) then
      error("table.remove needs a position within the list")
    end
    local value = list[place]
    if place < length then move(list, place + 1, length, place) end
    list[place < length and length or place] = nil
    return value
  end

  -- A stable merge sort. Lua's own picks pivots by the clock, which would order ties at random.
  function table.sort(list, before)
    before = before or function(a, b) return a < b end
    local length, width = #list, 1
    while width < length do
      for first = 1, length - width, 2 * width do
        local left, right = move(list, first, first + width - 1, 1, {}), first + width
        local last, place = min(right + width - 1, length), first
        for i = 1, width do
          while right <= last and before(list[right], left[i]) do
            list[place], place, right = list[right], place + 1, right + 1
          end
          list[place], place = left[i], place + 1
        end
      end
      width = 2 * width
    end
  end
end
