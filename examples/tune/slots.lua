-- Variants of the paper's algorithm for a known distance. Colour c searches in c of its slots.
knows = "distance"
repeats_from = 1

params = { slots = 2, look_first = false }
space = {
  slots = { from = 1, to = 4 },
  look_first = { false, true },
}

function phase(i, agent)
  local d = agent:distance()
  if i == 0 then
    if params.look_first then agent:sweep(d) end -- Find a sleeper at once.
    return agent:sweep(d * agent:kappa() * agent:level())
  end
  for slot = 1, params.slots do
    if slot <= agent:colour(d) then agent:sweep(d) else agent:wait(4 * d) end
  end
end
