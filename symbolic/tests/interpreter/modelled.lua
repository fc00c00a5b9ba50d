for k = x:bit_length() - 1, 0, -1 do if x:bit(k) == 1 then out(k) else out(0, 1) end end

local k = 0
while x:bit(k) == 0 do k = k + 1 end
out(k, 2 ^ k, x // 3, x % 5, -x, ~x, x << 2, x >> 1, x & 6 | 1 ~ 8, x:log_star())

local function gcd(a, b) if b == 0 then return a end return gcd(b, a % b) end
out(gcd(x, 12))

local function counter() local n = 0; return function() n = n + 1; return n end end
local a, b = counter(), counter()
local pick = x > 20 and a or b
pick(); out(a(), b(), pick())

local function some(n) if n > 40 then return 1, 2, 3 elseif n > 9 then return end return nil end
out(select('#', some(x)), #{ some(x) }, (some(x)), some(x))

for k = 1, 4 do
  if x:bit(k) == 1 then goto continue end
  if k == 3 and x > 32 then break end
  out(k)
  ::continue::
end

local n = 0
::again::
n = n + 7
if n > x then goto done end
goto again
::done::
repeat local m = n // 2; n = m until m < 3
out(n)

local list = {}
for k = 0, 2 do if x:bit(k) == 1 then table.insert(list, (k * 2) % 3) end end
table.sort(list, function(a, b) return a > b end)
out(#list, table.concat(list, "-"), table.remove(list), table.unpack(list))

local seen = { [3] = "a", b = 2, [true] = 1 }
seen[x % 5] = "c"
for key, value in pairs(seen) do out(key, value) end
out(seen[3], seen[x], next(seen))

for place, value in ipairs { x, x > 3 and 1 or nil, 5 } do out(place, value) end

local word = x % 2 == 0 and "RLW" or ("LW"):rep(2)
out(word:sub(x % 7, x % 7), #word, word:upper(), word:find("W"), ("%d:%s"):format(x % 3, word))
for letter in word:gmatch("[LR]") do out(letter .. 1.5) end

local Pair = {}
Pair.__index = Pair
Pair.__add = function(a, b) return setmetatable({ n = a.n + b.n }, Pair) end
Pair.__lt = function(a, b) return a.n < b.n end
Pair.__call = function(self, k) return self.n * k end
function Pair:half() return self.n // 2 end
local a, b = setmetatable({ n = x }, Pair), setmetatable({ n = 9 }, Pair)
out((a + b):half(), a < b, a == b, a(2), getmetatable(a) == Pair)

out(math.max(x, 7, 3), math.min(x, 9), math.abs(30 - x), math.floor(x / 4), math.ceil(x % 4 / 3))
out(math.sqrt(x % 3), math.huge > x, -2 ^ 2, 2 ^ -1, 7 // -2.0, -7 % 2.5, 0x10, 1e2, "\65\n" < "B")

total = 0
for k = 1, x % 6, 0.5 do total = total + k end
local a, b = 1, 2
if x > 5 then a, b = b, a end
out(total, a, b)
