//! Shards and checkpoints against one unbroken run.

mod common;

use common::{numbered, on_threads, space};
use linemeet_core::algorithms::{KnownDistance, KnownDistanceFinite};
use linemeet_core::{Algorithm, Distance, Kappa, Topology, Verdict};
use linemeet_search::shard::{Checkpoint, Job, Shard, merge};
use linemeet_search::{Error, Monitor, StopAfter};

fn jobs() -> [(&'static dyn Algorithm, Job); 3] {
    let mut broken = numbered(Topology::Line, 4);
    broken.kappa = Kappa::ONE;
    let distances = (1..=7).flat_map(Distance::new).collect();
    [
        (&KnownDistanceFinite, Job::Exhaust(numbered(Topology::Cycle, 6))),
        (&KnownDistance, Job::Exhaust(broken)),
        (&KnownDistance, Job::Search { distances, space: space(1, "4") }),
    ]
}

/// Runs a shard, from the text of a checkpoint if there is one, and returns the last text saved.
fn run(
    (algorithm, job): &(&dyn Algorithm, Job),
    shard: Shard,
    mut text: String,
    monitor: &dyn Monitor,
) -> String {
    let mut checkpoint = Checkpoint::new(*algorithm, "v1", job.clone(), shard).unwrap();
    if !text.is_empty() {
        checkpoint.resume(text.parse().unwrap()).unwrap();
    }
    let save = |now: &Checkpoint| {
        text = now.to_string();
        Ok::<(), Error>(())
    };
    checkpoint.run(*algorithm, monitor, save).unwrap();
    text
}

#[test]
fn shards_merge_to_the_unsharded_checkpoint() {
    for job in jobs() {
        let whole = run(&job, Shard::WHOLE, String::new(), &());
        // With 50, some shards have nothing to do.
        for count in [1, 2, 3, 50] {
            let shard = |index| {
                let text = run(&job, Shard::new(index, count).unwrap(), String::new(), &());
                (format!("file {index}"), text.parse().unwrap())
            };
            let merged = merge((0..count).rev().map(shard).collect()).unwrap();
            assert_eq!(merged.to_string(), whole);
        }
    }
}

#[test]
fn a_shard_of_exhaust_claims_no_upper_bound() {
    let text = run(&jobs()[0], Shard::new(1, 2).unwrap(), String::new(), &());
    let rows = text.parse::<Checkpoint>().unwrap().rows();
    assert_eq!(rows.len(), 3);
    assert!(
        rows.iter()
            .all(|row| (row.upper, row.exact, row.verdict) == (None, false, Verdict::Unknown))
    );
}

#[test]
fn a_run_that_is_stopped_again_and_again_ends_the_same() {
    for job in jobs() {
        let mut text = String::new();
        let mut runs = 0;
        while !text.parse::<Checkpoint>().is_ok_and(|saved| saved.is_finished()) {
            // The progress of a search's last distance is not counted in units.
            let is_last = text.parse::<Checkpoint>().is_ok_and(|saved| saved.rows().len() == 6);
            let monitor: &dyn Monitor = if is_last { &() } else { &StopAfter(2.into()) };
            text = on_threads(3, || run(&job, Shard::WHOLE, text, monitor));
            runs += 1;
        }
        assert!(runs > 1);
        assert_eq!(text, run(&job, Shard::WHOLE, String::new(), &()));
    }
}

#[test]
fn every_proper_prefix_of_a_file_is_refused() {
    let text = run(&jobs()[0], Shard::WHOLE, String::new(), &());
    for length in 0..text.trim_end().len() {
        assert_eq!(text[..length].parse::<Checkpoint>().unwrap_err().to_string(), "it is cut off");
    }
}
