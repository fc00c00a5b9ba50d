//! How long a run of `exhaust` will take, from a short trial.

use super::covered::Covered;
use crate::error::{Result, Status};
use crate::page::{Format, Page, Presentable};
use indicatif::HumanDuration;
use linemeet_core::{Algorithm, Params, Rules};
use linemeet_figures::tables::{Table, census};
use linemeet_figures::words;
use linemeet_search::Context;
use linemeet_search::exhaust::{Count, Exhaust};
use linemeet_search::shard::Checkpoint;
use serde::{Deserialize, Serialize};
use std::time::Duration;

const SHORTEST_TRIAL: Duration = Duration::from_millis(100);
const LONGEST_TRIAL: Duration = Duration::from_secs(2);
/// An estimate is cut at so many seconds. That is far beyond any run, and leaves room to round.
const MAX_SECONDS: f64 = 1e18;

/// The size of a run of `exhaust`, and the time that it still needs on this machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    format: Format,
    /// The algorithm's name.
    pub algorithm: String,
    /// The cases of the run.
    #[serde(flatten)]
    pub covered: Covered,
    /// The rules of the game.
    pub rules: Rules,
    /// The parameters of a script that were given.
    pub params: Params,
    /// How many instances there are in all.
    pub instances: Count,
    /// The threads that can work at once.
    pub threads: usize,
    /// The time, rounded up.
    pub seconds: u64,
}

impl Estimate {
    /// The trial takes about the `share` of the time that it predicts, within bounds.
    pub(super) fn by_trial(
        algorithm: &dyn Algorithm,
        checkpoint: &Checkpoint,
        exhaust: &Exhaust,
        share: f64,
        context: Context<'_>,
    ) -> Result<Self> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = rayon_core::current_num_threads().min(cores);
        let part_of_one_thread = checkpoint.part_left() / threads as f64;
        let predict = |trial: Duration| -> Result<Duration> {
            let whole = exhaust.estimate(algorithm, trial)?.as_secs_f64();
            Ok(Duration::from_secs_f64((whole * part_of_one_thread).min(MAX_SECONDS)))
        };

        let mut time = Duration::ZERO;
        if !checkpoint.is_finished() {
            time = predict(SHORTEST_TRIAL)?;
            // A long run can afford a second, better trial.
            let planned = context.time_left().map_or(time, |left| left.min(time));
            let longer_trial = planned.mul_f64(share).min(LONGEST_TRIAL);
            if longer_trial > SHORTEST_TRIAL {
                time = predict(longer_trial)?;
            }
        }
        Ok(Self {
            format: Format,
            algorithm: checkpoint.algorithm().into(),
            covered: Covered::by_exhaust(exhaust, checkpoint.knows_position()),
            rules: exhaust.rules,
            params: checkpoint.params().clone(),
            instances: census::total(&checkpoint.census(), |at| at.instances),
            threads,
            seconds: time.as_secs() + u64::from(time.subsec_nanos() > 0),
        })
    }

    /// The time in words, as in "3 hours".
    pub(super) fn about(&self) -> String {
        HumanDuration(Duration::from_secs(self.seconds)).to_string()
    }
}

impl Presentable for Estimate {
    fn status(&self) -> Status {
        Status::Fine
    }

    fn page(&self) -> Page {
        let mut table = Table::new(&["instances", "threads", "seconds", "about"]);
        table.push([
            self.instances.0.to_string(),
            self.threads.to_string(),
            self.seconds.to_string(),
            self.about(),
        ]);
        let under = words::under(self.rules, &self.params);
        Page::new(self.covered.title(&self.algorithm) + &under, table)
    }
}
