-- The library that a script sees. It is interpreted like a script, so it works on unknowns and choices.
--
-- Each function must do what the sandbox's does (core/src/lua/sandbox.lua), or call `refuse`. The globals here
-- are the primitives of builtin.rs, the agent's `methods`, and the `replaced` parameters.
local base, math, string, table = {}, {}, {}, {}

base.error, base.type, base.select = error, type, select
base.rawequal, base.rawget, base.rawlen, base.rawset = rawequal, rawget, rawlen, rawset
base._VERSION = "Lua 5.4"

-- Only a trace shows what is printed.
function base.print() end

function base.assert(holds, ...)
  if holds then return holds, ... end
  error((...) or "assertion failed!")
end

-- Metatables. As in the sandbox, a table gets a copy of the metamethods, which also holds the `given` table.

function base.setmetatable(object, given)
  if given == nil then return set_metamethods(object, nil) end
  local names, copy = keys(given), {}
  for i = 1, #names do
    if is_known(names[i]) then copy[names[i]] = rawget(given, names[i]) end
  end
  if copy.__gc or copy.__close or copy.__mode then error("a script cannot use __gc, __close or __mode") end
  copy.given = given
  return set_metamethods(object, copy)
end

local function metamethod(object, name)
  local own = metamethods(object)
  return own and own[name] or nil
end

function base.getmetatable(object) return metamethod(object, "given") end

-- Traversals, in the sandbox's order: numbers, strings, false, true.

local function is_before(unknown, other)
  local is_no_number = is_known(other) and type(other) ~= "number"
  return is_no_number or unknown < other
end

-- The known keys come first and in order. Each unknown one is put in its place among them by insertion sort.
local function sorted_keys(object)
  local all, list, length = keys(object), {}, 0
  for i = 1, #all do
    local key, place, is_new = all[i], length + 1, true
    -- An unknown key may be equal to one that is listed already.
    if not is_known(key) then
      for j = 1, length do is_new = is_new and not rawequal(key, list[j]) end
    end
    if is_new and rawget(object, key) ~= nil then
      while not is_known(key) and place > 1 and is_before(key, list[place - 1]) do
        list[place], place = list[place - 1], place - 1
      end
      list[place], length = key, length + 1
    end
  end
  return list, length
end

function base.pairs(object)
  local own = metamethod(object, "__pairs")
  if own then return own(object) end
  local list, length = sorted_keys(object)
  local done = 0
  return function()
    while done < length do
      done = done + 1
      local value = rawget(object, list[done])
      if value ~= nil then return list[done], value end
    end
  end
end

function base.next(object, after)
  local all, held = keys(object), {}
  for i = 1, #all do held[all[i]] = rawget(object, all[i]) end
  -- A traversal may have cleared the key that it is at.
  if after ~= nil then held[after] = true end
  local list, length = sorted_keys(held)
  for i = 0, length - 1 do
    if rawequal(list[i], after) then return list[i + 1], rawget(object, list[i + 1]) end
  end
  return nil
end

local function following(list, previous)
  local place = integer(previous) + 1
  local value = list[place]
  if value == nil then return nil end
  return place, value
end

function base.ipairs(list)
  if list == nil then refuse("ipairs of nil") end
  return following, list, 0
end

-- Lists.

local function listed(list)
  if type(list) ~= "table" then refuse("a list that is no table") end
  return list
end

-- Lua's own functions on lists call `__len` at other times than these do, and let its result wrap round.
local function without_own_length(list)
  if metamethod(list, "__len") then refuse("this function of a list that has __len") end
  return list
end

function table.pack(...)
  local list = { ... }
  list.n = select("#", ...)
  return list
end

function table.unpack(list, first, last)
  if first == nil then first = 1 end
  if last == nil then last = #list end
  return unpack(listed(list), first, last)
end

local function move(from, first, last, place, to)
  if to == nil then to = from end
  from, to = listed(from), listed(to)
  first, last, place = integer(first), integer(last), integer(place)
  if metamethods(from) or metamethods(to) then refuse("moving within a list that has a metatable") end
  -- Where the two ranges overlap, an item must be read before it is overwritten.
  if place > last or place <= first or not rawequal(from, to) then
    for i = 0, last - first do to[place + i] = from[first + i] end
  else
    for i = last - first, 0, -1 do to[place + i] = from[first + i] end
  end
  return to
end
table.move = move

function table.concat(list, between, first, last)
  local text = ""
  if between == nil then between = "" end
  if type(between) ~= "string" then refuse("a separator that is no string") end
  list = without_own_length(listed(list))
  first, last = integer(first or 1), integer(last or #list)
  for i = first, last do
    local item = list[i]
    if type(item) ~= "string" and type(item) ~= "number" then error("invalid value in table.concat") end
    text = text .. item .. (i < last and between or "")
  end
  return text
end

add_list_functions(table, move) -- From the core's lists.lua.
local insert, remove, sort = table.insert, table.remove, table.sort

function table.insert(list, ...) return insert(without_own_length(list), ...) end
function table.remove(list, place) return remove(without_own_length(list), place) end
function table.sort(list, before) return sort(without_own_length(list), before) end

-- Numbers.

math.huge, math.pi = 1 / 0, 3.141592653589793
math.maxinteger, math.mininteger = 9223372036854775807, -9223372036854775807 - 1
math.floor, math.ceil = floor, ceil

local function extreme(is_better, best, ...)
  if best == nil then refuse("the extreme of nothing") end
  local others = { ... }
  for i = 1, select("#", ...) do
    if is_better(others[i], best) then best = others[i] end
  end
  return best
end

function math.max(...) return extreme(function(a, b) return b < a end, ...) end
function math.min(...) return extreme(function(a, b) return a < b end, ...) end

function math.abs(number)
  if type(number) ~= "number" then refuse("math.abs of this value") end
  if is_known(number) and is_float(number) then return native("call", "math", "abs", number) end
  if number < 0 then return -number end
  return number
end

function math.type(...)
  if type((...)) ~= "number" then return native("call", "math", "type", ...) end
  -- The sandbox makes an integer of a float that reaches 2^53.
  if is_float((...)) and not is_known((...)) then refuse("math.type of an unknown float") end
  return is_float((...)) and "float" or "integer"
end

-- These two leave an integer as it is, so that may be unknown.
local function keeping_integers(library, name)
  return function(...)
    if select("#", ...) == 1 and type((...)) == "number" and not is_float((...)) then return ... end
    return native("call", library, name, ...)
  end
end
math.tointeger, base.tonumber = keeping_integers("math", "tointeger"), keeping_integers("_G", "tonumber")

-- Strings.

local function show(value)
  local kind, own = type(value), metamethod(value, "__tostring")
  if own then value = own(value) elseif kind == "function" or kind == "table" then return kind end
  if own and type(value) ~= "string" then refuse("a __tostring that gives no string") end
  return native("call", "_G", "tostring", value)
end
base.tostring = show

function string.format(form, ...)
  local values = table.pack(...)
  form = show(form)
  for i = 1, values.n do
    if type(values[i]) ~= "number" then values[i] = show(values[i]) end
  end
  return native("call", "string", "format", form, unpack(values, 1, values.n))
end

-- All indices beyond one end of a text give the same, so an unknown index has few cases.
local function slicing(name)
  return function(text, first, last)
    return native("call", "string", name, text, clamp(first, text), clamp(last, text))
  end
end
string.sub, string.byte = slicing("sub"), slicing("byte")

-- All matches are found at once, each as the number of its captures and then those.
function string.gmatch(...)
  local found, at = { native("all_matches", ...) }, 1
  return function()
    local first, count = at + 1, found[at]
    if count > 0 then at = first + count end
    return unpack(found, first, first + count - 1)
  end
end

-- What a script sees. Any other member of a library is the sandbox's own, on known values, or is absent there.

local function completed(library, library_name)
  return set_metamethods(library, { __index = function(_, name)
    if type(name) ~= "string" or not native("has_member", library_name, name) then return nil end
    library[name] = function(...) return native("call", library_name, name, ...) end
    return library[name]
  end })
end

local libraries = {
  math = completed(math, "math"),
  string = completed(string, "string"),
  table = completed(table, "table"),
}

local globals = new_sealed {
  __index = function(globals, name)
    if name == "_G" then return globals end
    if not libraries[name] then return base[name] end
    globals[name] = new_sealed { __index = libraries[name] }
    return globals[name]
  end,
  __newindex = function(globals, name, value)
    -- The parameters that the user gave replace the defaults as soon as those are there.
    if name == "params" and type(value) == "table" then
      for key, given in base.pairs(replaced) do
        if metamethods(value) then refuse("params with a metatable") end
        value[key] = given
      end
    end
    define(globals, name, value)
  end,
}

return globals, new_sealed { __index = methods }, string
