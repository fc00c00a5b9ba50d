-- canonical-fast with more waiting, and a pause at every turn from forward to backward: 43 D rounds.
knows = "position"

function phase(i, agent)
  local unit, r = 1 << i, 2 << i
  agent:wait(unit)
  if agent:position_bit(i) == 1 then
    agent:walk(r); agent:wait(1); agent:walk(-2 * r); agent:walk(r)
    if agent:position_bit(i + 1) == 0 then agent:wait(1) end -- The next phase sets out backward.
  else
    agent:walk(-r); agent:walk(2 * r); agent:wait(1); agent:walk(-r)
  end
  agent:wait(3 * unit)
end

function bound(d, level, kappa, nodes)
  if not nodes then return 43 * d end
end
