//! Any question, and any answer, for callers that pass them on as data.

use crate::audit::{AuditAnswer, AuditQuestion};
use crate::catalogue::{Catalogue, built_in_algorithms};
use crate::colour::{ColourAnswer, ColourQuestion};
use crate::error::{Result, Status};
use crate::execution::{
    ReplayAnswer, ReplayQuestion, RunAnswer, RunQuestion, TraceAnswer, TraceQuestion,
};
use crate::lower_bound;
use crate::page::{Page, Presentable};
use crate::pins::{CheckAnswer, CheckQuestion};
use crate::report::{ReportAnswer, ReportQuestion};
use crate::theorems::{
    ProveAnswer, ProveQuestion, TuneAnswer, TuneQuestion, VerifyAnswer, VerifyQuestion,
};
use crate::worst_cases::{
    AttackQuestion, ExhaustQuestion, MergeQuestion, SearchQuestion, WorstCases,
};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Any question. With serde it is the question's own object, with the key `command` added.
///
/// ```
/// use linemeet::{Context, Question};
///
/// let text = r#"{ "command": "search", "algorithm": "known-distance", "distances": [1] }"#;
/// let question: Question = serde_json::from_str(text)?;
/// let answer = serde_json::to_value(question.ask(Context::new())?)?;
/// assert_eq!(answer["results"][0]["worst"], 1807);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "command", rename_all = "kebab-case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is explained by its type")]
pub enum Question {
    Run(RunQuestion),
    Replay(ReplayQuestion),
    Trace(TraceQuestion),
    Colour(ColourQuestion),
    Search(SearchQuestion),
    Exhaust(ExhaustQuestion),
    Attack(AttackQuestion),
    Merge(MergeQuestion),
    Prove(ProveQuestion),
    Verify(VerifyQuestion),
    Tune(TuneQuestion),
    Check(CheckQuestion),
    LowerBound(lower_bound::LowerBoundQuestion),
    LowerBoundColouring(lower_bound::ColouringQuestion),
    LowerBoundSpeedUp(lower_bound::SpeedUpQuestion),
    LowerBoundReduction(lower_bound::ReductionQuestion),
    LowerBoundDeadline(lower_bound::DeadlineQuestion),
    LowerBoundHardLine(lower_bound::HardLineQuestion),
    LowerBoundDances(lower_bound::DancesQuestion),
    LowerBoundBlowUp(lower_bound::BlowUpQuestion),
    LowerBoundOptimum(lower_bound::OptimumQuestion),
    Audit(AuditQuestion),
    Report(ReportQuestion),
    Algorithms,
}

/// The answer to any [`Question`]. With serde it is the object that the command prints with `--json`.
///
/// That object does not say which command it is of. So to read one back, ask serde for the type inside.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is explained by its type")]
pub enum Answer {
    Run(Box<RunAnswer>),
    Replay(ReplayAnswer),
    Trace(Box<TraceAnswer>),
    Colour(ColourAnswer),
    WorstCases(Box<WorstCases>),
    Prove(Box<ProveAnswer>),
    Verify(Box<VerifyAnswer>),
    Tune(Box<TuneAnswer>),
    Check(CheckAnswer),
    LowerBound(Box<lower_bound::LowerBoundAnswer>),
    LowerBoundColouring(Box<lower_bound::ColouringAnswer>),
    LowerBoundSpeedUp(Box<lower_bound::SpeedUpAnswer>),
    LowerBoundReduction(Box<lower_bound::ReductionAnswer>),
    LowerBoundDeadline(Box<lower_bound::DeadlineAnswer>),
    LowerBoundHardLine(Box<lower_bound::HardLineAnswer>),
    LowerBoundDances(Box<lower_bound::DancesAnswer>),
    LowerBoundBlowUp(Box<lower_bound::BlowUpAnswer>),
    LowerBoundOptimum(Box<lower_bound::OptimumAnswer>),
    Audit(Box<AuditAnswer>),
    Report(Box<ReportAnswer>),
    Algorithms(Catalogue),
}

impl Question {
    /// Answers it, within the limits of the context.
    pub fn ask(&self, context: Context<'_>) -> Result<Answer> {
        Ok(match self {
            Self::Run(question) => Answer::Run(question.ask(context)?.into()),
            Self::Replay(question) => Answer::Replay(question.ask(context)?),
            Self::Trace(question) => Answer::Trace(question.ask(context)?.into()),
            Self::Colour(question) => Answer::Colour(question.ask(context)?),
            Self::Search(question) => Answer::WorstCases(question.ask(context)?.into()),
            Self::Exhaust(question) => Answer::WorstCases(question.ask(context)?.into()),
            Self::Attack(question) => Answer::WorstCases(question.ask(context)?.into()),
            Self::Merge(question) => Answer::WorstCases(question.ask(context)?.into()),
            Self::Prove(question) => Answer::Prove(question.ask(context)?.into()),
            Self::Verify(question) => Answer::Verify(question.ask(context)?.into()),
            Self::Tune(question) => Answer::Tune(question.ask(context)?.into()),
            Self::Check(question) => Answer::Check(question.ask(context)?),
            Self::LowerBound(question) => Answer::LowerBound(question.ask(context)?.into()),
            Self::LowerBoundColouring(question) => {
                Answer::LowerBoundColouring(question.ask(context)?.into())
            }
            Self::LowerBoundSpeedUp(question) => {
                Answer::LowerBoundSpeedUp(question.ask(context)?.into())
            }
            Self::LowerBoundReduction(question) => {
                Answer::LowerBoundReduction(question.ask(context)?.into())
            }
            Self::LowerBoundDeadline(question) => {
                Answer::LowerBoundDeadline(question.ask(context)?.into())
            }
            Self::LowerBoundHardLine(question) => {
                Answer::LowerBoundHardLine(question.ask(context)?.into())
            }
            Self::LowerBoundDances(question) => {
                Answer::LowerBoundDances(question.ask(context)?.into())
            }
            Self::LowerBoundBlowUp(question) => {
                Answer::LowerBoundBlowUp(question.ask(context)?.into())
            }
            Self::LowerBoundOptimum(question) => {
                Answer::LowerBoundOptimum(question.ask(context)?.into())
            }
            Self::Audit(question) => Answer::Audit(question.ask(context)?.into()),
            Self::Report(question) => Answer::Report(question.ask(context)?.into()),
            Self::Algorithms => Answer::Algorithms(built_in_algorithms()),
        })
    }
}

impl Answer {
    fn inside(&self) -> &dyn Presentable {
        match self {
            Self::Run(answer) => &**answer,
            Self::Replay(answer) => answer,
            Self::Trace(answer) => &**answer,
            Self::Colour(answer) => answer,
            Self::WorstCases(answer) => &**answer,
            Self::Prove(answer) => &**answer,
            Self::Verify(answer) => &**answer,
            Self::Tune(answer) => &**answer,
            Self::Check(answer) => answer,
            Self::LowerBound(answer) => &**answer,
            Self::LowerBoundColouring(answer) => &**answer,
            Self::LowerBoundSpeedUp(answer) => &**answer,
            Self::LowerBoundReduction(answer) => &**answer,
            Self::LowerBoundDeadline(answer) => &**answer,
            Self::LowerBoundHardLine(answer) => &**answer,
            Self::LowerBoundDances(answer) => &**answer,
            Self::LowerBoundBlowUp(answer) => &**answer,
            Self::LowerBoundOptimum(answer) => &**answer,
            Self::Audit(answer) => &**answer,
            Self::Report(answer) => &**answer,
            Self::Algorithms(answer) => answer,
        }
    }
}

impl Presentable for Answer {
    fn status(&self) -> Status {
        self.inside().status()
    }

    fn page(&self) -> Page {
        self.inside().page()
    }

    fn is_partial(&self) -> bool {
        self.inside().is_partial()
    }
}
