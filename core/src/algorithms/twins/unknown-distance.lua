-- Section 5 of Miller and Pelc: rendezvous at an unknown distance in O(D^2 (log* l)^3).

-- The string S of each colour: its two bits, with 0011 for 0 and 1100 for 1, and then a 1.
local S = { [0] = "001100111", [1] = "001111001", [2] = "110000111" }

function phase(i, agent)
  local g = i + 1
  local radius = 1 << g:bit_length()
  local strides = agent:kappa() * agent:level()

  -- Stage 0: wait.
  agent:wait(36 * radius * strides)

  -- Stage 1: colouring.
  agent:sweep(g * strides)
  local s = S[agent:colour(g)]

  -- Stage 2: search.
  agent:loop(strides, function()
    for block = 1, 9 do
      if s:sub(block, block) == "1" then agent:sweep(radius) else agent:wait(4 * radius) end
    end
  end)
end

-- Fact 5.3, for the latest epoch that any of the lemmas of Section 5 names: that of Lemma 5.27.
-- The built-in algorithm claims the bound of each lemma for its own case.
function bound(d, level, kappa, nodes)
  if nodes then return nil end
  local epochs = d:bit_length() + (level - 1):bit_length() + 2
  return 2 * kappa * level * (25 * (1 << 2 * epochs) - (1 << epochs) - 24)
end
