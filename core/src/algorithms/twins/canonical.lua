-- Section 3 of Miller and Pelc: rendezvous on the canonical line in O(D).
knows = "position"

-- The blocks, of eleven, in which a red and a blue agent search.
local RED = { [1] = true, [8] = true, [9] = true }
local BLUE = { [1] = true, [10] = true, [11] = true }

function phase(i, agent)
  -- The start lies in the segment floor(position / 2^i), whose parity is bit i.
  local searches = agent:position_bit(i) == 1 and BLUE or RED
  local radius = 2 << i
  for block = 1, 11 do
    if searches[block] then agent:sweep(radius) else agent:wait(4 * radius) end
  end
end

-- From the proof of Theorem 3.4, which is about the infinite line.
function bound(d, level, kappa, nodes)
  if not nodes then return 704 * d end
end
