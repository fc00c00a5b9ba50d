//! Each engine against the naive side. A difference panics, with the script and the question.

use super::allowance::Allowance;
use super::interpret::track;
use super::naive::Truth;
use super::sample::{Sample, label};
use itertools::{Itertools, iproduct};
use linemeet_core::lua::Script;
use linemeet_core::referee::first_meeting;
use linemeet_core::{
    Case, Clock, Graph, Knows, MAX_ROUNDS, Measure, Round, Topology, Verdict, replay,
};
use linemeet_search::exhaust::{Census, Count, Exhaust, exhaust};
use linemeet_search::shard::{Checkpoint, Job, Shard, merge};
use linemeet_search::{Attack, Error, Monitor, Row, StopAfter, attack, search};
use std::collections::BTreeMap;

/// How often each kind of answer was checked, so that a test can tell that it tests something.
pub type Coverage = BTreeMap<String, u64>;

/// Holds every engine against the naive side, on the sample of one seed.
pub fn hold_engines(seed: u64, coverage: &mut Coverage) {
    let sample = Sample::new(seed);
    let script = sample.script();
    let mut count = |what: String| *coverage.entry(what).or_default() += 1;
    hold_runs(&sample, &script, &sample.cases, &mut count);
    hold_search(&sample, &script, &mut count);
    hold_attack(&sample, &script, &mut count);
    hold_exhaust(&sample, &script, &mut count);
}

fn hold_runs(
    sample: &Sample,
    script: &Script,
    cases: &[(Case, Truth)],
    count: &mut impl FnMut(String),
) {
    let delays = sample.rules().delays;
    for (index, (case, _)) in (0..).zip(cases.iter().step_by(cases.len() / 5 + 1)) {
        let mut case = case.clone();
        case.delay = (delays.first() + index * index * 3).min(delays.last());
        let seen = sample.program.play(&case, sample.limits().horizon);
        let refereed = first_meeting(script, &case, sample.limits().horizon);
        assert_eq!(
            refereed,
            Ok(seen.has_met.then_some((seen.time, seen.position))),
            "{case}\n{sample}"
        );
        let Some(run) = sample.answer(replay(script, &case, sample.limits())) else { continue };
        if !sample.excuses(run.assumes) {
            let verdict = sample.check_outcome(&case, run.outcome, run.measured);
            assert_eq!(
                (Some(run.verdict), run.measured.is_some()),
                (verdict, seen.has_met),
                "{case}\n{sample}"
            );
            count(format!("run {}", run.verdict));
        }
    }
}

fn hold_search(sample: &Sample, script: &Script, count: &mut impl FnMut(String)) {
    let mut space = sample.space.clone();
    // With no horizon, delays and walks go on to where only an argument can follow.
    if sample.seed.is_multiple_of(3) {
        space.limits.horizon = MAX_ROUNDS;
        space.limits.moves = 5000;
    }
    let result = search(script, &space, &Allowance::for_search());
    if result == Err(Error::Interrupted) {
        return count("search called off".into());
    }
    let Some(row) = sample.answer(result) else { return };
    sample.check_row(&row, &sample.cases);
    check_starts(sample, &row);
    count(format!("search {}", row.verdict));
    match row.upper {
        Some(_) if row.exact => count(format!("search exact by {}", row.method)),
        Some(_) => count("search bracketed".into()),
        None => count(format!("search open: {:?}", row.open)),
    }
}

fn hold_attack(sample: &Sample, script: &Script, count: &mut impl FnMut(String)) {
    let mut question = Attack::new(sample.space.clone());
    question.tries = 20;
    let Some(row) = sample.answer(attack(script, &question, &())) else { return };
    sample.check_row(&row, &[]);
    check_starts(sample, &row);
    assert_eq!(row.upper, None, "{sample}");
    count(format!("attack {}", row.verdict));
}

fn check_starts(sample: &Sample, row: &Row) {
    let Case { graph, starts, .. } = &row.witness;
    let are_small = starts.iter().all(|&start| graph.label(start) <= sample.space.max_label);
    assert!(are_small || sample.program.knows == Knows::Position, "{}\n{sample}", row.witness);
}

/// Every instance of `exhaust`, by distance.
fn instances(sample: &Sample, rounds: Round) -> Vec<Vec<(Case, Truth)>> {
    let n = sample.nodes as i64;
    let is_canonical = sample.program.knows == Knows::Position && sample.topology == Topology::Line;
    let can_flip = |&node: &i64| {
        !sample.rules().oriented && (sample.topology != Topology::Path || 0 < node && node < n - 1)
    };
    let orders = (1..=sample.nodes).map(label).permutations(n as usize);
    let labeled = iproduct!(orders, (0..n).filter(can_flip).powerset()).map(|(order, flips)| {
        let mut graph = Graph::new(sample.topology, order).expect("the labels differ");
        flips.into_iter().try_for_each(|node| graph.flip(node)).expect("they are nodes");
        graph
    });
    let mut all = BTreeMap::<_, Vec<_>>::new();
    for graph in if is_canonical { vec![Graph::default()] } else { labeled.collect() } {
        let mut tracks = BTreeMap::new();
        for starts in (0..n).permutations(2).map(|starts| [starts[0], starts[1]]) {
            let case = sample.case(graph.clone(), starts);
            let distance = case.distance().expect("the starts differ");
            let keys = starts.map(|start| {
                (start, (sample.program.knows == Knows::Distance).then_some(distance))
            });
            for key in keys {
                tracks
                    .entry(key)
                    .or_insert_with(|| track(&sample.program, &case, key.0, rounds as usize));
            }
            let truth = Truth::of(sample.rules(), keys.map(|key| &tracks[&key][..]));
            all.entry(distance).or_default().push((case, truth));
        }
    }
    all.into_values().collect()
}

fn hold_exhaust(sample: &Sample, script: &Script, count: &mut impl FnMut(String)) {
    let mut question =
        Exhaust::new(sample.topology, (1..=sample.nodes).map(label)).expect("the labels differ");
    question.kappa = sample.space.kappa;
    question.limits = sample.limits();
    question.rules = sample.rules();
    let Some((rows, census)) = sample.answer(exhaust(script, &question, &())) else { return };

    // Where the measure is not the time, delays a period apart stand for each other past the horizon.
    let Sample { space, .. } = sample;
    let horizon = space.limits.horizon;
    let counts_time =
        (question.rules.clock, question.rules.measure) == (Clock::Early, Measure::Time);
    let instances = instances(sample, if counts_time { horizon } else { horizon + 120 });
    assert_eq!(rows.len(), instances.len(), "{sample}");
    hold_runs(sample, script, &instances[0], count);
    for (row, census, cases) in itertools::izip!(&rows, &census, &instances) {
        sample.check_row(row, cases);
        assert_eq!([census.instances, census.covered], [Count(cases.len() as u128); 2], "{sample}");
        let is_plain = |truth: &Truth| match truth.all_meet {
            true => truth.latest <= horizon,
            false => counts_time || *space.delays.end() < MAX_ROUNDS,
        };
        let may_rest_on_a_lie = sample.program.may_lie && row.upper.is_none();
        if cases.iter().all(|(_, truth)| is_plain(truth))
            && !sample.excuses(row.assumes)
            && !may_rest_on_a_lie
        {
            check_counts(sample, row, census, cases);
            count(format!("exhaust {}", row.verdict));
        }
    }
    if sample.seed.is_multiple_of(2) {
        let merged = in_shards(script, &question, 1 + (sample.seed % 3) as u32);
        assert_eq!((merged.rows(), merged.census()), (rows, census), "{sample}");
        count("shards".into());
    }
}

fn check_counts(sample: &Sample, row: &Row, census: &Census, cases: &[(Case, Truth)]) {
    let mut histogram = BTreeMap::<Round, Count>::new();
    for (_, truth) in cases.iter().filter(|(_, truth)| truth.all_meet) {
        *histogram.entry(truth.worst).or_default() += Count(1);
    }
    assert_eq!(census.histogram, histogram, "at distance {}\n{sample}", row.distance);
    if cases.iter().all(|(_, truth)| truth.all_meet) {
        let beats = |(case, truth): &(Case, Truth)| {
            sample.program.claim(case, sample.rules()).is_some_and(|bound| truth.worst > bound)
        };
        let verdict = if cases.iter().any(beats) { Verdict::Violated } else { Verdict::Holds };
        let worst = histogram.keys().last().copied();
        assert_eq!((row.worst, row.upper, row.verdict), (worst, worst, verdict), "{sample}");
    }
}

/// Each shard is stopped, stored as text and resumed.
fn in_shards(script: &Script, question: &Exhaust, count: u32) -> Checkpoint {
    let shard = |index| -> Result<_, Box<dyn std::error::Error>> {
        let mut stored = String::new();
        for monitor in [&StopAfter(3.into()) as &dyn Monitor, &()] {
            let job = Job::Exhaust(question.clone());
            let mut checkpoint = Checkpoint::new(script, "", job, Shard::new(index, count)?)?;
            if !stored.is_empty() {
                checkpoint.resume(stored.parse()?)?;
            }
            checkpoint.run(script, monitor, |_| Ok::<(), Error>(()))?;
            stored = checkpoint.to_string();
        }
        Ok((format!("shard {index}"), stored.parse()?))
    };
    let shards = (0..count).map(shard).try_collect().expect("the whole run had no error");
    merge(shards).expect("all shards are finished")
}
