-- This text runs in the real sandbox, for the interpreter. Each function returns its results packed.

function call(library, name, ...) return table.pack(_G[library][name](...)) end

function has_member(library, name) return table.pack(_G[library][name] ~= nil) end

-- All that `string.gmatch` finds: for each match, the number of its captures and then those. A 0 ends the list.
function all_matches(...)
  local step, found = string.gmatch(...), {}
  repeat
    local captures = table.pack(step())
    found[#found + 1] = captures.n
    table.move(captures, 1, captures.n, #found + 1, found)
  until captures.n == 0
  found.n = #found
  return found
end
