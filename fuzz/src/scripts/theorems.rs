//! `prove` against exact search and against the naive side. A difference panics, with the script.
//!
//! The random programs of a [`Sample`] seldom meet at every distance, so this has schedules of its own
//! too. Half of them get a fault at one rare distance, level or phase, which no sample would find.

use super::engines::{Coverage, with_patience};
use super::sample::{Sample, pick, rules};
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Distance, Knows, Label, Level, Rules, Verdict, replay};
use linemeet_prove::{Answer, Certificate, Claim, Finding, Question, prove};
use linemeet_search::{Error, Result, Row, Space, search};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// `prove` on the program of a sample, with a claim within a round of what enumeration finds.
pub fn hold_prover_on_sample(seed: u64, coverage: &mut Coverage) {
    let sample = Sample::new(seed);
    let worst = sample.cases.iter().map(|(_, truth)| truth.worst).max().unwrap_or(0);
    let d = sample.space.distance.get();
    // Any other distance gets all the time that it may need.
    let claim = format!("{} + 1000000*level*(D - {d})*(D - {d})", worst - 1);
    let mut question = question(&claim, sample.rules());
    question.kappa = sample.space.kappa;
    question.limits.moves = 5000;
    question.limits.horizon = sample.limits().horizon;
    let Some(result) = in_time(&sample.script(), &question, coverage) else { return };
    let Some(answer) = sample.answer(result) else { return };
    let is_proved = matches!(answer.finding, Finding::Proved(_));
    assert!(!is_proved, "{claim} is proved, but a case takes {worst}\n{sample}");
    *coverage.entry("prove on a sample".into()).or_default() += 1;
}

/// `prove` on a random schedule, with a claim near the truth.
pub fn hold_prover(seed: u64, coverage: &mut Coverage) {
    let random = &mut Pcg64Mcg::seed_from_u64(seed);
    let (text, fault) = if random.random() { repeating(random) } else { doubling(random) };
    let sound = Script::new("sound.lua", &text.replace("FAULT", "")).expect("it is Lua");
    let rules = if random.random_ratio(1, 3) { rules(random) } else { Rules::default() };
    let rows = searches(&sound, rules, random);

    let slope = if sound.knows() == Knows::Position { 0 } else { pick(random, [4, 6, 8]) };
    let level = |row: &Row| row.witness.setting().expect("it is a case").level().get();
    let needs = |row: &Row| Some((row.worst? - 1) / row.distance.get() + 1 - slope * level(row));
    let constant =
        rows.iter().filter_map(needs).max().unwrap_or(100) + pick(random, [-1, 0, 0, 1, 8]);
    let claim = format!("({slope}*level + {constant})*D - {}", pick(random, [0, 0, 1]));
    let question = question(&claim, rules);
    let context = format!("seed {seed}: --claim '{claim}' {rules}\n{text}\nFAULT: {fault}");
    let Some(result) = in_time(&sound, &question, coverage) else { return };
    let answer = result.unwrap_or_else(|error| panic!("{error}\n{context}"));
    let promise = |row: &Row| question.claim.as_ref()?.rounds(&row.witness.setting().ok()?);
    let beaten = rows.iter().find(|row| {
        row.verdict == Verdict::Violated
            || row.worst.zip(promise(row)).is_some_and(|(worst, most)| worst > most)
    });

    let verdict = match &answer.finding {
        Finding::Proved(theorem) => {
            assert_eq!(beaten, None, "{context}");
            let file = theorem.certificate("sound.lua").to_string();
            let certificate: Certificate = file.parse().expect("it was just written");
            let verified = certificate.verify(&sound, question.limits, &());
            assert!(matches!(verified, Ok(Ok(_))), "{verified:?}\n{context}");
            "proved"
        }
        Finding::Violated(found) => {
            let run = replay(&sound, &found.witness, question.limits).expect("a witness replays");
            let is_slow = run.measured.is_none_or(|measured| Some(measured) > found.bound);
            let is_first =
                !found.is_least || beaten.is_none_or(|row| found.distance <= row.distance);
            assert!(is_slow && is_first, "{found:?}\n{beaten:?}\n{context}");
            "violated"
        }
        Finding::Unknown(_) => "unknown",
    };
    *coverage.entry(format!("prove {verdict}")).or_default() += 1;

    // The faults cost time, which another measure or clock may not count.
    if verdict == "proved" && rules.is_default() {
        let faulty = Script::new("faulty.lua", &text.replace("FAULT", &fault)).expect("it is Lua");
        let Some(result) = in_time(&faulty, &question, coverage) else { return };
        let answer = result.unwrap_or_else(|error| panic!("{error}\n{context}"));
        let outcome = match answer.finding {
            Finding::Proved(_) => panic!("a fault is proved\n{context}"),
            Finding::Violated(_) => "planted fault found",
            Finding::Unknown(_) => "planted fault left open",
        };
        *coverage.entry(outcome.into()).or_default() += 1;
    }
}

/// What `prove` says; `None` if it was called off.
fn in_time(
    script: &Script,
    question: &Question,
    coverage: &mut Coverage,
) -> Option<Result<Answer>> {
    let result = with_patience(|budget| {
        let mut question = question.clone();
        question.limits.budget = budget;
        prove(script, &question, &())
    });
    if matches!(result, Err(Error::Interrupted)) {
        *coverage.entry("prove called off".into()).or_default() += 1;
        return None;
    }
    Some(result)
}

fn question(claim: &str, rules: Rules) -> Question {
    let mut question = Question::default();
    question.claim = Some(claim.parse::<Claim>().expect("it is a claim"));
    question.rules = rules;
    question.limits.moves = 20_000;
    question
}

/// Exact search at small, odd and huge distances, by rising distance.
fn searches(script: &Script, rules: Rules, random: &mut Pcg64Mcg) -> Vec<Row> {
    let large = [
        random.random_range(7..100),
        (pick(random, [4, 5, 6, 7]) << random.random_range(8..30)) + 1,
    ];
    let mut rows = Vec::new();
    for distance in [1, 2, 3, 5].into_iter().chain(large) {
        let mut space = Space::new(Distance::new(distance).expect("it is positive"));
        space.max_label =
            Label::largest_of(Level::new(pick(random, [1, 2, 3, 7])).expect("it is a level"));
        space.limits.moves = 20_000;
        space.set_rules(rules);
        rows.push(search(script, &space, &()).expect("the script keeps the rules"));
        if !rows.iter().all(|row| row.exact) {
            break;
        }
    }
    rows
}

/// A script with a period for each colour and the word FAULT, and a fault to put there.
fn repeating(random: &mut Pcg64Mcg) -> (String, String) {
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
    let condition = &conditions[random.random_range(0..conditions.len())];
    (text, format!("if {condition} then agent:wait(100000 * level * d) end"))
}

/// A script with a word for each value of a bit and the word FAULT, and a fault to put there.
fn doubling(random: &mut Pcg64Mcg) -> (String, String) {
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
    let condition = &conditions[random.random_range(0..conditions.len())];
    (text, format!("if {condition} then agent:wait(100000 * r) end"))
}
