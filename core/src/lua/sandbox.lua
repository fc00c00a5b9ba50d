-- The library that a script sees, and the three ways into a script.
--
-- A script reaches no table that outlives its call, learns no address, and starts no loop in C without
-- paying for it first. `spend(n)` counts n instructions, and `note_line` is the handler of errors.
local methods, sorted_keys, spend, note_line, output = ...

local function copy(from, names)
  local to = {}
  for name in names:gmatch("%S+") do to[name] = from[name] end
  return to
end

local base = copy(_G, "assert error ipairs rawequal rawget rawlen rawset select tonumber type _VERSION")
local libraries = {
  math = math,
  string = copy(string, "byte char len lower reverse sub upper"),
  table = copy(table, "pack unpack"),
}
math.random, math.randomseed = nil, nil

-- Metatables. A table gets a copy of the events that the collector and the unwinding of errors ignore.

local EVENTS = {}
for event in ([[index newindex call len eq lt le concat tostring pairs unm add sub mul div mod pow idiv
    band bor bxor shl shr bnot]]):gmatch("%S+") do
  EVENTS[#EVENTS + 1] = "__" .. event
end

function base.setmetatable(object, given)
  if given == nil then return setmetatable(object, nil) end
  if rawget(given, "__gc") or rawget(given, "__close") or rawget(given, "__mode") then
    error("a script cannot use __gc, __close or __mode")
  end
  local events = { given = given }
  for i = 1, #EVENTS do events[EVENTS[i]] = rawget(given, EVENTS[i]) end
  return setmetatable(object, events)
end

local function event(object, name)
  local events = getmetatable(object)
  return events and events[name] or nil
end

function base.getmetatable(object) return event(object, "given") end

-- Text, without addresses.

local function show(value)
  local kind = type(value)
  if kind == "function" or kind == "table" and not event(value, "__tostring") then return kind end
  return tostring(value)
end
base.tostring = show

function libraries.string.format(form, ...)
  form = show(form)
  spend(#form)
  for conversion in string.gmatch(form, "%%[-+ #%d.]*(.?)") do
    if conversion == "p" then error("a script cannot use the format %p") end
  end
  local values = table.pack(...)
  for i = 1, values.n do
    if type(values[i]) ~= "number" then values[i] = show(values[i]) end
  end
  return string.format(form, table.unpack(values, 1, values.n))
end

function libraries.string.rep(text, times, between)
  if text == "" and (between or "") == "" then return "" end
  return string.rep(text, times, between)
end

-- A match is charged for all the ways in which the pattern's repetitions could share the text.
for _, name in ipairs { "find", "match", "gmatch", "gsub" } do
  local search = string[name]
  libraries.string[name] = function(text, pattern, ...)
    local length, cuts, ways = string.len(text), 1, string.len(text) + 1.0
    if not (name == "find" and select(2, ...)) then
      for escape, item in string.gmatch(pattern, "(%%?)(.)") do
        if string.find(item, escape == "" and "[-+*]" or "[b%d]") then
          cuts = cuts + 1
          ways = ways * (length + cuts) / cuts
        elseif item == "?" then
          ways = ways * 2
        end
      end
    end
    spend(ways * (string.len(pattern) + 1) / 4)
    return search(text, pattern, ...)
  end
end

local of_strings = getmetatable("")
of_strings.__index, of_strings.__metatable = libraries.string, false

-- Lists. The length of a table can be far more than its size.

local function move(from, first, last, place, to)
  spend(last + 1.0 - first)
  return table.move(from, first, last, place, to)
end
libraries.table.move = move

function libraries.table.concat(list, between, first, last)
  first, last = first or 1, last or #list
  spend(last + 1.0 - first)
  return table.concat(list, between, first, last)
end

add_list_functions(libraries.table, move) -- From lists.lua.

-- Keys, in the order of `sorted_keys`.

function base.pairs(object)
  local own = event(object, "__pairs")
  if own then return own(object) end
  if type(object) ~= "table" then error("pairs needs a table, not a " .. type(object) .. " value") end
  local keys, done = sorted_keys(object), 0
  return function()
    while done < #keys do
      done = done + 1
      local value = rawget(object, keys[done])
      if value ~= nil then return keys[done], value end
    end
  end
end

function base.next(object, after)
  -- A traversal may have cleared the key that it is at.
  local keys = after == nil and {} or { [after] = true }
  for key in next, object do keys[key] = true end
  keys = sorted_keys(keys)
  for i = 0, #keys - 1 do
    if rawequal(keys[i], after) then return keys[i + 1], rawget(object, keys[i + 1]) end
  end
  return nil
end

-- Printing, which only a trace shows.

local is_traced = false

function base.print(...)
  if not is_traced then return end
  local values = table.pack(...)
  for i = 1, values.n do values[i] = show(values[i]) end
  output(table.concat(values, " "))
end

-- A memory, as a script would write it.
local function describe(value)
  if type(value) == "string" then return string.format("%q", value) end
  if type(value) ~= "table" then return show(value) end
  local fields, length = {}, 0
  for _, item in ipairs(value) do
    length = length + 1
    fields[length] = describe(item)
  end
  for key, item in base.pairs(value) do
    if math.type(key) ~= "integer" or key < 1 or key > length then
      local name = type(key) == "string" and key:match("^[%a_][%w_]*$") or "[" .. describe(key) .. "]"
      fields[#fields + 1] = name .. " = " .. describe(item)
    end
  end
  return #fields == 0 and "{}" or "{ " .. table.concat(fields, ", ") .. " }"
end

-- Each call has its own globals, and on first use its own front for each library.

local function front_of(shared) return { __index = shared, __metatable = false } end

local fronts, of_agent = {}, front_of(methods)
for name, library in next, libraries do fronts[name] = front_of(library) end

local of_globals = front_of(function(globals, name)
  local value = base[name] or name == "_G" and globals or fronts[name] and setmetatable({}, fronts[name])
  if value then rawset(globals, name, value) end
  return value or nil
end)

-- The parameters that the user gave replace the defaults as soon as those are there.

local given = {}

local function replace_defaults(globals, name, value)
  if name == "params" and type(value) == "table" then
    for key, replacement in next, given do value[key] = replacement end
  end
  rawset(globals, name, value)
end

local function set_params(params)
  given = params
  of_globals.__newindex = next(params) and replace_defaults or nil
end

local function new_globals(script)
  local globals = setmetatable({}, of_globals)
  script(globals)
  return globals
end

-- Gives the memory afterwards in a list, unless it is the empty table.
local function phase(script, name, index, memory, traced)
  local agent = setmetatable({ memory = memory or {} }, of_agent)
  is_traced = traced
  new_globals(script)[name](index, agent)
  memory = rawget(agent, "memory")
  if type(memory) == "table" and next(memory) == nil and not getmetatable(memory) then return nil end
  return { memory }
end

local function call(script, name, ...) return new_globals(script)[name](...) end

-- All that a script is given, each as it would write it.
local function names()
  local list = { "_G" }
  local function add(prefix, members)
    for name in next, members do list[#list + 1] = prefix .. name end
  end
  add("", base)
  add("agent.", methods)
  for name, library in next, libraries do add(name .. ".", library) end
  return list
end

local function guarded(entry)
  return function(...)
    is_traced = false
    return xpcall(entry, note_line, ...)
  end
end

return guarded(new_globals), guarded(phase), guarded(call), set_params, describe, names
