-- Calls SUBJECT on the arguments that the phase's number picks, and raises an error that describes all that
-- came of it: the results, the arguments afterwards, and the metamethods that were called.
local log, agent = {}, nil

local function spy(results)
  local events = {}
  for name, result in pairs(results) do
    events["__" .. name] = function(...)
      log[#log + 1] = name:sub(1, 3) .. select("#", ...) .. #type((...))
      return result, "extra"
    end
  end
  return setmetatable({ 7, 8 }, events)
end

local function value(k)
  VALUES
end

local function describe(it, depth)
  if rawequal(it, agent:label(1)) then return "label" end
  if rawequal(it, agent) or rawequal(it, math) then return "own" end
  local kind = type(it)
  if kind == "number" then
    if it ~= it then return "nan" end
    if math.type(it) == "float" then return ("%a"):format(it) end
    if it > math.maxinteger or it < math.mininteger then return "large" .. it % 1000003 end
  elseif kind == "string" then
    return "'" .. #it .. ":" .. table.concat({ it:byte(1, 12) }, ".") .. "'"
  elseif kind == "table" then
    local text = getmetatable(it) and "m{" or "{"
    if depth == 0 then
      for key, item in next, it do text = text .. describe(key, 1) .. "=" .. describe(item, 1) .. "," end
    end
    return text .. "}"
  end
  return tostring(it)
end

function phase(i, given)
  agent = given
  agent:sweep(1)
  local arguments, count = {}, 0
  while i > 0 do
    count = count + 1
    arguments[count], i = value(i % 100), i // 100
  end
  local results = table.pack((SUBJECT)(table.unpack(arguments, 1, count)))
  local text = "gave " .. results.n
  for k = 1, math.min(results.n, 6) do
    text = text .. " " .. describe(results[k], 0)
    for j = 1, count do
      if type(results[k]) == "table" and rawequal(results[k], arguments[j]) then text = text .. "@" .. j end
    end
  end
  if IS_ITERATOR then
    local control = results[3]
    for _ = 1, 4 do
      local step = table.pack(results[1](results[2], control))
      text, control = text .. " >" .. step.n .. describe(step[1], 1) .. describe(step[2], 1), step[1]
      if control == nil then break end
    end
  end
  for j = 1, count do
    local it = arguments[j]
    if not rawequal(it, agent:label(1)) and type(it) == "table" then text = text .. " " .. describe(it, 0) end
  end
  if IS_MOVE then return end
  error(text .. " " .. table.concat(log) .. ".", 0)
end
