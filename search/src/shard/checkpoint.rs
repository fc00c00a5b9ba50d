//! The state of one shard's run.

use super::drive::drive;
use super::file;
use super::job::{Job, Refusal, Shard};
use super::state::{REVISION, State, Task};
use super::upgrade::SPOILT;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::exhaust::{Census, Tally, Units};
use crate::monitor::Monitor;
use crate::row::Row;
use crate::search::search_until_stopped;
use crate::space::Space;
use crate::upper_bound::Open;
use linemeet_core::{Algorithm, Knows, Params};
use std::fmt;
use std::str::FromStr;
use std::sync::mpsc;

/// What the finished units of a shard came to. As text it is a shard file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checkpoint(pub(super) State);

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
                let units = Units::new(algorithm, exhaust)?;
                (units.count(), units.empty_tallies())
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
            params: algorithm.params(),
            revision: REVISION,
        };
        let (finished, done, rows) = Default::default();
        Ok(Self(State { task, shard, finished, done, tallies, rows, stopped_rows: Vec::new() }))
    }

    /// Sets what the witnesses call the algorithm. With a script's full path, they do not depend on the
    /// folder of a merge.
    pub fn name_in_cases(&mut self, name: String) {
        self.0.task.in_cases = name;
    }

    /// Takes over the work in `saved`, if that is a checkpoint of the same run. Work that is
    /// [`spoilt`](Self::spoilt) is left out, and so is done again.
    pub fn resume(&mut self, saved: Self) -> Result<(), Refusal> {
        let (ours, theirs) = (self.0.shard, saved.0.shard);
        let other_shard = (ours != theirs).then(|| format!("the shard is {theirs}, not {ours}"));
        if let Some(difference) = saved.0.task.difference_from(&self.0.task).or(other_shard) {
            return Err(Refusal(format!("it is the checkpoint of another run: {difference}")));
        }
        if saved.spoilt().is_none() {
            let task = Task { units: saved.0.task.units, ..self.0.task.clone() };
            self.0 = State { task, ..saved.0 };
        }
        Ok(())
    }

    /// Why the work in it cannot be trusted, if an earlier release did it in a way that was found wrong.
    /// Then it has no rows, and [`merge`](super::merge) refuses it.
    pub fn spoilt(&self) -> Option<&'static str> {
        (self.0.task.revision != REVISION).then_some(SPOILT)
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
        if let Some(why) = self.spoilt() {
            return Err(Error::Space(format!("{why}; resume it in a new checkpoint")).into());
        }
        if self.is_finished() {
            return Ok(());
        }
        save(self)?;
        let budget = self.job().limits().budget;
        let context = Context::of(self.job().limits(), monitor);
        let mut save_state = |state: &State| save(&Self(state.clone()));
        let mut is_confirmed = true;
        match self.job().clone() {
            Job::Exhaust(exhaust) => {
                let units = Units::again(algorithm, &exhaust, self.0.task.units)?;
                context.planned(self.units_left());
                let work = |unit| units.run(unit, context);
                drive(&mut self.0, context, work, State::add_tally, &mut save_state)?;
                match units.confirm(&mut self.0.tallies) {
                    Ok(()) | Err(Error::Interrupted) => is_confirmed = !budget.is_wrapping_up(),
                    Err(error) => return Err(error.into()),
                }
            }
            Job::Search { distances, space } => {
                // A single search shows its own progress.
                let quiet = context.without_progress();
                let (outer, inner) =
                    if self.units_left() == 1 { (quiet, context) } else { (context, quiet) };
                outer.planned(self.units_left());
                let at = |unit: u64| Space { distance: distances[unit as usize], ..space.clone() };
                let (sender, receiver) = mpsc::channel();
                let work = |unit| match search_until_stopped(algorithm, &at(unit), inner)? {
                    row if row.open == Some(Open::Interrupted) => {
                        _ = sender.send(row);
                        Err(Error::Interrupted)
                    }
                    row => Ok(row),
                };
                drive(&mut self.0, outer, work, State::add_row, &mut save_state)?;
                self.0.stopped_rows = receiver.try_iter().collect();
            }
        }
        self.0.finished = is_confirmed && self.units_left() == 0;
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

    /// The algorithm's parameters.
    pub fn params(&self) -> &Params {
        &self.0.task.params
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
        if self.spoilt().is_some() {
            return Vec::new();
        }
        let why = if self.is_finished() { Open::Sampled } else { Open::Interrupted };
        let exhausted = self.0.tallies.iter().filter_map(|tally| tally.row(why));
        let mut rows: Vec<_> =
            exhausted.chain(self.0.rows.iter().chain(&self.0.stopped_rows).cloned()).collect();
        rows.sort_unstable_by_key(|row| row.distance);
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

impl fmt::Display for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", file::write(&self.0).map_err(|_| fmt::Error)?)
    }
}

impl FromStr for Checkpoint {
    type Err = Refusal;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Refusal> {
        file::read(text).map(Self)
    }
}
