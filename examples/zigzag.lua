-- Wait, then walk out to both sides, twice as far as in the phase before.
knows = "position"

function phase(i, agent)
  local r = 2 << i
  agent:wait(r)
  -- Bit i of the start's position says to which side the agent sets out.
  if agent:position_bit(i) == 0 then
    agent:walk(r); agent:wait(1); agent:walk(-2 * r); agent:walk(r)
  else
    agent:walk(-r); agent:walk(2 * r); agent:wait(1); agent:walk(-r)
  end
end
