//! The answer of `tune`.

use super::prove::ProofVerdict;
use crate::error::{Error, Result, Status};
use crate::page::{Format, Page, Presentable};
use linemeet_core::{Assumptions, Kappa, Params, Rules, StopCause};
use linemeet_figures::tables::Table;
use linemeet_figures::words::{self, or_dash};
use linemeet_prove::Certificate;
use linemeet_prove::tune::{Settings, Summary, Tuner};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// The table gives a number of candidates with more digits as a power of ten.
const MAX_DIGITS: usize = 15;

/// The answer to a [`TuneQuestion`](crate::TuneQuestion).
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

/// Parameters as flags.
pub(super) fn flags(params: &Params) -> String {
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
    /// What the tuner of the script `name` has found so far.
    pub(super) fn of(
        name: &str,
        tuner: &Tuner<'_>,
        settings: &Settings,
        is_stopped: bool,
        context: Context<'_>,
    ) -> Result<Self> {
        let summary = tuner.summary();
        let do_all_fail = summary.failed == summary.tried && !is_stopped;
        if let Some(failure) = summary.first_failure.as_ref().filter(|_| do_all_fail) {
            return Err(Error::input(format!("every candidate fails, the first {failure}")));
        }
        let winner = tuner.winner();
        let constant = winner.as_ref().map(|winner| winner.constant);
        let unproved = summary.unproved.clone().map(|(params, seen)| UnprovedCandidate {
            params,
            seen,
            open: summary.open.clone(),
        });
        Ok(Self {
            format: Format,
            algorithm: name.into(),
            kappa: settings.kappa,
            rules: settings.rules,
            seed: settings.seed,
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
                misses_goal: constant
                    .zip(settings.goal)
                    .is_some_and(|(proved, goal)| proved > goal),
                summary: Some(summary),
                is_stopped,
            },
        })
    }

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
