-- Rendezvous on the canonical line: three sweeps or waits in a phase, and a radius that grows.
knows = "position"
params = { even = "110", odd = "101" }

function phase(i, agent)
  local radius = 2 * (agent.memory.radius or 1)
  agent.memory.radius = radius
  local word = agent:position_bit(i) == 1 and params.odd or params.even
  print("radius", radius, "word", word)
  for k = 1, #word do
    if word:sub(k, k) == "1" then agent:sweep(radius) else agent:wait(4 * radius) end
  end
end

function bound(d) return 162 * d end
