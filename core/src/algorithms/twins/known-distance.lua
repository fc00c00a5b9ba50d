-- Section 4.1 of Miller and Pelc: rendezvous at a known distance in O(D log* l).
knows = "distance"
repeats_from = 1

function phase(i, agent)
  local d = agent:distance()
  -- Stage 1: see the nodes on which the colour depends.
  if i == 0 then return agent:sweep(d * agent:kappa() * agent:level()) end
  -- One period of Stage 2: colour c searches in c of its two blocks.
  local c = agent:colour(d)
  for block = 1, 2 do
    if block <= c then agent:sweep(d) else agent:wait(4 * d) end
  end
end

-- From the proof of Theorem 4.2, which is about the infinite line.
function bound(d, level, kappa, nodes)
  if not nodes then return 8 * d * kappa * level + 12 * d end
end
