//! The game under other rules, against a search through all strategies on a list of all instances.

use itertools::{Itertools, iproduct};
use linemeet_core::{Clock, Crossing, Rules, Sleeper, Threshold, Thresholds};
use linemeet_proofs_check::lower_bound::{Effort, Game, Sees};
use std::collections::{HashMap, HashSet};

/// The nodes from -[`MIDDLE`] on. The early agent starts at 0.
struct Instance {
    labels: Vec<u32>,
    /// The direction of each node's port 0.
    forward: Vec<i64>,
    late: i64,
    delay: i64,
}

const MIDDLE: i64 = 8;

/// The start's label, and after each round the step, the label if it is read, and the port that leads forward.
type History = Vec<(i64, u32, bool)>;

struct Naive {
    rules: Rules,
    rounds: i64,
    sees: Sees,
    instances: Vec<Instance>,
    strategy: HashMap<History, i64>,
    runs_left: u32,
}

enum Run {
    Met,
    Missed([History; 2]),
    /// The strategy has no step yet, with so many rounds left.
    Asks(i64, History),
}

impl Naive {
    fn new(rules: Rules, d: i64, rounds: i64, n: u32, sees: Sees) -> Self {
        let mut instances = Vec::new();
        let last = rules.delays.last().min(rounds + 2);
        for (delay, late) in iproduct!(rules.delays.first().min(last)..=last, [d, -d]) {
            let reach = rounds - 1 + if rules.clock == Clock::Late { delay } else { 0 };
            let around_late = late - (reach - delay).max(0)..=late + (reach - delay).max(0);
            let seen = (-reach..=reach).chain(around_late).unique().collect_vec();
            let read = if sees == Sees::Own { vec![0, late] } else { seen.clone() };
            let flips = if rules.oriented { 0 } else { seen.len() };
            for (order, flipped) in iproduct!((1..=n).permutations(read.len()), 0..1 << flips) {
                let mut labels = vec![0; 2 * MIDDLE as usize];
                let mut forward = vec![1; 2 * MIDDLE as usize];
                read.iter()
                    .zip(order)
                    .for_each(|(at, label)| labels[(MIDDLE + at) as usize] = label);
                for (bit, at) in seen.iter().enumerate() {
                    forward[(MIDDLE + at) as usize] = 1 - 2 * (flipped >> bit & 1);
                }
                instances.push(Instance { labels, forward, late, delay });
            }
        }
        Self { rules, rounds, sees, instances, strategy: HashMap::new(), runs_left: 200_000 }
    }

    fn run(&self, Instance { labels, forward, late, delay }: &Instance) -> Run {
        let starts = [MIDDLE, MIDDLE + late].map(|start| start as usize);
        let mut at = starts;
        let mut histories = starts.map(|start| vec![(0, labels[start], true)]);
        let deadline = self.rounds + if self.rules.clock == Clock::Late { *delay } else { 0 };
        for round in 1..=deadline {
            let before = at;
            for i in 0..if round > *delay { 2 } else { 1 } {
                let Some(&step) = self.strategy.get(&histories[i]) else {
                    return Run::Asks(deadline - round, histories[i].clone());
                };
                at[i] = (at[i] as i64 + step * forward[starts[i]]) as usize;
                let label = if self.sees == Sees::Own { 0 } else { labels[at[i]] };
                histories[i].push((step, label, forward[at[i]] == forward[starts[i]]));
            }
            let is_there = self.rules.sleeper == Sleeper::Present || round >= *delay;
            let have_swapped =
                self.rules.crossing == Crossing::Meet && at == [before[1], before[0]];
            if is_there && at[0] == at[1] || have_swapped {
                return Run::Met;
            }
        }
        Run::Missed(histories)
    }

    /// Completes the strategy to win the `open` instances, or names steps of it that cannot all stay. `None` if
    /// that takes too long.
    fn complete(&mut self, open: &[usize]) -> Option<Result<(), HashSet<History>>> {
        let mut questions = Vec::new();
        for &index in open {
            self.runs_left = self.runs_left.checked_sub(1)?;
            match self.run(&self.instances[index]) {
                Run::Met => {}
                Run::Missed(histories) => {
                    let before_steps = |all: &History| {
                        (1..all.len()).map(|done| all[..done].to_vec()).collect_vec()
                    };
                    return Some(Err(histories.iter().flat_map(before_steps).collect()));
                }
                Run::Asks(rounds_left, history) => questions.push((rounds_left, history, index)),
            }
        }
        let open = questions.iter().map(|question| question.2).collect_vec();
        let Some((_, history, _)) = questions.into_iter().min() else { return Some(Ok(())) };
        let mut blamed = HashSet::new();
        for step in -1..=1 {
            self.strategy.insert(history.clone(), step);
            let Err(mut more) = self.complete(&open)? else { return Some(Ok(())) };
            if !more.remove(&history) {
                blamed = more;
                break;
            }
            blamed.extend(more);
        }
        self.strategy.remove(&history);
        Some(Err(blamed))
    }
}

fn rules(flags: &str) -> Rules {
    let mut rules = Game::together();
    flags.split_whitespace().tuples().for_each(|(name, value)| rules.set(name, value).unwrap());
    rules
}

#[test]
fn tiny_games_agree_with_a_search_through_all_strategies() {
    let delays = ["delay 0", "delay 1", "delay 0..1", "delay 0..10^18"];
    let others = [
        "",
        "crossing meet",
        "sleeper absent",
        "clock late",
        "clock late sleeper absent crossing meet",
    ];
    let own = [(1, 1, 2), (1, 2, 2), (1, 3, 2), (1, 4, 2), (1, 3, 3), (2, 3, 2)]
        .map(|size| (size, Sees::Own));
    let sizes = own.into_iter().chain([((1, 2, 4), Sees::Visited)]);
    // By whether the ports are free, whether there is a delay, and the answer.
    let mut answers = [[[0; 2]; 2]; 2];
    for (((d, rounds, n), sees), delay, oriented, other) in
        iproduct!(sizes, delays, [true, false], others)
    {
        let flags = format!("{delay} oriented {oriented} {other}");
        let Ok(game) = Game::under(rules(&flags), d, rounds, n, sees) else { continue };
        let longest = rounds + u32::from(other.contains("late") && delay != "delay 0");
        if longest > if oriented { 4 } else { 3 } {
            continue;
        }
        let mut naive = Naive::new(rules(&flags), d.into(), rounds.into(), n, sees);
        let Some(completed) = naive.complete(&(0..naive.instances.len()).collect_vec()) else {
            continue;
        };
        let expected = completed.is_ok();
        // As a whole, by cases, and by cases until they are too large.
        let by_cases = Thresholds::default().with(Threshold::Slices);
        for thresholds in [Thresholds::default(), by_cases, Thresholds::SMALL] {
            let mut effort = Effort::default();
            effort.limits.thresholds = thresholds;
            let optimum = game.solve(&effort, &()).unwrap();
            assert_eq!(optimum.exists, Some(expected), "{flags}: {d} {rounds} {n} {sees}");
            assert_eq!(
                (optimum.replayed.is_some(), optimum.proof.is_some()),
                (expected, !expected)
            );
            assert!(thresholds != by_cases || optimum.cases.is_empty() == expected);
        }
        answers[usize::from(!oriented)][usize::from(delay != "delay 0")][usize::from(expected)] +=
            1;
    }
    assert!(answers.as_flattened().as_flattened().iter().all(|&count| count >= 3), "{answers:?}");
}

#[test]
fn rules_with_no_meaning_are_refused() {
    for (flags, words) in
        [("measure cost", "no meaning"), ("clock late delay 0..1000", "a few delays")]
    {
        let error = Game::under(rules(flags), 1, 3, 2, Sees::Own).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
