//! The report: one page whose every number is computed by the run that writes it.

mod audit;
mod baselines;
mod chart;
mod curve;
mod lower_bound;
mod page;
mod worst;

pub use page::page;

use crate::load::Loaded;
use crate::status::Status;
use anyhow::Result;
use linemeet_core::{Distance, Verdict};
use linemeet_search::{Monitor, Quiet, Space};
use maud::Markup;

/// The parts of the page, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Part {
    WorstCases,
    Baselines,
    LowerBound,
    Audit,
}

/// What to compute.
pub struct Plan {
    pub algorithms: Vec<Loaded>,
    /// One for each distance, in rising order. There is at least one.
    pub spaces: Vec<Space>,
    pub parts: Vec<Part>,
}

/// A finished part of the page.
pub struct Section {
    pub title: String,
    /// What it found, in a line.
    pub summary: String,
    pub status: Status,
    body: Markup,
}

impl Plan {
    /// The sections that were finished before the monitor said to stop, and the titles of the others.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<(Vec<Section>, Vec<String>)> {
        type Job<'a> = (&'a str, Box<dyn Fn(&dyn Monitor) -> Result<Findings> + 'a>);
        let mut jobs: Vec<Job<'_>> = Vec::new();
        for part in &self.parts {
            match part {
                Part::WorstCases => {
                    for &it in &self.algorithms {
                        jobs.push((it.name(), Box::new(move |m| worst::run(it, self, m))));
                    }
                }
                Part::Baselines => jobs.push(("Baselines", Box::new(|m| baselines::run(self, m)))),
                Part::LowerBound => {
                    jobs.push(("Lower bound", Box::new(|m| lower_bound::run(self, m))))
                }
                Part::Audit => jobs.push(("Audit", Box::new(audit::run))),
            }
        }
        monitor.planned(jobs.len() as u64);
        let (mut sections, mut missing) = (Vec::new(), Vec::new());
        for (title, job) in jobs {
            let found = (!monitor.should_stop()).then(|| job(&Quiet(monitor)));
            // What a stopped job returns may be partial, and is never shown.
            match found.filter(|_| !monitor.should_stop()).transpose()? {
                Some(Findings { summary, status, body }) => {
                    sections.push(Section { title: title.into(), summary, status, body });
                }
                None => missing.push(title.into()),
            }
            monitor.advanced(1);
        }
        Ok((sections, missing))
    }

    /// The space in which the labels grow and the distance does not: at D = 4, or the nearest to it.
    fn fixed_space(&self) -> &Space {
        let away = |distance: Distance| (distance.get() - 4).abs();
        self.spaces.iter().min_by_key(|space| away(space.distance)).unwrap_or(&self.spaces[0])
    }
}

/// A section without its title.
struct Findings {
    summary: String,
    status: Status,
    body: Markup,
}

/// A verdict that is `unknown` because only samples were tried is no failure of the run.
fn status_of(verdicts: impl IntoIterator<Item = Verdict>) -> Status {
    let is_violated = verdicts.into_iter().any(|verdict| verdict == Verdict::Violated);
    if is_violated { Status::Violated } else { Status::Fine }
}
