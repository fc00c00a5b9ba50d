-- own-label, for the methods that read a script. A test holds it equal to own_label.rs.
function phase(i, agent)
  local reach = 1 << i
  agent:sweep(reach)

  local label = agent:label(0)
  -- Doubling keeps the few possible widths apart, and compares a length of any size.
  local width = 1
  while width <= reach and width < label:bit_length() do width = 2 * width end
  if width > reach then return agent:wait(8 * reach) end
  local radius = reach // width
  for index = 0, width - 1 do
    for _, wanted in ipairs { 1, 0 } do
      if label:bit(index) == wanted then agent:sweep(radius) else agent:wait(4 * radius) end
    end
  end
end
