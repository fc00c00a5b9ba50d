-- Rendezvous on the canonical line: three sweeps or waits in a phase, and a radius that grows. It is wrong.
knows = "position"
params = { even = "110", odd = "101" }

local radius = 1

function phase(i, agent)
  radius = 2 * radius
  local word = agent:position_bit(i) == 1 and params.odd or params.even
  print("radius", radius, "word", word)
  for k = 1, #word do
    if word:sub(k, k) == "1" then agent:sweep(radius) else agent:wait(4 * radius) end
  end
end

function bound(d) return 162 * d end
