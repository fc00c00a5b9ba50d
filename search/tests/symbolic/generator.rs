//! Random scripts that compute with labels, and that mostly meet.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

/// In a rule, `$W` stands for a number made of labels, `$N` for a small number that is not negative, `$B`
/// for a condition, `$M` for moves that end where they began, `$X` for any statement, and `$O` for an
/// offset that may be read. The rules before `;;` end the recursion.
fn rules(kind: char, looks_around: bool) -> &'static str {
    match kind {
        'O' if looks_around => "0 ¦ 1 ¦ -1 ;; 0 ¦ 1 ¦ -1 ¦ ($B and 1 or -1)",
        'O' => "0 ;; 0",
        'W' => {
            "label[$O] ¦ label[$O] ¦ 3 ;; ($W + $W) ¦ ($W - $W) ¦ ($W * $W) ¦ ($W // 3) ¦ ($W // 2) ¦ ($W ~ $W) ¦ \
            ($W & $W) ¦ ($W | 4) ¦ (~$W) ¦ (- $W) ¦ ($W << $N) ¦ (label[$O] >> $N) ¦ ($W * -5) ¦ ($W // 2^$N) ¦ \
            math.floor($W * 256 / 512) ¦ math.max($W, $W) ¦ math.abs($W) ¦ ($B and $W or $W) ¦ ($W // ($N + 1)) ¦ \
            (($W << 70) >> 0 | 0) // (1 << 35) // (1 << 35)"
        }
        'N' => {
            "0 ¦ 1 ¦ 2 ¦ label[$O]:bit(0) ¦ port[$O] ¦ (m.n or 1) ;; ($W % 3) ¦ ($W % 4) ¦ ($W % 5) ¦ label[$O]:bit($N) ¦ \
            label[$O]:bit_length() ¦ label[$O]:log_star() ¦ agent:level() ¦ ($B and $N or $N) ¦ ($N + 1) ¦ \
            (({ 2, 0, 1 })[$W] or 3) ¦ (($W & 7):bit_length()) ¦ #(('abc'):sub(label[$O]))"
        }
        'B' => {
            "label[$O] < label[$O] ¦ label[$O]:bit(1) == 1 ¦ port[$O] == 0 ¦ label[$O] > 2 ;; $W < $W ¦ $W == $W ¦ \
            $N >= $N ¦ label[$O] <= $W ¦ label[$O] == $N ¦ $W > 2.5 ¦ not ($B) ¦ ($B and $B) ¦ ($B or $B)"
        }
        'M' => {
            "agent:wait(1) ¦ agent:sweep(1) ¦ agent:wait($N) ¦ agent:sweep($N) ;; $M; $M ¦ agent:sweep(- $N) ¦ \
            do local n = $N - 1; agent:walk(n); $M; agent:walk(-n) end ¦ if $B then $M else $M end ¦ if $B then $M end ¦ \
            agent:loop($N, function() $M end) ¦ for _ = 1, $N do $M; if $B then break end end ¦ \
            do local n = label[$O]; while n > 0 do if n % 2 == 1 then $M end; n = n // 2 end end"
        }
        'X' => {
            "$M ¦ m.n = $N ;; $M ¦ $M ¦ $X; $X ¦ if $B then $X else $X end ¦ agent:walk($N - 1) ¦ m.n = $N ¦ \
            agent:wait(agent:offset() % 3) ¦ agent:wait(i % 2) ¦ agent:loop($N, function() agent:walk(1); $M end) ¦ \
            if $B then $M; return end ¦ if $B and $B and $B then while true do $M; agent:sweep(3) end end ¦ \
            if label[0] == 1 then agent:walk(-agent:offset()); agent:wait(math.huge) end"
        }
        _ => unreachable!("no rule names {kind}"),
    }
}

fn expand(template: &str, depth: u32, looks_around: bool, random: &mut Pcg64Mcg) -> String {
    let mut parts = template.split('$');
    let mut text = parts.next().unwrap().to_string();
    for part in parts {
        let (leaves, others) =
            rules(part.as_bytes()[0].into(), looks_around).split_once(";;").unwrap();
        let rules: Vec<_> = if depth == 0 { leaves } else { others }.split('¦').collect();
        let rule = rules.choose(random).unwrap().trim();
        let depth = depth.saturating_sub(random.random_range(1..=2));
        text += &expand(rule, depth, looks_around, random);
        text += &part[1..];
    }
    text
}

/// A script that reads its own label, and with `looks_around` the labels and ports next to its start.
pub fn script(looks_around: bool, random: &mut Pcg64Mcg) -> String {
    let radius = u8::from(looks_around);
    let repeats = ["", "repeats_from = 2", "repeats_from = 2"].choose(random).unwrap();
    let bound = match random.random_range(0..3) {
        0 => String::new(),
        _ => {
            let claims =
                [(); 4].map(|()| 10 << random.random_range(1..9)).map(|n: u32| n.to_string());
            format!("function bound(d, level) return ({{ {} }})[level + 1] end", claims.join(", "))
        }
    };
    let template = format!(
        "{repeats}
{bound}
function phase(i, agent)
  if i == 0 then agent:sweep({radius}) end
  local m, label, port = agent.memory, {{}}, {{}}
  for k = -{radius}, {radius} do label[k], port[k] = agent:label(k), agent:port(k) end
  if i < 2 then $X; return end
  $M
  agent:sweep(3 + math.abs(agent:offset()) * 2)
  agent:wait(label[0] * 7)
end"
    );
    expand(&template, random.random_range(2..=4), looks_around, random)
}
