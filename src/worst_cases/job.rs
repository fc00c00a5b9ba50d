//! Runs of `search` and `exhaust` that can be saved, resumed, split into shards, and merged.

use super::answer::WorstCases;
use super::covered::Covered;
use super::estimate::Estimate;
use crate::error::{Error, Result, unless_stopped};
use crate::input::Loaded;
use crate::input::paths::anchored_name;
use crate::work::perform;
use linemeet_search::shard::{Checkpoint, Job, Shard, merge};
use linemeet_search::{Context, Monitor};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// A run that is expected to take longer than so many seconds says so first.
const LONG_SECONDS: u64 = 5;
/// The share of a run's time that goes into the trial for that notice.
const SHARE_FOR_NOTICE: f64 = 0.01;
/// The same for an estimate that was asked for.
const SHARE_FOR_ESTIMATE: f64 = 0.2;

/// A run of `search` or `exhaust`, with the work that is done so far.
///
/// Its state is a *checkpoint*: a text that [`Self::run`] hands out for saving. A later job for the same question
/// goes on from it, and a [`MergeQuestion`] joins the checkpoints of all shards.
#[derive(Debug)]
pub struct ResumableJob {
    algorithm: Loaded,
    checkpoint: Checkpoint,
}

/// The default of a question's `shard`.
pub(super) fn whole() -> Shard {
    Shard::WHOLE
}

impl ResumableJob {
    pub(super) fn new(algorithm: Loaded, job: Job, shard: Shard) -> Result<Self> {
        let mut checkpoint = Checkpoint::new(algorithm.get(), &algorithm.fingerprint, job, shard)?;
        checkpoint.name_in_cases(algorithm.stored_name.clone());
        Ok(Self { algorithm, checkpoint })
    }

    /// Takes over the work in a saved checkpoint. One of another question, or of another script, is refused.
    pub fn resume(&mut self, file: &Path, context: Context<'_>) -> Result<()> {
        let saved = read_checkpoint(file)?;
        let spoilt = saved.spoilt();
        self.checkpoint.resume(saved)?;
        if let Some(why) = spoilt {
            context.note(format_args!("{}: {why}; doing it again", file.display()));
        }
        Ok(())
    }

    /// How long the rest of a run of `exhaust` takes. The trial takes up to two seconds.
    pub fn estimate(&self, context: Context<'_>) -> Result<Estimate> {
        self.estimate_with(SHARE_FOR_ESTIMATE, context)
    }

    /// Tells the context's monitor if a run of `exhaust` is going to take long.
    #[doc(hidden)]
    pub fn announce(&self, context: Context<'_>) -> Result<()> {
        // After a stop, what the checkpoint holds is still to be reported.
        let estimate = unless_stopped(self.estimate_with(SHARE_FOR_NOTICE, context))?;
        if let Some(long) = estimate.filter(|estimate| estimate.seconds > LONG_SECONDS) {
            let (instances, time) = (long.instances.0, long.about());
            context.note(format_args!("{instances} instances in all; this run takes about {time}"));
        }
        Ok(())
    }

    fn estimate_with(&self, share: f64, context: Context<'_>) -> Result<Estimate> {
        let Job::Exhaust(exhaust) = self.checkpoint.job() else {
            return Err(Error::input("only a run of exhaust can be estimated"));
        };
        let algorithm = self.algorithm.get();
        let trial = || Estimate::by_trial(algorithm, &self.checkpoint, exhaust, share, context);
        perform(context, || context.timed("estimating the time", trial))
    }

    /// Works to the end or to a stop, with the context with which the job was started, or a copy of it.
    ///
    /// `save` is given the checkpoint at the start, about twice a second while parts finish, and at the end.
    /// If it fails, the run ends with its error.
    pub fn run(
        mut self,
        mut save: impl FnMut(&dyn std::fmt::Display) -> Result<()> + Send,
        context: Context<'_>,
    ) -> Result<WorstCases> {
        let algorithm = self.algorithm.get();
        let checkpoint = &mut self.checkpoint;
        let ran = perform(context, || checkpoint.run(algorithm, &context, |state| save(state)));
        self.algorithm.warn(context);
        unless_stopped(ran)?;
        answer_of(&self.checkpoint, context)
    }
}

/// What do the shards of a run of `search` or `exhaust` come to together?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MergeQuestion {
    /// The saved checkpoint of every shard, in any order.
    pub files: Vec<PathBuf>,
}

impl MergeQuestion {
    /// The question about these files.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { files: files.into_iter().map(Into::into).collect() }
    }

    /// Gives the answer of the unbroken run. Missing, repeated, unfinished and mismatched shards are refused.
    pub fn ask(&self, context: Context<'_>) -> Result<WorstCases> {
        let mut shards = Vec::new();
        let mut unreadable = Vec::new();
        for file in &self.files {
            context.reading(file);
            match read_checkpoint(file) {
                Ok(shard) => shards.push((file.display().to_string(), shard)),
                Err(why) => unreadable.push(why.at(file.display()).to_string()),
            }
        }
        if !unreadable.is_empty() {
            let all = unreadable.join("; ");
            return Err(Error::input(format!(
                "{all}; give each shard's --out file, copied or made anew"
            )));
        }
        context.explain("method: the stored rows and counts are joined, and no algorithm is run");
        let mut answer = answer_of(&context.timed("merging", || merge(shards))?, context)?;
        if let Some(row) = answer.results.first() {
            answer.rename_in_witnesses(&anchored_name(&row.witness.algorithm));
        }
        Ok(answer)
    }
}

fn read_checkpoint(file: &Path) -> Result<Checkpoint> {
    let unreadable = |error: std::io::Error| Error::input(format!("cannot read it: {error}"));
    if !file.metadata().map_err(unreadable)?.is_file() {
        return Err(Error::input("it is no regular file"));
    }
    let bytes = std::fs::read(file).map_err(unreadable)?;
    Ok(String::from_utf8_lossy(&bytes).parse()?)
}

/// What a checkpoint establishes. Every answer is made here, so a merge gives just what an unbroken run does.
fn answer_of(checkpoint: &Checkpoint, context: Context<'_>) -> Result<WorstCases> {
    let knows_position = checkpoint.knows_position();
    let (covered, rules) = match checkpoint.job() {
        Job::Exhaust(exhaust) => (Covered::by_exhaust(exhaust, knows_position), exhaust.rules),
        Job::Search { space, .. } => (Covered::by_search(space, knows_position), space.rules()),
        _ => {
            return Err(Error::input("the shards are of an unknown command; use a newer linemeet"));
        }
    };
    let params = checkpoint.params().clone();
    let mut answer =
        WorstCases::new(checkpoint.algorithm(), covered, rules, params, checkpoint.rows());
    if let Job::Exhaust(_) = checkpoint.job() {
        answer.set_census(checkpoint.census());
    }
    answer.shard = Some(checkpoint.shard()).filter(|&shard| shard != Shard::WHOLE);
    answer.stopped = !checkpoint.is_finished();
    answer.stopped_by = context.stopped_by().filter(|_| answer.stopped);
    Ok(answer)
}
