//! `tune`: the parameters of a script with the least constant that can be proved.

use super::tuned::{TuneAnswer, flags};
use crate::error::{Error, Result, unless_stopped};
use crate::input::AlgorithmSpec;
use crate::input::files::{MAX_STORED_BYTES, read_text};
use crate::work::WalkLimits;
use crate::worst_cases::{default_max_label, sorted_distances};
use linemeet_core::{Kappa, Label, Rules};
use linemeet_prove::tune::{Settings, Tuner};
use linemeet_search::{Context, Monitor};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::time::{Duration, Instant};

const SAVE_EVERY: Duration = Duration::from_secs(5);

/// Which values from a script's `space` give the least constant c for which c * D can be proved?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TuneQuestion {
    /// The script. A parameter that it is given here is taken out of the space.
    pub algorithm: AlgorithmSpec,
    /// How many candidates to try. A space that has no more is covered whole.
    #[serde(default = "default_tries")]
    pub tries: u64,
    /// Stop as soon as this constant is proved.
    #[serde(default)]
    pub goal: Option<u64>,
    /// The seed of all random choices.
    #[serde(default)]
    pub seed: u64,
    /// The distances at which candidates are searched before a proof. The default is ten, from 1 to 1025.
    #[serde(default)]
    pub distances: Option<Vec<i64>>,
    /// The largest label of a start. Claims that grow with the level are compared at its level.
    #[serde(default = "default_max_label")]
    pub max_label: Label,
    /// The paper's constant: an agent looks kappa * level strides each way for its colour.
    #[serde(default)]
    pub kappa: Kappa,
    /// The rules of the game.
    #[serde(default)]
    pub rules: Rules,
    /// How far the walks are followed. Here the default is 50,000 moves.
    #[serde(default)]
    pub limits: WalkLimits,
}

fn default_tries() -> u64 {
    Settings::default().tries
}

impl TuneQuestion {
    /// The question under the paper's rules, with 100,000 tries.
    pub fn new(script: impl Into<AlgorithmSpec>) -> Self {
        Self {
            algorithm: script.into(),
            tries: default_tries(),
            goal: None,
            seed: 0,
            distances: None,
            max_label: default_max_label(),
            kappa: Kappa::default(),
            rules: Rules::default(),
            limits: WalkLimits::default(),
        }
    }

    /// Tries candidates, and proves the most promising. After a stop, the answer has the winner so far.
    pub fn ask(&self, context: Context<'_>) -> Result<TuneAnswer> {
        self.ask_resuming(None, |_| Ok(()), context)
    }

    /// The same, going on from the progress in the file `saved`.
    ///
    /// `save` is given the text of such a file every few seconds, and at the end.
    pub fn ask_resuming(
        &self,
        saved: Option<&Path>,
        mut save: impl FnMut(&str) -> Result<()> + Send,
        context: Context<'_>,
    ) -> Result<TuneAnswer> {
        self.algorithm.perform(context, |algorithm| {
            let Some(script) = algorithm.plain_script() else {
                return Err(Error::input(
                    "only a script has parameters to tune; give a file that ends in .lua",
                ));
            };
            let settings = self.settings(context)?;
            let mut tuner = Tuner::new(script, settings.clone())?;
            if let Some(file) = saved {
                resume(&mut tuner, file, context).map_err(|error| error.at(file.display()))?;
            }
            let driven = drive(&mut tuner, &mut save, context);
            save(&tuner.file())?;
            let is_stopped = unless_stopped(driven)?.is_none();
            TuneAnswer::of(self.algorithm.name(), &tuner, &settings, is_stopped, context)
        })
    }

    fn settings(&self, context: Context<'_>) -> Result<Settings> {
        let mut settings = Settings::default();
        if let Some(distances) = &self.distances {
            settings.distances = sorted_distances(distances)?;
        }
        settings.seed = self.seed;
        settings.tries = self.tries;
        settings.goal = self.goal;
        settings.max_label = self.max_label.clone();
        settings.kappa = self.kappa;
        settings.rules = self.rules;
        settings.limits = self.limits.or_moves(settings.limits.moves).within(context)?;
        Ok(settings)
    }
}

fn resume(tuner: &mut Tuner<'_>, file: &Path, context: Context<'_>) -> Result<()> {
    // The file is an output too, and so the caller is not told to keep its outputs off it.
    let text = read_text(file, MAX_STORED_BYTES, context.with_monitor(&()))?;
    Ok(tuner.resume(&text)?)
}

/// Makes the tuner's steps, shows each new winner, and saves now and then.
fn drive(
    tuner: &mut Tuner<'_>,
    save: &mut impl FnMut(&str) -> Result<()>,
    context: Context<'_>,
) -> Result<()> {
    context.planned(tuner.tries_left());
    let mut last_saved = Instant::now();
    let mut shown_constant = None;
    while tuner.step(&context)? {
        let new_winner = tuner.winner().filter(|winner| shown_constant != Some(winner.constant));
        if let Some(winner) = new_winner {
            let (claim, params) = (winner.theorem.claim(), flags(&winner.params));
            context.reached(&format!("proved {claim}: {params}"));
            shown_constant = Some(winner.constant);
        }
        if last_saved.elapsed() >= SAVE_EVERY {
            save(&tuner.file())?;
            last_saved = Instant::now();
        }
    }
    Ok(())
}
