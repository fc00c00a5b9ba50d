-- Rendezvous at a known distance, in about half the time that the paper claims.
knows = "distance"
repeats_from = 1

function phase(i, agent)
  local d = agent:distance()
  if i == 0 then
    agent:sweep(d) -- New: find a sleeper at once.
    agent:sweep(d * agent:kappa() * agent:level())
  else
    for block = 1, 2 do -- Colour c searches in c of the two blocks.
      if block <= agent:colour(d) then agent:sweep(d) else agent:wait(4 * d) end
    end
  end
end

function bound(d, level, kappa, nodes)
  if not nodes then return 4 * d * kappa * level + 12 * d end
end
