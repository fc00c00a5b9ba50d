//! `lower-bound speed-up`: a colouring function taken down to the pigeonhole.

use super::shared::{self, spaced};
use crate::error::{Result, Status};
use crate::page::{Format, Page, Presentable};
use crate::work::perform;
use linemeet_core::{Assumptions, StopCause};
use linemeet_figures::tables::Table;
use linemeet_proofs_check::lower_bound::{Function, SpeedUp};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// On which path of rising labels does a colouring function give two neighbours one colour, if on any?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SpeedUpQuestion {
    /// The function. The default is the optimal one.
    pub function: Function,
    /// How many labels it reads. The default is 3.
    pub window: u32,
    /// The labels are 1 to this. The default is 21.
    pub labels: u32,
    /// How many colours it may use. The default is 3.
    pub colours: u32,
}

impl Default for SpeedUpQuestion {
    fn default() -> Self {
        Self::new(Function::Optimal, 3, 21, 3)
    }
}

/// The answer to a [`SpeedUpQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeedUpAnswer {
    format: Format,
    /// As in the question.
    pub function: Function,
    /// As in the question.
    pub window: u32,
    /// As in the question.
    pub labels: u32,
    /// As in the question.
    pub colours: u32,
    /// The stages of the argument, and the path.
    #[serde(flatten)]
    pub argument: SpeedUp,
    /// What the answer rests on, which is nothing.
    pub assumes: Assumptions,
    /// A stop that came too late to cost the answer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
}

impl SpeedUpQuestion {
    /// The question about this function.
    pub fn new(function: Function, window: u32, labels: u32, colours: u32) -> Self {
        Self { function, window, labels, colours }
    }

    /// Runs the argument of Laurinharju and Suomela.
    pub fn ask(&self, context: Context<'_>) -> Result<SpeedUpAnswer> {
        let Self { function, window, labels, colours } = *self;
        context.explain("method: round elimination, on a table of all rising tuples");
        let argument =
            perform(context, || Ok(function.speed_up(window, labels, colours, &context)?))?;
        Ok(SpeedUpAnswer {
            format: Format,
            function,
            window,
            labels,
            colours,
            argument,
            assumes: Assumptions::NONE,
            stopped_by: context.stopped_by(),
        })
    }
}

impl Presentable for SpeedUpAnswer {
    fn status(&self) -> Status {
        Status::Fine
    }

    fn page(&self) -> Page {
        let Self { function, window, labels, colours, .. } = self;
        let title = format!(
            "The {function} function on {window} rising labels from 1..{labels}, with {colours} colours"
        );
        let mut table = Table::new(&["arity", "tuples", "colours", "fails on"]);
        for stage in &self.argument.stages {
            table.push([
                stage.arity.to_string(),
                stage.tuples.to_string(),
                stage.colours.to_string(),
                stage.failure.as_ref().map_or("-".into(), spaced),
            ]);
        }
        let note = match &self.argument.path {
            Some(path) => format!("On the path {}, two neighbours get one colour.", spaced(path)),
            None => {
                "The function is proper on all rising paths, and so is each that comes from it."
                    .into()
            }
        };
        shared::page(title, table, [note], self.assumes)
    }
}
