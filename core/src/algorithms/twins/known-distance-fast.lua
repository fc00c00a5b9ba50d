-- Rendezvous at a known distance in (4 level + 27) D rounds.
knows = "distance"
repeats_from = 1

function phase(i, agent)
  local d = agent:distance()
  if i == 0 then
    -- A sleeper behind is found by time D, and one in front by 3 D.
    agent:walk(-d)
    agent:walk(d)
    return agent:sweep(d * (agent:level() + 4))
  end
  -- Colour c searches in c of two blocks.
  for block = 1, 2 do
    if block <= agent:quick_colour(d) then agent:sweep(d) else agent:wait(4 * d) end
  end
end

function bound(d, level, kappa, nodes)
  if not nodes then return (4 * level + 27) * d end
end
