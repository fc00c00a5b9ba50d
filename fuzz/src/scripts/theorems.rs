//! `prove` against exact search and against the naive side. A difference panics, with the script.
//!
//! The random programs of a [`Sample`] seldom meet at every distance, so each is proved at one distance
//! only. Random [`schedules`](super::schedules) are proved at all. Each that is gets a fault at one rare
//! distance, level or phase, which no sample would find.

use super::allowance::Allowance;
use super::engines::Coverage;
use super::sample::{Sample, pick, rules};
use super::schedules::{doubling, repeating};
use linemeet_core::lua::Script;
use linemeet_core::{
    Algorithm, Case, DelayRange, Distance, Knows, Label, Level, Param, Params, Round, Rules,
    Verdict, replay,
};
use linemeet_prove::{Answer, Certificate, Claim, Finding, ProofQuestion, prove};
use linemeet_search::{Error, Result, Row, Space, search};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// `prove` on the program of a sample, with a claim that enumeration beats by one round.
///
/// That this is not proved means little if nothing is. So the prover is also given a loose claim, and the
/// coverage tells how often it proved that.
pub fn hold_prover_on_sample(seed: u64, coverage: &mut Coverage) {
    let sample = Sample::provable(seed);
    let slowest = sample.cases.iter().max_by_key(|(_, truth)| truth.worst);
    let Some((case, truth)) = slowest.filter(|(_, truth)| truth.worst > 0) else { return };
    let mut question = ProofQuestion::default();
    question.rules = sample.rules();
    question.kappa = sample.space.kappa;
    question.limits.moves = 5000;
    question.limits.horizon = sample.limits().horizon;
    let mut is_proved = |rounds: Round| {
        let result = within_allowance(&claiming(&sample, case, rounds), &question, coverage)?;
        let answer = result.unwrap_or_else(|error| panic!("{error}\n{sample}"));
        Some(matches!(answer.finding, Finding::Proved(_)))
    };

    let worst = truth.worst;
    let Some(proves_too_much) = is_proved(worst - 1) else { return };
    assert!(!proves_too_much, "{} is proved, but this takes {worst}:\n{case}\n{sample}", worst - 1);
    let is_provable = is_proved(100 * worst) == Some(true);
    let outcome = if is_provable { "sample proved with room" } else { "sample not proved" };
    *coverage.entry(outcome.into()).or_default() += 1;
}

/// The sample's program, with a bound of `rounds` at the distance and the level of `case`, and of nil
/// elsewhere. At other distances it is an algorithm that is known to meet.
fn claiming(sample: &Sample, case: &Case, rounds: Round) -> Script {
    let setting = case.setting().expect("it is a case");
    let (distance, level) = (setting.distance, setting.level());
    let mut program = sample.program.clone();
    program.declares_repeat = false;
    program.claimed_under = sample.rules().with_delays(DelayRange::ALL);
    let text = format!(
        "{program}
local random_phase = phase
function phase(i, agent)
  local d = agent:distance()
  if d == {distance} then return random_phase(i, agent) end
  if i == 0 then return agent:sweep(d * (agent:level() + 4)) end
  for block = 1, 2 do
    if block <= agent:quick_colour(d) then agent:sweep(d) else agent:wait(4 * d) end
  end
end
function bound(d, level)
  if d == {distance} and level == {level} then return {rounds} end
end"
    );
    let params = Params::from([("k".into(), Param::Integer(program.param))]);
    let script = Script::new("random.lua", &text).and_then(|script| script.with_params(&params));
    script.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// `prove` on a random schedule, with a claim near the truth.
pub fn hold_prover(seed: u64, coverage: &mut Coverage) {
    let random = &mut Pcg64Mcg::seed_from_u64(seed);
    let schedule = if random.random() { repeating(random) } else { doubling(random) };
    let text = schedule.sound();
    let sound = Script::new("sound.lua", &text).expect("it is Lua");
    let rules = if random.random_ratio(2, 3) { rules(random) } else { Rules::default() };
    let rows = searches(&sound, rules, random);

    let slope = if sound.knows() == Knows::Position { 0 } else { pick(random, [4, 6, 8]) };
    let level = |row: &Row| row.witness.setting().expect("it is a case").level().get();
    let needs = |row: &Row| Some((row.worst? - 1) / row.distance.get() + 1 - slope * level(row));
    let constant =
        rows.iter().filter_map(needs).max().unwrap_or(100) + pick(random, [-1, 0, 0, 1, 8]);
    let claim = format!("({slope}*level + {constant})*D - {}", pick(random, [0, 0, 1]));
    let question = question(&claim, rules);
    let context = format!("seed {seed}: --claim '{claim}' {rules}\n{text}");
    let Some(result) = within_allowance(&sound, &question, coverage) else { return };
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

    // A fault tests the prover only where the sound script is proved, if need be with room to spare.
    let mut question = question;
    let mut is_proved = verdict == "proved";
    if !is_proved && !rules.is_default() && rows.iter().all(|row| row.exact) {
        question.claim = format!("({}*level + 1000)*D", 10 * slope).parse().ok();
        let result = within_allowance(&sound, &question, coverage);
        is_proved = matches!(result, Some(Ok(Answer { finding: Finding::Proved(_), .. })));
    }
    if is_proved {
        hold_fault(seed, &schedule.faulty(rules, random), &question, coverage);
    }
}

/// `prove` on a script with a fault that breaks the claim of `question`.
fn hold_fault(seed: u64, text: &str, question: &ProofQuestion, coverage: &mut Coverage) {
    let context = format!("seed {seed}: {:?} {}\n{text}", question.claim, question.rules);
    let faulty = Script::new("faulty.lua", text).expect("it is Lua");
    let Some(result) = within_allowance(&faulty, question, coverage) else { return };
    let outcome = match result.unwrap_or_else(|error| panic!("{error}\n{context}")).finding {
        Finding::Proved(_) => panic!("a fault is proved\n{context}"),
        Finding::Violated(_) => "planted fault found",
        Finding::Unknown(_) => "planted fault left open",
    };
    let rules = question.rules.changed().map(|rule| format!("planted fault under --{}", rule.name));
    for what in rules.chain([outcome.into()]) {
        *coverage.entry(what).or_default() += 1;
    }
}

/// What `prove` says; `None` if it was called off.
fn within_allowance(
    script: &Script,
    question: &ProofQuestion,
    coverage: &mut Coverage,
) -> Option<Result<Answer>> {
    let result = prove(script, question, &Allowance::for_proof());
    if matches!(result, Err(Error::Interrupted)) {
        *coverage.entry("prove called off".into()).or_default() += 1;
        return None;
    }
    Some(result)
}

fn question(claim: &str, rules: Rules) -> ProofQuestion {
    let mut question = ProofQuestion::default();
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
        match search(script, &space, &Allowance::for_search()) {
            Err(Error::Interrupted) => break,
            row => rows.push(row.expect("the script keeps the rules")),
        }
        if !rows.iter().all(|row| row.exact) {
            break;
        }
    }
    rows
}
