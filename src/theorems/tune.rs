//! `tune`: the parameters of a script with the least constant that can be proved.

use super::prove::ProofVerdict;
use crate::error::{Error, Result, Status, unless_stopped};
use crate::input::AlgorithmSpec;
use crate::input::files::{MAX_STORED_BYTES, read_text};
use crate::page::{Format, Page, Presentable};
use crate::work::WalkLimits;
use crate::worst_cases::{default_max_label, sorted_distances};
use linemeet_core::{Assumptions, Kappa, Label, Params, Rules, StopCause};
use linemeet_figures::tables::Table;
use linemeet_figures::words::{self, or_dash};
use linemeet_prove::Certificate;
use linemeet_prove::tune::{Settings, Summary, Tuner};
use linemeet_search::{Context, Monitor};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::time::{Duration, Instant};

const SAVE_EVERY: Duration = Duration::from_secs(5);
/// The table gives a number of candidates with more digits as a power of ten.
const MAX_DIGITS: usize = 15;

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

/// The answer to a [`TuneQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TuneAnswer {
    format: Format,
    /// The script's name.
    pub algorithm: String,
    /// The paper's constant.
    pub kappa: Kappa,
    /// The rules of the game.
    pub rules: Rules,
    /// The seed of all random choices.
    pub seed: u64,
    /// Proved if there is a winner, and else unknown.
    pub verdict: ProofVerdict,
    /// What is proved of the winner.
    pub claim: Option<String>,
    /// The winner's constant.
    pub constant: Option<u64>,
    /// The winner's parameters.
    pub params: Option<Params>,
    /// What the winner's theorem rests on, and its being the best.
    pub assumes: Assumptions,
    candidates: Size,
    /// How many candidates were tried.
    pub tried: u64,
    /// How many of them end in an error.
    pub failed: u64,
    /// How many of them reached a limit.
    pub unfinished: u64,
    /// Whether every candidate of the space was tried.
    pub covered: bool,
    /// Whether every other candidate has an execution that rules out a smaller whole constant.
    pub best_in_space: bool,
    /// The most promising candidate that has no proof.
    pub unproved: Option<UnprovedCandidate>,
    /// What stopped the work.
    pub stopped_by: Option<StopCause>,
    #[serde(skip)]
    details: Details,
}

/// A candidate that no execution has ruled out, and that has no proof.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnprovedCandidate {
    /// Its parameters.
    pub params: Params,
    /// Its slowest execution that was seen, in multiples of D.
    pub seen: f64,
    /// What its proof left open.
    pub open: Option<String>,
}

/// The size of a space, which may be too large for a number in JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Size {
    Number(u64),
    Digits(String),
}

/// What an answer has beyond its JSON.
#[derive(Clone, Debug, Default)]
struct Details {
    summary: Option<Summary>,
    certificate: Option<Certificate>,
    is_stopped: bool,
    misses_goal: bool,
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
            let mut tuner = Tuner::new(script, self.settings(context)?)?;
            if let Some(file) = saved {
                resume(&mut tuner, file, context).map_err(|error| error.at(file.display()))?;
            }
            let driven = drive(&mut tuner, &mut save, context);
            save(&tuner.file())?;
            let is_stopped = unless_stopped(driven)?.is_none();
            self.answer(&tuner, is_stopped, context)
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

    fn answer(
        &self,
        tuner: &Tuner<'_>,
        is_stopped: bool,
        context: Context<'_>,
    ) -> Result<TuneAnswer> {
        let summary = tuner.summary();
        let do_all_fail = summary.failed == summary.tried && !is_stopped;
        if let Some(failure) = summary.first_failure.as_ref().filter(|_| do_all_fail) {
            return Err(Error::input(format!("every candidate fails, the first {failure}")));
        }
        let name = self.algorithm.name();
        let winner = tuner.winner();
        let constant = winner.as_ref().map(|winner| winner.constant);
        let unproved = summary.unproved.clone().map(|(params, seen)| UnprovedCandidate {
            params,
            seen,
            open: summary.open.clone(),
        });
        Ok(TuneAnswer {
            format: Format,
            algorithm: name.into(),
            kappa: self.kappa,
            rules: self.rules,
            seed: self.seed,
            verdict: if winner.is_some() { ProofVerdict::Proved } else { ProofVerdict::Unknown },
            claim: winner.as_ref().map(|winner| winner.theorem.claim().into()),
            constant,
            params: winner.as_ref().map(|winner| winner.params.clone()),
            assumes: summary.assumptions(),
            candidates: Size::of(summary.candidates.to_string()),
            tried: summary.tried,
            failed: summary.failed,
            unfinished: summary.unfinished,
            covered: summary.is_covered,
            best_in_space: summary.is_best,
            unproved,
            stopped_by: context.stopped_by(),
            details: Details {
                certificate: winner.map(|winner| winner.theorem.certificate(name)),
                misses_goal: constant.zip(self.goal).is_some_and(|(proved, goal)| proved > goal),
                summary: Some(summary),
                is_stopped,
            },
        })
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

/// Parameters as flags.
fn flags(params: &Params) -> String {
    words::flags(Rules::default(), params)
}

impl Size {
    fn of(digits: String) -> Self {
        // A reader of JSON that has only floats would round a larger number.
        let number = digits.parse().ok().filter(|&number: &u64| number < 1 << f64::MANTISSA_DIGITS);
        number.map_or(Self::Digits(digits), Self::Number)
    }
}

impl TuneAnswer {
    /// How many candidates the space has, in decimal digits.
    pub fn candidates(&self) -> String {
        match &self.candidates {
            Size::Number(number) => number.to_string(),
            Size::Digits(digits) => digits.clone(),
        }
    }

    /// The winner's proof. An answer that was read back from JSON has none.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.details.certificate.as_ref()
    }

    fn table(&self) -> Table {
        let mut size = self.candidates();
        if size.len() > MAX_DIGITS {
            size = format!("over 10^{}", size.len() - 1);
        }
        let mut table =
            Table::new(&["candidates", "tried", "failed", "unfinished", "to prove", "proved"]);
        table.push([
            size,
            self.tried.to_string(),
            self.failed.to_string(),
            self.unfinished.to_string(),
            or_dash(self.details.summary.as_ref().map(|summary| summary.judged)),
            or_dash(self.claim.as_ref()),
        ]);
        table
    }

    /// How the winner compares with the other candidates.
    fn standing(&self) -> &'static str {
        match (self.best_in_space, self.covered) {
            (true, _) if self.failed > 0 => {
                "It is the best in this space, of the candidates that do not fail."
            }
            (true, _) => {
                "It is the best in this space: every other candidate has an execution that rules out a smaller whole constant."
            }
            (false, true) => {
                "The space was covered, but some candidates are undecided, so a better one may exist."
            }
            (false, false) => "The space was not covered whole, so a better candidate may exist.",
        }
    }

    fn notes(&self) -> Vec<String> {
        let summary = self.details.summary.as_ref();
        let stored_winner = summary.and_then(|summary| summary.stored_winner.as_ref());
        let mut notes = Vec::new();
        if let Some(params) = &self.params {
            notes.push(format!("Winner: {}", flags(params)));
            notes.push(self.standing().into());
        } else if let Some((params, claim)) = stored_winner {
            notes.push(format!(
                "The file has a winner with {claim}, which this run had no time to prove again: {}",
                flags(params)
            ));
        }
        if let Some(UnprovedCandidate { params, seen, open }) = &self.unproved {
            notes.push(format!("Not proved, with no case seen above {seen}*D: {}", flags(params)));
            notes.extend(open.iter().map(|open| format!("A proof left open {open}.")));
        } else if self.params.is_none() && stored_winner.is_none() && self.tried > 0 {
            notes.extend(summary.map(|Summary { cap, .. }| {
                format!("No candidate that was tried meets within {cap}*D in every case.")
            }));
        }
        if let Some(failure) = summary.and_then(|summary| summary.first_failure.as_ref()) {
            notes.push(words::sentence(&format!("the first failure, {failure}")));
        }
        if self.params.is_some() || !self.assumes.is_empty() {
            notes.push(words::assumes(self.assumes.iter()));
        }
        notes
    }
}

impl Presentable for TuneAnswer {
    fn status(&self) -> Status {
        let falls_short = self.details.is_stopped || self.details.misses_goal;
        if falls_short { Status::Stopped } else { self.verdict.into() }
    }

    fn page(&self) -> Page {
        let heading = format!("{}{}", self.algorithm, words::under(self.rules, &Params::new()));
        let title = match &self.claim {
            Some(claim) => format!("{heading}: {claim} is proved for all distances"),
            None => format!("{heading}: no candidate is proved"),
        };
        let mut page = Page::new(title, self.table());
        page.notes = self.notes();
        page.assumes = self.assumes;
        page
    }

    fn is_partial(&self) -> bool {
        self.details.is_stopped
    }
}
