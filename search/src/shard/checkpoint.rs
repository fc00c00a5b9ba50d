//! The public face of one shard's run: begin it, resume it, work on it, and read its results.
//!
//! A caller always makes a new [`Checkpoint`] for the run that it wants. If there is a file from before, it offers
//! that to [`Checkpoint::resume`], which takes over the work only if it belongs to the same run.

use super::difference;
use super::file;
use super::job::{Job, Refusal, Shard};
use super::run::run;
use super::state::{Done, REVISION, State, Task};
use super::upgrade::SPOILT;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::exhaust::{Census, Tally, Units};
use crate::monitor::Monitor;
use crate::row::Row;
use crate::upper_bound::Open;
use linemeet_core::{Algorithm, Knows, Params};
use std::fmt;
use std::str::FromStr;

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
        Ok(Self(State {
            task,
            shard,
            finished: false,
            done: Done::default(),
            tallies,
            rows: Vec::new(),
            stopped_rows: Vec::new(),
        }))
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
        let other_task = difference::between(&saved.0.task, &self.0.task);
        let other_shard = (ours != theirs).then(|| format!("the shard is {theirs}, not {ours}"));
        if let Some(difference) = other_task.or(other_shard) {
            return Err(Refusal(format!("it is the checkpoint of another run: {difference}")));
        }
        if saved.spoilt().is_none() {
            // The names and paths are those of today, but the stored numbers of units must keep their meaning.
            let task = Task { units: saved.0.task.units, ..self.0.task.clone() };
            self.0 = State { task, ..saved.0 };
        }
        Ok(())
    }

    /// Why the work in it cannot be trusted, if an earlier release did it in a way that was found wrong.
    /// Then it has no rows, and [`merge`](super::merge()) refuses it.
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
        let context = Context::of(self.job().limits(), monitor);
        if let Some(why) = self.spoilt() {
            return Err(Error::Space(format!("{why}; resume it in a new checkpoint")).into());
        }
        if self.is_finished() {
            return Ok(());
        }
        // A file that cannot be written is to be found before the work, and not after it.
        save(self)?;
        run(&mut self.0, algorithm, context, &mut |state: &State| save(&Self(state.clone())))?;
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
        if is_covered {
            return Ok(());
        }
        let message = "the finished units do not add up to the whole run; remove the shard files and run again";
        Err(Refusal(message.into()))
    }

    /// The part of the whole job, from 0 to 1, that this shard has yet to do.
    pub fn part_left(&self) -> f64 {
        self.0.units_left() as f64 / self.0.task.units.max(1) as f64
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
        let State { task, tallies, rows, stopped_rows, .. } = &self.0;
        // One finished shard of several has covered only a sample of each distance's instances.
        let if_incomplete = if self.is_finished() { Open::Sampled } else { Open::Interrupted };
        let of_exhaust = tallies.iter().filter_map(|tally| tally.row(if_incomplete));
        let of_search = rows.iter().chain(stopped_rows).cloned();
        let mut rows: Vec<_> = of_exhaust.chain(of_search).collect();
        rows.sort_by_key(|row| row.distance);
        for row in &mut rows {
            for case in std::iter::once(&mut row.witness).chain(&mut row.violation) {
                case.algorithm.clone_from(&task.in_cases);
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

    fn from_str(text: &str) -> Result<Self, Refusal> {
        file::read(text).map(Self)
    }
}
