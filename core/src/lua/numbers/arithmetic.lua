-- The operators of a rewritten script, and the library functions that could wrap round or lose digits.
--
-- Each operator settles integers that fit at once. Tables keep their metamethods, and all else goes to
-- `exact`, which also raises the errors.
local exact, parse, approximate, is_computed = ...
local kind, type, tonumber, huge = math.type, type, tonumber, math.huge

local function slow(name, native)
  local exactly = exact[name]
  return function(a, b)
    if type(a) == "table" or type(b) == "table" then return (native(a, b)) end
    return exactly(a, b)
  end
end

local slow_add = slow("add", function(a, b) return a + b end)
local slow_sub = slow("sub", function(a, b) return a - b end)
local slow_mul = slow("mul", function(a, b) return a * b end)
local slow_idiv = slow("idiv", function(a, b) return a // b end)
local slow_mod = slow("mod", function(a, b) return a % b end)
local slow_shl = slow("shl", function(a, b) return a << b end)
local slow_shr = slow("shr", function(a, b) return a >> b end)
local div = slow("div", function(a, b) return a / b end)
local pow = slow("pow", function(a, b) return a ^ b end)

local function add(a, b)
  if kind(a) == "integer" and kind(b) == "integer" and (a + b < a) == (b < 0) then return a + b end
  return slow_add(a, b)
end

local function sub(a, b)
  if kind(a) == "integer" and kind(b) == "integer" and (a - b < a) == (b > 0) then return a - b end
  return slow_sub(a, b)
end

local function mul(a, b)
  if kind(a) == "integer" and kind(b) == "integer" then
    local size = (a + 0.0) * b
    if size < 9e18 and size > -9e18 then return a * b end
  end
  return slow_mul(a, b)
end

local function idiv(a, b)
  if kind(a) == "integer" and kind(b) == "integer" and b > 0 then return a // b end
  return slow_idiv(a, b)
end

local function mod(a, b)
  if kind(a) == "integer" and kind(b) == "integer" and b > 0 then return a % b end
  return slow_mod(a, b)
end

local function shl(a, b)
  if kind(a) == "integer" and kind(b) == "integer" and b >= 0 and b < 63 and a >> 63 - b == 0 then
    return a << b
  end
  return slow_shl(a, b)
end

local function shr(a, b)
  if kind(a) == "integer" and kind(b) == "integer" and b >= 0 then return a >> b end
  return slow_shr(a, b)
end

local function neg(a)
  if kind(a) and -a ~= a or type(a) == "table" then return -a end
  return exact.mul(a, -1)
end

-- Numeric for loops.

local function limit(last)
  if type(last) == "userdata" then return last > 0 and huge or -huge end
  return last
end

local function range(first, last, step)
  if step == nil then step = 1 end
  if kind(first) == "integer" and kind(last) == "integer" and (step == 1 or step == -1)
      and last < 1e18 and last > -1e18 and kind(step) == "integer" then
    return function()
      if first > last and step > 0 or first < last and step < 0 then return nil end
      first = first + step
      return first - step
    end
  end
  -- Lua's own loop names what is wrong with the three.
  for _ = limit(first), limit(last), limit(step) do break end
  if kind(step) == "float" then first = add(first, 0.0) end
  local value
  return function()
    value = value and add(value, step) or first
    if step > 0 and value <= last or step < 0 and value >= last then return value end
  end
end

-- The library.

function _G.type(...)
  local name = type(...)
  return name == "userdata" and is_computed(...) and "number" or name
end

function _G.tonumber(value, base)
  if type(value) == "userdata" and not base then return is_computed(value) and value or nil end
  local number = tonumber(value, base)
  if number and type(value) == "string" then return parse(value, base) end
  return number
end

local function number(value)
  return type(value) == "string" and parse(value) or value
end

local own = { min = math.min, max = math.max, ult = math.ult, pow = pow }

function own.type(...)
  return kind(...) or is_computed(...) and "integer" or nil
end

for _, name in ipairs { "floor", "ceil", "tointeger", "modf" } do
  local native = math[name]
  own[name] = function(x)
    if not kind(x) then
      x = number(x)
      if is_computed(x) then
        if name == "modf" then return x, 0.0 end
        return x
      end
    end
    return native(x)
  end
end

local abs, fmod = math.abs, math.fmod

function own.abs(x)
  x = number(x)
  if kind(x) == "integer" or is_computed(x) then return x < 0 and neg(x) or x end
  return abs(x)
end

function own.fmod(a, b)
  a, b = number(a), number(b)
  if kind(a) and kind(a) == kind(b) then return fmod(a, b) end
  local rest = mod(own.abs(a), own.abs(b))
  return a < 0 and neg(rest) or rest
end

function own.ldexp(x, exponent) return mul(x, pow(2, exponent)) end

-- The other functions round, as floats do. So none may give a number that only looks whole.
local function checked(x, result, ...)
  if abs(result) >= 2^53 and abs(x) < huge and x ~= 0 then
    error("a float overflows the 53 bits in which it is exact; use integers, and divide with //")
  end
  return result, ...
end

local function float(x)
  x = number(x)
  return type(x) == "userdata" and approximate(x) or x
end

for name, native in next, math do
  if type(native) == "function" then
    math[name] = own[name] or function(x, y)
      x = float(x)
      return checked(x, native(x, float(y)))
    end
  end
end

return add, sub, mul, div, idiv, mod, pow, shl, shr, neg, parse, limit, range
