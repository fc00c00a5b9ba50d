//! Adding up the shards of one job.

use super::checkpoint::Checkpoint;
use super::job::{Refusal, Shard};
use super::state::Done;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A refusal names at most so many shards.
const MAX_NAMED: usize = 20;

/// The checkpoint of the whole job, from the finished checkpoints of all its shards in any order. Each comes
/// with the name by which a refusal calls it. No algorithm is run.
pub fn merge(shards: Vec<(String, Checkpoint)>) -> Result<Checkpoint, Refusal> {
    check(&shards).map_err(Refusal)?;
    let mut states = shards.into_iter().map(|(_, shard)| shard.0).sorted_by_key(|s| s.shard.index);
    let mut whole = states.next().ok_or(Refusal("there are no shards; give them all".into()))?;
    for state in states {
        state.tallies.into_iter().for_each(|tally| whole.add_tally(tally));
        whole.rows.extend(state.rows);
    }
    whole.rows.sort_unstable_by_key(|row| row.distance);
    (whole.shard, whole.done) = (Shard::WHOLE, Done::all(whole.task.units));
    let whole = Checkpoint(whole);
    whole.check_coverage()?;
    Ok(whole)
}

fn check(shards: &[(String, Checkpoint)]) -> Result<(), String> {
    let Some((first_name, Checkpoint(first))) = shards.first() else { return Ok(()) };
    if let Some((name, why)) = shards.iter().find_map(|(name, it)| Some((name, it.spoilt()?))) {
        return Err(format!("{name} cannot be trusted: {why}; run the same commands again"));
    }
    let count = first.shard.count;
    let mut names = FxHashMap::default();
    for (name, Checkpoint(state)) in shards {
        let shard = state.shard;
        let other_count = (shard.count != count)
            .then(|| format!("the number of shards is {}, not {count}", shard.count));
        let [ours, theirs] = [state, first].map(|state| state.task.units);
        let other_units = (ours != theirs).then(|| format!("`units` is {ours}, not {theirs}"));
        let difference = state.task.difference_from(&first.task).or(other_count).or(other_units);
        if let Some(difference) = difference {
            return Err(format!(
                "{name} does not match {first_name}: {difference}; merge the shards of one run"
            ));
        }
        if let Some(earlier) = names.insert(shard.index, name) {
            return Err(format!(
                "shard {shard} is repeated, in {earlier} and {name}; give it once"
            ));
        }
    }
    let missing = (0..count).filter(|index| !names.contains_key(index));
    let missing = missing.map(|index| Shard { index, count }.to_string());
    let unfinished = shards.iter().filter(|(_, shard)| !shard.is_finished()).collect_vec();
    let named = unfinished.iter().map(|(name, shard)| format!("{} in {name}", shard.shard()));
    let problems = [
        list("missing", missing, count as usize - names.len()),
        list("unfinished", named, unfinished.len()),
    ];
    match problems.into_iter().flatten().join("; ") {
        none if none.is_empty() => Ok(()),
        problems => {
            Err(format!("{problems}; run the same commands to the end, and give all files"))
        }
    }
}

fn list(what: &str, names: impl Iterator<Item = String>, count: usize) -> Option<String> {
    let names = names.take(MAX_NAMED).join(", ");
    match count {
        0 => None,
        1 => Some(format!("shard {names} is {what}")),
        2..=MAX_NAMED => Some(format!("shards {names} are {what}")),
        _ => Some(format!("shards {names} and {} more are {what}", count - MAX_NAMED)),
    }
}
