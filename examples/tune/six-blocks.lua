-- Schedules of six blocks for the canonical line. In phase i, bit i of the position picks one of two words.
-- R goes right and back, L goes left and back, and W waits as long.
knows = "position"

params = { even = "RLWWWW", odd = "RLRLRL" }
space = {
  even = { letters = "RLW", length = 6 },
  odd = { letters = "RLW", length = 6 },
}

function phase(i, agent)
  local word = agent:position_bit(i) == 1 and params.odd or params.even
  local r = 2 << i
  for k = 1, #word do
    local block = word:sub(k, k)
    if block == "W" then
      agent:wait(2 * r)
    else
      local side = block == "R" and r or -r
      agent:walk(side)
      agent:walk(-side)
    end
  end
end
