//! The state of one shard's run.

use super::drive::{Done, drive};
use super::{Job, Refusal, Shard};
use crate::exhaust::{Census, Plan, Tally};
use crate::{Error, Monitor, Open, Quiet, Result, Row, Space, search};
use linemeet_core::{Algorithm, Knows};
use serde::{Deserialize, Serialize};

/// What must be the same in a run and its checkpoint, and in all shards.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Task {
    pub(super) algorithm: String,
    pub(super) fingerprint: String,
    /// What witnesses call the algorithm.
    pub(super) in_cases: String,
    pub(super) knows_position: bool,
    pub(super) job: Job,
    /// Another release may number the units in another way.
    pub(super) release: String,
    pub(super) units: u64,
}

/// What the finished units of a shard came to. As text it is a shard file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checkpoint(pub(super) State);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct State {
    pub(super) task: Task,
    pub(super) shard: Shard,
    /// Whether all its units are done, and the witnesses replayed.
    pub(super) finished: bool,
    pub(super) done: Done,
    /// Of `exhaust`, one for each distance.
    pub(super) tallies: Vec<Tally>,
    /// Of `search`, by rising distance.
    pub(super) rows: Vec<Row>,
}

impl State {
    pub(super) fn add_tally(&mut self, tally: Tally) {
        let is_at_distance = |kept: &&mut Tally| kept.census.distance == tally.census.distance;
        match self.tallies.iter_mut().find(is_at_distance) {
            Some(kept) => kept.absorb(tally),
            None => self.tallies.push(tally),
        }
    }

    fn add_row(&mut self, row: Row) {
        self.rows.insert(self.rows.partition_point(|kept| kept.distance < row.distance), row);
    }
}

impl Checkpoint {
    /// A run with nothing done. The `fingerprint` must change whenever the algorithm does.
    pub fn new(
        algorithm: &dyn Algorithm,
        fingerprint: &str,
        job: Job,
        shard: Shard,
    ) -> Result<Self> {
        let (units, tallies) = match &job {
            Job::Exhaust(exhaust) => {
                let plan = Plan::new(algorithm, exhaust)?;
                (plan.units(), plan.distances().map(|at| plan.empty_tally(at)).collect())
            }
            Job::Search { distances, space } => {
                space.validate()?;
                (distances.len() as u64, Vec::new())
            }
        };
        let task = Task {
            algorithm: algorithm.name().into(),
            fingerprint: fingerprint.into(),
            in_cases: algorithm.name().into(),
            knows_position: algorithm.knows() == Knows::Position,
            job,
            release: env!("CARGO_PKG_VERSION").into(),
            units,
        };
        let (finished, done, rows) = Default::default();
        Ok(Self(State { task, shard, finished, done, tallies, rows }))
    }

    /// Sets what the witnesses call the algorithm. With a script's full path, they do not depend on the
    /// folder of a merge.
    pub fn name_in_cases(&mut self, name: String) {
        self.0.task.in_cases = name;
    }

    /// Takes over the work in `saved`, if that is a checkpoint of the same run.
    pub fn resume(&mut self, saved: Self) -> Result<(), Refusal> {
        let (ours, theirs) = (self.0.shard, saved.0.shard);
        let other_shard = (ours != theirs).then(|| format!("the shard is {theirs}, not {ours}"));
        if let Some(difference) = saved.0.task.difference_from(&self.0.task).or(other_shard) {
            return Err(Refusal(format!("it is the checkpoint of another run: {difference}")));
        }
        self.0 = State { task: self.0.task.clone(), ..saved.0 };
        Ok(())
    }

    /// Works until the shard is finished or the monitor stops it, on rayon's current thread pool.
    ///
    /// `save` is called at the start, about twice a second while units finish, and at the end. If it fails,
    /// the run ends with its error. The algorithm must be the one given to [`Self::new`].
    pub fn run<E: From<Error> + Send>(
        &mut self,
        algorithm: &dyn Algorithm,
        monitor: &dyn Monitor,
        mut save: impl FnMut(&Self) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        if self.is_finished() {
            return Ok(());
        }
        save(self)?;
        match self.job().clone() {
            Job::Exhaust(exhaust) => {
                let plan = Plan::new(algorithm, &exhaust)?;
                monitor.planned(self.units_left());
                drive(self, monitor, |unit| plan.run(unit, monitor), State::add_tally, &mut save)?;
                self.0.tallies.iter_mut().try_for_each(|tally| tally.confirm(&plan))?;
            }
            Job::Search { distances, space } => {
                // A single search shows its own progress.
                let quiet: &dyn Monitor = &Quiet(monitor);
                let (outer, inner) =
                    if self.units_left() == 1 { (quiet, monitor) } else { (monitor, quiet) };
                outer.planned(self.units_left());
                let at = |unit: u64| Space { distance: distances[unit as usize], ..space.clone() };
                let work = |unit| search(algorithm, &at(unit), inner);
                drive(self, outer, work, State::add_row, &mut save)?;
            }
        }
        self.0.finished = self.units_left() == 0;
        if self.0.finished && self.0.shard == Shard::WHOLE {
            self.check_coverage().map_err(|Refusal(why)| Error::Space(why))?;
        }
        save(self)
    }

    /// Checks that a whole job has left nothing out and counted nothing twice.
    pub(super) fn check_coverage(&self) -> Result<(), Refusal> {
        let rows = self.rows();
        let is_covered = match self.job() {
            Job::Exhaust(_) => {
                !rows.is_empty()
                    && rows.len() == self.0.tallies.len()
                    && self.0.tallies.iter().all(Tally::is_complete)
            }
            Job::Search { distances, .. } => {
                let mut wanted = distances.clone();
                wanted.sort_unstable();
                rows.iter().map(|row| row.distance).eq(wanted)
            }
        };
        let message = "the finished units do not add up to the whole run; remove the shard files and run again";
        if is_covered { Ok(()) } else { Err(Refusal(message.into())) }
    }

    pub(super) fn units_left(&self) -> u64 {
        self.0.shard.share(self.0.task.units).saturating_sub(self.0.done.count())
    }

    /// The part of the whole job, from 0 to 1, that this shard has yet to do.
    pub fn part_left(&self) -> f64 {
        self.units_left() as f64 / self.0.task.units.max(1) as f64
    }

    /// Whether the shard's work is done.
    pub fn is_finished(&self) -> bool {
        self.0.finished
    }

    /// The algorithm's name.
    pub fn algorithm(&self) -> &str {
        &self.0.task.algorithm
    }

    /// Whether the algorithm knows its position, so that its line is the canonical one.
    pub fn knows_position(&self) -> bool {
        self.0.task.knows_position
    }

    /// What is run.
    pub fn job(&self) -> &Job {
        &self.0.task.job
    }

    /// Which part of it.
    pub fn shard(&self) -> Shard {
        self.0.shard
    }

    /// What is established so far, by rising distance. A distance of `exhaust` has an upper bound only
    /// when all its instances are covered.
    pub fn rows(&self) -> Vec<Row> {
        let why = if self.is_finished() { Open::Sampled } else { Open::Interrupted };
        let exhausted = self.0.tallies.iter().filter_map(|tally| tally.row(why));
        let mut rows: Vec<_> = exhausted.chain(self.0.rows.iter().cloned()).collect();
        for row in &mut rows {
            for case in std::iter::once(&mut row.witness).chain(&mut row.violation) {
                case.algorithm.clone_from(&self.0.task.in_cases);
            }
        }
        rows
    }

    /// The counts of `exhaust` at each distance.
    pub fn census(&self) -> Vec<Census> {
        self.0.tallies.iter().map(|tally| tally.census.clone()).collect()
    }
}
