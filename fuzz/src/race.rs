//! Legs against the referee, on algorithms that the fuzzer writes.

use crate::Instance;
use arbitrary::Arbitrary;
use linemeet_core::referee::first_meeting;
use linemeet_core::{Agent, Algorithm, Limits, Move, Natural, Round, Stop, replay};
use linemeet_core::{Clock, Crossing, Measure, Rules, Sleeper};
use linemeet_search::delay_profile;

const HORIZON: Round = 2000;

/// An algorithm, an instance, a delay and the rules.
#[derive(Arbitrary, Debug)]
pub struct Race {
    delay: u8,
    crossing_meets: bool,
    sleeper_is_absent: bool,
    measures_cost: bool,
    clock_is_late: bool,
    program: Program,
    instance: Instance,
}

/// Three phases. The last repeats, and an agent's start label picks one of two forms of each.
#[derive(Arbitrary, Debug)]
struct Program {
    declares_repeat: bool,
    phases: [[Vec<Stretch>; 2]; 3],
}

#[derive(Arbitrary, Debug)]
struct Stretch {
    times: u8,
    is_written_out: bool,
    moves: Vec<(u8, i8)>,
}

impl Algorithm for Program {
    fn name(&self) -> &str {
        "fuzzed"
    }

    fn repeats_from(&self) -> Option<u64> {
        self.declares_repeat.then_some(2)
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let is_odd = agent.label(0)?.value().bit(&Natural::ZERO);
        let stretches = &self.phases[index.min(2) as usize][usize::from(is_odd)];
        for Stretch { times, is_written_out, moves } in stretches.iter().take(4) {
            // No size is 0, so that every move takes time.
            let one = |&(kind, size): &(u8, i8)| match (
                kind % 3,
                i64::from(size % 16) + i64::from(size % 16 == 0),
            ) {
                (0, size) => Move::Sweep(size),
                (1, size) => Move::Wait(size.abs()),
                (_, size) => Move::Walk(size),
            };
            let moves: Vec<_> = moves.iter().take(6).map(one).collect();
            let (outer, inner) =
                if *is_written_out { (1 + times % 16, 1) } else { (1, 1 + times % 16) };
            (0..outer).try_for_each(|_| agent.repeat(inner.into(), &moves))?;
        }
        if stretches.first().is_none_or(|first| first.moves.is_empty()) {
            agent.wait(7)
        } else {
            Ok(())
        }
    }
}

/// The referee sees the meeting that legs give for this delay, both alone and among all delays.
pub fn legs(race: &Race) {
    let Race { delay, program, instance, .. } = race;
    let mut case = instance.as_given(program.name());
    case.delay = (*delay).into();
    let mut rules = Rules::default();
    rules.crossing = if race.crossing_meets { Crossing::Meet } else { Crossing::Miss };
    rules.sleeper = if race.sleeper_is_absent { Sleeper::Absent } else { Sleeper::Present };
    rules.measure = if race.measures_cost { Measure::Cost } else { Measure::Time };
    rules.clock = if race.clock_is_late { Clock::Late } else { Clock::Early };
    case.set_rules(rules);
    let limits = Limits::new(HORIZON, 1 << 30).expect("both are in range");
    let expected = first_meeting(program, &case, HORIZON)
        .expect("the program keeps the rules")
        .map(|(time, _)| time);
    assert_eq!(
        replay(program, &case, limits).map(|run| run.outcome.time()),
        Ok(expected),
        "{case}"
    );

    let profile = delay_profile(program, &case, 0..=u8::MAX.into(), limits)
        .expect("the program keeps the rules");
    let holding = profile.iter().filter(|part| {
        (part.first..=part.last).contains(&case.delay) && (case.delay - part.first) % 2 == 0
    });
    let times: Vec<_> =
        holding.map(|part| part.time_at(case.delay)).filter(|&time| time <= HORIZON).collect();
    assert_eq!(times, Vec::from_iter(expected), "{case}");
}
