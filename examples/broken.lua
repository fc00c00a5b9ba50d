-- An attempt at rendezvous at a known distance, in half the time that the paper claims. It is wrong.
knows = "distance"
repeats_from = 1

function phase(i, agent)
  local d = agent:distance()
  if i == 0 then
    agent:sweep(d) -- New: find a sleeper at once.
    agent:sweep(d * agent:kappa() * agent:level())
  elseif agent:colour(d) == 0 then
    agent:wait(4 * d)
  else
    agent:sweep(d)
  end
end

function bound(d, level, kappa, nodes)
  if not nodes then return 4 * d * kappa * level + 12 * d end
end
