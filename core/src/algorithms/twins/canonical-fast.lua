-- Rendezvous on the canonical line in 45 D rounds.
knows = "position"

function phase(i, agent)
  local r = 2 << i
  agent:wait(r)
  -- The pause is at the forward turn: agents that swap an edge one way then meet on the way back.
  if agent:position_bit(i) == 0 then
    agent:walk(r); agent:wait(1); agent:walk(-2 * r); agent:walk(r)
  else
    agent:walk(-r); agent:walk(2 * r); agent:wait(1); agent:walk(-r)
  end
end

function bound(d, level, kappa, nodes)
  if not nodes then return 45 * d end
end
