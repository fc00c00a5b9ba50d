//! Random Lua: mostly well typed, so that most of it runs, and now and then not.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// The variables that every script has, by what they usually hold.
const PREAMBLE: &str = "local a, b, c = x % 4, 3, i
local s, t, u = 'ab', { 1, 2, 3 }, { n = 0 }
local m, p = agent.memory, x > 31
g = 1
local function f(n, ...) return n, ... end
local h = f
local o = setmetatable({}, { __index = function(_, k) return #tostring(k) end,
  __newindex = function(_, k, v) u[k] = v end, __call = function(_, ...) b = b + 1; return ... end,
  __add = function() return c end, __len = function() return a end, __lt = function() return p end,
  __concat = function() return s end, __unm = function() return b end, __eq = function() return p end })
";

/// In a rule, `$I` stands for an integer, `$N` for any number, `$B` for a condition, `$S` for a string,
/// `$T` for a table, `$K` for a key, `$V` for any value, `$L` for a list of values, `$X` for a
/// statement, and `$Y` for one in a loop. `@` is a number of its own for each use of a rule. The rules
/// before the first `;;` are those that end the recursion.
fn rules(kind: char) -> &'static str {
    match kind {
        'I' => {
            "a ¦ b ¦ c ¦ x ¦ g ¦ 0 ¦ 1 ¦ 2 ¦ 5 ¦ -3 ¦ x:bit(0) ¦ x:bit(2) ¦ (x % 3) ¦ #s ¦ (m.k or 0) ;; \
            $I + $I ¦ $I - $I ¦ $I * $I ¦ ($I) // 3 ¦ ($I) % 5 ¦ 7 // ($I | 1) ¦ $I % -4 ¦ - $I ¦ ~$I ¦ \
            ($I & $I) ¦ ($I | $I) ¦ ($I ~ $I) ¦ ($I << $I % 4) ¦ (($I) & 63 >> 1) ¦ ($I >> ($I) % 3) ¦ #$T ¦ \
            ($B and $I or $I) ¦ math.floor($N) ¦ math.ceil($N) ¦ math.max($I, $I) ¦ math.min($I, $I, $I) ¦ \
            math.abs($I) ¦ x:bit_length() ¦ (($I) & 255):bit(($I) % 9) ¦ x:log_star() ¦ (f($I)) ¦ (h($I, $L) or 0) ¦ \
            select('#', $L) ¦ (t[$I] and 1 or 0) ¦ o[ $K ] ¦ (o + $I) ¦ #o ¦ -o ¦ (o($I)) ¦ (($S):byte($I) or 0) ¦ \
            (($S):find($S, 1, true) or 0) ¦ (tonumber($S) and 1 or 0) ¦ (math.tointeger($N) or 0) ¦ \
            (function(...) $X return $I end)($L) ¦ ($H + $I) % 7 ¦ ($H * $I) // $H ¦ ($H >> 58) ¦ math.floor($H / ($I | 1)) % 9"
        }
        'H' => {
            "9223372036854775807 ¦ 0x7fffffffffffff00 ¦ math.mininteger ¦ (1 << 62) ¦ 2^53 ¦ 2^62 ¦ \
            9007199254740993 ¦ 4503599627370496.0 ¦ 1e15 ¦ 3037000500 ¦ 0xffffffffffffffff ¦ 1e18 ;; ($H - $I) ¦ (- $H) ¦ ($H * $N)"
        }
        'N' => {
            "0.5 ¦ 2.0 ¦ -1.5 ¦ 1e2 ¦ 0x.8p1 ¦ a ¦ -0.0 ;; $I ¦ $I ¦ $N + $N ¦ $N - $I ¦ $N * $N ¦ $I / 4 ¦ $N / $N ¦ \
            2 ^ ($I % 5) ¦ - $N ^ 2 ¦ 2 ^ - $I ¦ $N // $N ¦ $N % $N ¦ math.abs($N) ¦ math.sqrt($I) ¦ math.fmod($N, 3) ¦ \
            math.min($N, math.huge) ¦ math.max($N, $N) ¦ (math.modf($N)) ¦ $H + $N ¦ $H % $N ¦ $H / $N ¦ $N // $H ¦ math.log(x, 2)"
        }
        'B' => {
            "p ¦ x:bit(1) == 1 ¦ x:bit(3) == 0 ¦ a == 1 ¦ x < 20 ¦ x % 5 > 2 ¦ true ¦ i == 0 ;; $I < $I ¦ $I <= $N ¦ $N > $I ¦ \
            $I >= $I ¦ $I == $I ¦ $N ~= $N ¦ $V == $V ¦ not ($B) ¦ $B and $B ¦ ($B or $B) ¦ $S < $S ¦ $T[ $K ] ¦ o < $I ¦ \
            o == $T ¦ rawequal($V, $V) ¦ type($V) == 'number' ¦ not $V == $V ¦ $H < $N ¦ next($T)"
        }
        'S' => {
            "s ¦ 'b' ¦ \"\" ¦ '10' ¦ [[a b]] ¦ '\\x41\\n' ;; ($S .. $S) ¦ ($S .. $I) ¦ ($N .. $S) ¦ ($S):sub($I, $I) ¦ ($S):sub($I) ¦ \
            ($S):upper() ¦ ($S):reverse() ¦ ('ab'):rep(($I) % 3, '-') ¦ tostring($V) ¦ type($V) ¦ ('%d %s'):format($I, $V) ¦ \
            ($B and $S or $S) ¦ table.concat({ $I, $S }, $S) ¦ (($S):gsub('%a', '%0.')) ¦ (($S):match('%d+') or s) ¦ (o .. $I) ¦ \
            (math.type($N) or s)"
        }
        'T' => {
            "t ¦ t ¦ u ¦ m ;; ($B and t or u) ¦ ({ $L }) ¦ ({ [ $K ] = $V, $V, n = $I }) ¦ table.pack($L) ¦ (f($T))"
        }
        'K' => "1 ¦ 2 ¦ 4 ¦ 'n' ¦ a ¦ 2.0 ¦ true ¦ x ¦ 0.5 ;; $I ¦ $S ¦ ($B and $K or $K)",
        'V' => {
            "nil ¦ false ¦ a ¦ s ¦ x ;; $I ¦ $I ¦ $N ¦ ($B) ¦ $S ¦ $T[ $K ] ¦ ($V and $V) ¦ ($V or $V) ¦ rawget($T, $K) ¦ (h($L))"
        }
        'L' => {
            "a ¦ x, b ¦ f() ;; $V ¦ $I, $L ¦ $V, $L ¦ f($L) ¦ h($L) ¦ table.unpack($T) ¦ select(2, 0, $L) ¦ select(-1, $L) ¦ \
            next($T) ¦ table.remove(t) ¦ (function() if $B then return $L elseif $B then return end return $L end)()"
        }
        'X' => {
            "a = a + 1 ¦ b = x % 7 ¦ out(a, b) ¦ p = not p ¦ g = g + a ¦ a, b = b, a ;; $X; $X ¦ $X; $X; $X ¦ a = $I ¦ b = $I ¦ \
            c, g = $I, $I ¦ s = $S ¦ p = $B ¦ out($L) ¦ out($V) ¦ out($N) ¦ $T[ $K ] = $V ¦ t[#t + 1] = $I ¦ o[ $K ] = $I ¦ \
            a, u[a] = $I, $I ¦ m.k = $I ¦ m.list = $B and { $I } or nil ¦ out(m.list and m.list[1]) ¦ t = { $I, $I } ¦ t, u = u, t ¦ \
            if $B then $X end ¦ if $B then $X else $X end ¦ if $B then $X elseif $B then $X else $X end ¦ \
            if $B then $X; return $L end ¦ do local a, b <const> = $I, $V; out(a, b) end ¦ do local c = $I; $X; out(c) end ¦ \
            for k = ($I) % 3, ($I) % 4 do out(k); $Y; ::next:: end ¦ for c = 3, ($I) % 3, -1 do $Y; ::next:: end ¦ \
            for k = 1, ($I) % 3, 0.75 do out(k); $Y; ::next:: end ¦ \
            do local n = ($I) % 4; while n > 0 do n = n - 1; $Y; ::next:: end; out(n) end ¦ \
            do local n = 0; repeat local last = n; n = n + 1; $Y; ::next:: until last > 1 or $B end ¦ \
            for k, v in pairs($T) do out(k, v); $Y; ::next:: end ¦ for k, v in ipairs { $L } do out(k, v); $Y; ::next:: end ¦ \
            for w in ($S):gmatch('%a') do out(w) end ¦ \
            do if $B then goto skip@ end; $X; if $B then goto skip@ end; $X; ::skip@:: $X end ¦ \
            do local n = 0; ::top@:: n = n + 1; if $B then goto over@ end; $X; if n < 3 then goto top@ end; ::over@:: out(n) end ¦ \
            do local n = $I; h = function(...) n = n + 1; if $B then return n, ... end return a end end ¦ \
            for k = 1, 2 do if $B then h = function() k = k + 1; return k end end end ¦ \
            do local function r(n) if n <= 0 or $B then return $I end; $X; return 1 + r(n - 1) end; out(r(($I) % 3)) end ¦ \
            table.insert(t, $I) ¦ table.insert(t, 1, $I) ¦ table.sort(t) ¦ out(table.remove(t, 1)) ¦ table.move(t, 1, 2, 2) ¦ \
            if $B then setmetatable(u, { __index = t }) end ¦ if $B and $B then assert($B) end ¦ print($L) ¦ if $B then a = $V end"
        }
        'Y' => {
            "out(c) ;; $X ¦ if $B then break end; $X ¦ $X; if $B then goto next end; $X ¦ \
            if $B then $Y else $Y end ¦ if $B then $X; return end"
        }
        _ => unreachable!("no rule names {kind}"),
    }
}

struct Generator {
    random: rand_pcg::Pcg64Mcg,
    uses: usize,
}

impl Generator {
    fn expand(&mut self, kind: char, depth: u32) -> String {
        let (leaves, others) = rules(kind).split_once(";;").expect("each kind has both");
        let rules = if depth == 0 || self.random.random_ratio(1, 5) { leaves } else { others };
        let rules: Vec<_> = rules.split('¦').collect();
        self.uses += 1;
        let rule =
            rules.choose(&mut self.random).unwrap().trim().replace('@', &self.uses.to_string());
        let mut parts = rule.split('$');
        let mut text = parts.next().unwrap().to_string();
        for part in parts {
            let kind = part.chars().next().unwrap();
            let less = self.random.random_range(1..=2);
            text += &self.expand(kind, depth.saturating_sub(less));
            text += &part[1..];
        }
        text
    }
}

/// Statements that use the label `x`, and show values with `out`.
pub fn body(seed: u64) -> String {
    let mut generator = Generator { random: SeedableRng::seed_from_u64(seed), uses: 0 };
    let statements: Vec<_> = (0..3).map(|_| generator.expand('X', 2 + (seed % 4) as u32)).collect();
    format!(
        "{PREAMBLE};{};\nout(a, b, c, g, s, p, t[1], t[2], u.n, (h(1)))",
        statements.join(";\n")
    )
}
