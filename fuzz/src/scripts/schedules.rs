//! Random schedules that mostly meet at every distance, each with a place for a fault.

use super::sample::pick;
use linemeet_core::{Measure, Rules};
use rand::Rng;
use rand_pcg::Pcg64Mcg;

pub(super) struct Schedule {
    /// A script, with the word FAULT in the place of a statement.
    text: String,
    /// A condition that holds there at some rare distance, level or phase, before the agents have met.
    rare_case: String,
    /// A length that is far more than any claim allows in that case.
    too_long: &'static str,
}

impl Schedule {
    pub(super) fn sound(&self) -> String {
        self.text.replace("FAULT", "")
    }

    /// The script with a fault that breaks the claim under `rules`.
    ///
    /// In the rare case both agents wait, or make a long detour. If they face the same way and wake at
    /// about the same time, as every rule allows, they stay apart until one turns. Both faults take too
    /// long by either clock, and the detour costs too much as well.
    pub(super) fn faulty(&self, rules: Rules, random: &mut Pcg64Mcg) -> String {
        let Self { text, rare_case, too_long } = self;
        let waste = match rules.measure == Measure::Time && random.random() {
            true => format!("agent:wait({too_long})"),
            false => format!("agent:walk(-{too_long}); agent:walk({too_long})"),
        };
        text.replace("FAULT", &format!("if {rare_case} then {waste} end"))
    }
}

/// A script with a period for each colour.
pub(super) fn repeating(random: &mut Pcg64Mcg) -> Schedule {
    let look = pick(
        random,
        [
            "agent:sweep(d)",
            "agent:walk(-d); agent:walk(d)",
            "",
            "agent:sweep(d); agent:wait(d // 2)",
        ],
    );
    let mut period = |colour: i64| {
        let search = pick(
            random,
            [
                "agent:sweep(d)",
                "agent:sweep(-d)",
                "agent:sweep(d + 1)",
                "agent:loop(2, function() agent:sweep(d) end)",
            ],
        );
        let rest = pick(random, ["4 * d", "4 * d", "8 * d", "9 * d + 1", "5 * d - d % 3"]);
        match colour {
            0 => format!("agent:wait({rest})"),
            1 => format!("{search}; agent:wait({rest})"),
            _ => search.into(),
        }
    };
    let [zero, one, two] = [0, 1, 2].map(&mut period);
    let text = format!(
        r#"knows = "distance"
repeats_from = 1
function phase(i, agent)
  local d, level = agent:distance(), agent:level()
  local radius = level + 59
  if i == 0 then
    FAULT
    {look}
    return agent:sweep(d * radius)
  end
  local colour = agent:colour(d, radius)
  if colour == 0 then {zero} elseif colour == 1 then {one} else {two} end
end"#
    );
    let rare = random.random_range(1000..1_000_000_000);
    let conditions = [
        format!("d == {rare}"),
        format!("({{ [{rare}] = true }})[d]"),
        format!("d % {rare} == 777"),
        format!("d * d > {rare} and d < {rare}"),
        format!("math.min(d, {rare}) ~= d"),
        format!("math.floor(d / 7) == {rare}"),
        format!("(d >> 9) & 1023 == {}", rare % 1024),
        format!("tostring(d) == '{rare}'"),
        format!("d ~ {rare} == 0"),
        format!("level == {}", rare % 1000 + 8),
        format!("level * d == {rare}"),
    ];
    let rare_case = conditions[random.random_range(0..conditions.len())].clone();
    Schedule { text, rare_case, too_long: "1000000 * level * d" }
}

/// A script with a word for each value of a bit.
pub(super) fn doubling(random: &mut Pcg64Mcg) -> Schedule {
    let mut words =
        pick(random, [["RLWLWR", "WLWLRW"], ["RLWWRLWW", "RLWWWWRL"], ["RLRLWWWW", "RLWWWRLW"]])
            .map(String::from);
    for word in &mut words {
        word.push_str(pick(random, ["", "", "", "", "W", "R", "L", "P"]));
    }
    let [even, odd] = words;
    let radius =
        pick(random, ["2 << i", "2 << i", "2^(i + 1)", "4 << i", "(2 << i) + 1", "memory.radius"]);
    let end = pick(
        random,
        ["", "", "", "agent:wait(1)", "agent:walk(-(bit << i)); agent:wait((1 - bit) << i)"],
    );
    let text = format!(
        r#"knows = "position"
function phase(i, agent)
  local memory, bit = agent.memory, agent:position_bit(i)
  memory.radius = 2 * (memory.radius or 1)
  local word, r = bit == 0 and "{even}" or "{odd}", {radius}
  FAULT
  for k = 1, #word do
    local block = word:sub(k, k)
    if block == "W" then agent:wait(2 * r)
    elseif block == "P" then agent:wait(1)
    else local out = block == "R" and r or -r; agent:walk(out); agent:walk(-out) end
  end
  {end}
end"#
    );
    let late = random.random_range(9..30);
    let conditions = [
        format!("i == {late}"),
        format!("i > {late}"),
        format!("r > 1 << {late} and r < 4 << {late}"),
        format!("i % {late} == {}", late - 1),
        format!("i == {late} and agent:position_bit(3) == 1"),
        format!("({{ [{late}] = true }})[i]"),
    ];
    let rare_case = conditions[random.random_range(0..conditions.len())].clone();
    Schedule { text, rare_case, too_long: "1000000 * r" }
}
