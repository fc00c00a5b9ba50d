-- own-label, for the methods that read a script. A test holds it equal to own_label.rs.
function phase(i, agent)
  local reach = 1 << i
  agent:sweep(reach)

  local label = agent:label(0)
  if label:bit_length() > reach then return agent:wait(8 * reach) end
  local width = 1 << (label:bit_length() - 1):bit_length()
  local radius = reach // width
  for index = 0, width - 1 do
    for _, wanted in ipairs { 1, 0 } do
      if label:bit(index) == wanted then agent:sweep(radius) else agent:wait(4 * radius) end
    end
  end
end
