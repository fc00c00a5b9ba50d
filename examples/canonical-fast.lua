-- Rendezvous on the canonical line in 46 D rounds.
knows = "position"

function phase(i, agent)
  local unit, odd = 1 << i, i % 2
  local out = odd == 1 and -unit or unit
  -- One round at every second turn: agents that cross on the way out then meet on the way back.
  local pause = 1 - odd
  if agent:position_bit(i) == odd then -- Linger on the way.
    agent:walk(out); agent:wait(3 * unit); agent:walk(out); agent:wait(unit + pause); agent:walk(-2 * out)
  else -- Hurry, and wait at home.
    agent:walk(2 * out); agent:wait(pause); agent:walk(-2 * out); agent:wait(4 * unit)
  end
end

function bound(d, level, kappa, nodes)
  if not nodes then return 46 * d end
end
