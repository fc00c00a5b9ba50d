//! `prove`: a theorem for all distances, or an execution that refutes it.

use super::proof::ProofSummary;
use crate::error::{Result, Status, unless_stopped, why_stopped};
use crate::input::{AlgorithmSpec, Loaded};
use crate::page::{Format, Page, Presentable};
use crate::work::WalkLimits;
use linemeet_core::{Assumptions, Case, Distance, Kappa, Outcome, Params, Round, Rules, StopCause};
use linemeet_figures::tables::Table;
use linemeet_figures::words::{self, or_dash};
use linemeet_prove::{
    Claim, ClaimOrigin, Counterexample, Finding, Open, ProofQuestion, Theorem, prove,
};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;

/// Do the agents meet within a bound, at every distance and for all labelings, ports and delays?
///
/// ```
/// use linemeet::{Context, ProofVerdict, ProveQuestion};
///
/// let mut question = ProveQuestion::new("known-distance");
/// question.claim = Some("6*D*kappa*level + 7*D".parse()?);
/// assert_eq!(question.ask(Context::new())?.verdict, ProofVerdict::Proved);
/// # Ok::<(), linemeet::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ProveQuestion {
    /// What both agents run.
    pub algorithm: AlgorithmSpec,
    /// The bound. With `None` it is the algorithm's own, or else the least constant that can be proved.
    #[serde(default)]
    pub claim: Option<Claim>,
    /// The paper's constant: an agent looks kappa * level strides each way for its colour.
    #[serde(default)]
    pub kappa: Kappa,
    /// The rules of the game.
    #[serde(default)]
    pub rules: Rules,
    /// How far the walks are followed in the searches for a counterexample.
    #[serde(default)]
    pub limits: WalkLimits,
}

/// What became of a claim about all distances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ProofVerdict {
    /// The checker has verified every step of a proof.
    Proved,
    /// A replayed execution beats it.
    Violated,
    /// Neither was established.
    Unknown,
    /// A certificate does not prove it. That says nothing about the claim itself.
    Rejected,
}

/// The answer to a [`ProveQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProveAnswer {
    format: Format,
    /// The algorithm's name.
    pub algorithm: String,
    /// The paper's constant.
    pub kappa: Kappa,
    /// The rules of the game.
    pub rules: Rules,
    /// The parameters of a script that were given.
    pub params: Params,
    /// Proved, violated or unknown.
    pub verdict: ProofVerdict,
    /// The claim: as it was given, as the script's `bound` gives it, or as it was found.
    pub claim: Option<String>,
    /// What the answer rests on.
    pub assumes: Assumptions,
    /// The theorem, if the claim is proved.
    #[serde(flatten)]
    pub proof: Option<ProofSummary>,
    /// The execution that beats the claim, if it is violated.
    #[serde(flatten)]
    pub refutation: Option<Refutation>,
    /// What stopped the work, if that is why the claim is unknown.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
    /// Some of the cases that are neither proved nor refuted, if the claim is unknown.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub open: Option<Vec<Open>>,
    /// If the constant was searched for: an execution that beats the next smaller one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub next_smaller: Option<Case>,
    /// Where the claim comes from, if the question gave none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim_origin: Option<ClaimOrigin>,
    #[serde(skip)]
    next_smaller_outcome: Option<Outcome>,
    #[serde(skip)]
    theorem: Option<Arc<Theorem>>,
}

/// An execution that beats a claim. The referee has replayed it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Refutation {
    /// The distance between its starts.
    pub distance: Distance,
    /// Whether the claim is known to hold at every smaller distance.
    pub least: bool,
    /// Its meeting, in the measure of the rules; `None` if there is none.
    pub worst: Option<Round>,
    /// What the claim allows for it.
    pub bound: Option<Round>,
    /// How it ends.
    pub outcome: Outcome,
    /// The case, which replays in any folder.
    pub witness: Case,
}

impl ProveQuestion {
    /// The question about the algorithm's own bound, under the paper's rules.
    pub fn new(algorithm: impl Into<AlgorithmSpec>) -> Self {
        Self {
            algorithm: algorithm.into(),
            claim: None,
            kappa: Kappa::default(),
            rules: Rules::default(),
            limits: WalkLimits::default(),
        }
    }

    /// Looks for a proof, and where that fails for a counterexample. After a stop, the verdict is unknown.
    pub fn ask(&self, context: Context<'_>) -> Result<ProveAnswer> {
        self.algorithm.perform(context, |algorithm| self.decide(algorithm, context))
    }

    fn decide(&self, loaded: &Loaded, context: Context<'_>) -> Result<ProveAnswer> {
        let mut question = ProofQuestion::default();
        question.claim.clone_from(&self.claim);
        question.kappa = self.kappa;
        question.rules = self.rules;
        question.limits = self.limits.within(context)?;

        let mut answer = self.unknown(loaded);
        let Some(decided) = unless_stopped(prove(loaded.get(), &question, &context))? else {
            answer.stopped_by = context.stopped_by();
            answer.open = Some(vec![Open::everywhere(why_stopped(context))]);
            return Ok(answer);
        };
        answer.assumes = decided.assumptions();
        answer.claim = decided.claim;
        answer.claim_origin = Some(decided.origin).filter(|_| self.claim.is_none());
        if let Some(found) = &decided.next_smaller {
            answer.next_smaller = Some(stored_witness(found, loaded));
            answer.next_smaller_outcome = Some(found.outcome);
        }
        match decided.finding {
            Finding::Proved(theorem) => {
                answer.verdict = ProofVerdict::Proved;
                answer.proof = Some(ProofSummary::of(&theorem));
                answer.theorem = Some(theorem.into());
            }
            Finding::Violated(found) => {
                answer.verdict = ProofVerdict::Violated;
                answer.refutation = Some(Refutation {
                    distance: found.distance,
                    least: found.is_least,
                    worst: found.measured,
                    bound: found.bound,
                    outcome: found.outcome,
                    witness: stored_witness(&found, loaded),
                });
            }
            Finding::Unknown(open) => answer.open = Some(open),
        }
        Ok(answer)
    }

    /// The answer before anything is established.
    fn unknown(&self, loaded: &Loaded) -> ProveAnswer {
        ProveAnswer {
            format: Format,
            algorithm: loaded.get().name().into(),
            kappa: self.kappa,
            rules: self.rules,
            params: loaded.get().params(),
            verdict: ProofVerdict::Unknown,
            claim: self.claim.as_ref().map(Claim::to_string),
            assumes: Assumptions::NONE,
            proof: None,
            refutation: None,
            stopped_by: None,
            open: None,
            next_smaller: None,
            claim_origin: None,
            next_smaller_outcome: None,
            theorem: None,
        }
    }
}

fn stored_witness(found: &Counterexample, algorithm: &Loaded) -> Case {
    let mut witness = found.witness.clone();
    witness.algorithm.clone_from(&algorithm.stored_name);
    witness
}

impl ProveAnswer {
    /// The theorem, which gives its certificate, LaTeX and SMT-LIB. An answer that was read back from JSON has none.
    pub fn theorem(&self) -> Option<&Theorem> {
        self.theorem.as_deref()
    }

    fn title(&self) -> String {
        let heading = format!("{}{}", self.algorithm, words::under(self.rules, &self.params));
        let why_stopped = self.open.iter().flatten().next().filter(|_| self.stopped_by.is_some());
        match why_stopped.map(|open| &open.cause).or(self.claim.as_ref()) {
            Some(detail) => format!("{heading}: {}, {detail}", self.verdict),
            None => format!("{heading}: {}", self.verdict),
        }
    }

    fn page_of_open_cases(&self) -> Page {
        let mut table = Table::new(&["open", "line", "cause"]);
        for Open { cases, line, cause, .. } in self.open.iter().flatten() {
            table.push([cases.clone(), or_dash(*line), cause.clone()]);
        }
        let mut page = Page::new(self.title(), table);
        let advice = "Neither a proof nor a counterexample was found. `search` answers for one D.";
        page.notes.push(advice.into());
        page
    }
}

impl Refutation {
    fn page(&self, title: String, assumes: Assumptions) -> Page {
        let mut table = Table::new(&["D", "delay", "takes", "claimed"]);
        let cells = [Some(self.distance.get()), Some(self.witness.delay), self.worst, self.bound];
        table.push(cells.map(or_dash));
        let smaller = if self.least {
            "No smaller distance beats the claim."
        } else {
            "A smaller distance may beat the claim too."
        };
        let mut page = Page::new(title, table);
        page.notes = vec![
            format!("In the witness, {}. {smaller}", self.outcome),
            words::assumes(assumes.iter()),
            "--save DIR writes the witness as a case file; --json prints it.".into(),
        ];
        page.assumes = assumes;
        page
    }
}

impl Presentable for ProveAnswer {
    fn status(&self) -> Status {
        self.verdict.into()
    }

    fn page(&self) -> Page {
        let mut page = match (&self.proof, &self.refutation) {
            (Some(proof), _) => proof.page(self.title(), self.assumes),
            (None, Some(refutation)) => refutation.page(self.title(), self.assumes),
            (None, None) => self.page_of_open_cases(),
        };
        let distance = self.next_smaller.as_ref().and_then(|witness| witness.distance().ok());
        if let Some((distance, outcome)) = distance.zip(self.next_smaller_outcome) {
            let note = format!("No smaller whole constant holds: at D = {distance}, {outcome}.");
            page.notes.insert(0, note);
        }
        page.notes.extend(match &self.claim_origin {
            Some(ClaimOrigin::OtherRules { claimed_under, .. }) => {
                Some(words::sentence(&words::not_applied(*claimed_under)))
            }
            origin => origin.as_ref().and_then(ClaimOrigin::remark),
        });
        page
    }
}

impl From<ProofVerdict> for Status {
    fn from(verdict: ProofVerdict) -> Self {
        match verdict {
            ProofVerdict::Proved => Self::Fine,
            ProofVerdict::Unknown => Self::Stopped,
            ProofVerdict::Violated | ProofVerdict::Rejected => Self::Violated,
        }
    }
}

impl fmt::Display for ProofVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Violated => "violated",
            Self::Unknown => "unknown",
            Self::Rejected => "rejected",
        })
    }
}
