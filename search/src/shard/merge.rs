//! Adding up the shards of one job.
//!
//! The sum of the shards 0/3, 1/3 and 2/3 is what one unbroken run gives, since each unit is in exactly one of them.
//! The sum itself is a few lines. The rest of this file makes sure that the files are those three and no others. A
//! shard that is missing, repeated or from another run would give a wrong result that looks complete.

use super::checkpoint::Checkpoint;
use super::difference;
use super::job::{Refusal, Shard};
use super::state::{Done, State};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A refusal names at most this many shards.
const MAX_NAMED: usize = 20;

/// The checkpoint of the whole job, from the finished checkpoints of all its shards in any order. Each comes
/// with the name by which a refusal calls it. No algorithm is run.
pub fn merge(shards: Vec<(String, Checkpoint)>) -> Result<Checkpoint, Refusal> {
    check(&shards).map_err(Refusal)?;
    let states = shards.into_iter().map(|(_, Checkpoint(state))| state);
    let mut states = states.sorted_by_key(|state| state.shard.index);
    let Some(mut whole) = states.next() else {
        return Err(Refusal("there are no shards; give them all".into()));
    };
    for state in states {
        for tally in state.tallies {
            whole.add_tally(tally);
        }
        whole.rows.extend(state.rows);
    }
    whole.rows.sort_by_key(|row| row.distance);
    whole.shard = Shard::WHOLE;
    whole.done = Done::all(whole.task.units);

    let whole = Checkpoint(whole);
    whole.check_coverage()?;
    Ok(whole)
}

/// Checks that the checkpoints can be trusted, belong to one run, and are each of its shards once and finished.
fn check(shards: &[(String, Checkpoint)]) -> Result<(), String> {
    let Some((first_name, Checkpoint(first))) = shards.first() else { return Ok(()) };
    for (name, checkpoint) in shards {
        if let Some(why) = checkpoint.spoilt() {
            return Err(format!("{name} cannot be trusted: {why}; run the same commands again"));
        }
    }

    let mut names_by_index = FxHashMap::default();
    for (name, Checkpoint(state)) in shards {
        if let Some(difference) = mismatch(state, first) {
            return Err(format!(
                "{name} does not match {first_name}: {difference}; merge the shards of one run"
            ));
        }
        let shard = state.shard;
        if let Some(earlier) = names_by_index.insert(shard.index, name) {
            return Err(format!(
                "shard {shard} is repeated, in {earlier} and {name}; give it once"
            ));
        }
    }

    // There may be billions of missing shards, so they are counted apart and named lazily.
    let count = first.shard.count;
    let missing = (0..count)
        .filter(|index| !names_by_index.contains_key(index))
        .map(|index| Shard { index, count }.to_string());
    let missing_count = count as usize - names_by_index.len();
    let unfinished = shards
        .iter()
        .filter(|(_, checkpoint)| !checkpoint.is_finished())
        .map(|(name, checkpoint)| format!("{} in {name}", checkpoint.shard()));
    let unfinished_count = unfinished.clone().count();

    let problems = [
        sentence_about(missing, missing_count, "missing"),
        sentence_about(unfinished, unfinished_count, "unfinished"),
    ];
    let problems = problems.into_iter().flatten().join("; ");
    if problems.is_empty() {
        Ok(())
    } else {
        Err(format!("{problems}; run the same commands to the end, and give all files"))
    }
}

/// The first thing which shows that two shards are not parts of one run.
fn mismatch(found: &State, wanted: &State) -> Option<String> {
    if let Some(difference) = difference::between(&found.task, &wanted.task) {
        return Some(difference);
    }
    let (found_count, wanted_count) = (found.shard.count, wanted.shard.count);
    if found_count != wanted_count {
        return Some(format!("the number of shards is {found_count}, not {wanted_count}"));
    }
    let (found_units, wanted_units) = (found.task.units, wanted.task.units);
    (found_units != wanted_units).then(|| format!("`units` is {found_units}, not {wanted_units}"))
}

/// Such as "shards 0/4, 2/4 are missing", for the `count` shards with these names. `None` if there are none.
fn sentence_about(names: impl Iterator<Item = String>, count: usize, what: &str) -> Option<String> {
    let names = names.take(MAX_NAMED).join(", ");
    match count {
        0 => None,
        1 => Some(format!("shard {names} is {what}")),
        2..=MAX_NAMED => Some(format!("shards {names} are {what}")),
        _ => Some(format!("shards {names} and {} more are {what}", count - MAX_NAMED)),
    }
}
