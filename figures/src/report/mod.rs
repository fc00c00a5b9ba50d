//! The report: one page whose every number is computed by the run that writes it.
//!
//! A [`Plan`] says what to compute, and running it gives a [`Report`].
//!
//! ```
//! use linemeet_core::{Distance, Verdict, algorithms::Canonical};
//! use linemeet_figures::report::{Part, Plan};
//! use linemeet_search::Space;
//!
//! let mut plan = Plan::new(vec![&Canonical], vec![Space::new(Distance::ONE)]);
//! plan.parts = vec![Part::WorstCases];
//! let report = plan.run(&())?;
//! assert_eq!(report.sections[0].verdict, Verdict::Holds);
//! assert!(report.html.contains("A worst case at D = 1"));
//! # Ok::<(), linemeet_figures::Error>(())
//! ```

// `worst`, `baselines`, `lower_bound` and `audit` each make one kind of `section`. The first two search the points of a
// `grid`, which make a `curve`, and draw it as a `chart`. `page` puts the sections together.
mod audit;
mod baselines;
mod chart;
mod curve;
mod grid;
mod lower_bound;
mod page;
mod plan;
mod section;
mod worst;

pub use plan::{Part, Plan};
pub use section::{Chart, Section};

use crate::{Error, Result};
use grid::Grid;
use linemeet_search::parallel::map_all;
use linemeet_search::{Monitor, Quiet};
use std::collections::BTreeSet;

/// What a [`Plan`] came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The page, which needs no other file.
    pub html: String,
    /// The sections that were finished.
    pub sections: Vec<Section>,
    /// The titles of those that a stop cut off.
    pub missing: Vec<String>,
}

impl Plan<'_> {
    /// Computes the sections side by side, until the monitor says to stop.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Report> {
        if self.spaces.is_empty() {
            return Err(Error::Empty("a report needs at least one distance".into()));
        }
        type Job<'a> = (&'a str, Box<dyn Fn(&dyn Monitor) -> Result<Section> + Sync + 'a>);
        let grids = Vec::from_iter(self.algorithms.iter().map(|&it| Grid::new(it, self)));
        let mut jobs: Vec<Job<'_>> = Vec::new();
        for part in &self.parts {
            match part {
                Part::WorstCases => {
                    for it in &grids {
                        jobs.push((
                            it.algorithm.name(),
                            Box::new(move |m| worst::run(it, self, m)),
                        ));
                    }
                }
                Part::Baselines => {
                    jobs.push(("Baselines", Box::new(|m| baselines::run(&grids, self, m))))
                }
                Part::LowerBound => {
                    jobs.push(("Lower bound", Box::new(|m| lower_bound::run(self, m))))
                }
                Part::Audit => jobs.push(("Audit", Box::new(|m| audit::run(self, m)))),
            }
        }
        monitor.planned(jobs.len() as u64);
        let mut sections = Vec::new();
        let mut missing = Vec::new();
        let mut names = BTreeSet::new();
        let run = |(_, job): &Job<'_>| {
            let found = (!monitor.should_stop()).then(|| job(&Quiet(monitor)));
            monitor.advanced(1);
            // What a stopped job returns may be partial, and is never shown.
            found.filter(|_| !monitor.should_stop()).transpose()
        };
        for (&(title, _), found) in jobs.iter().zip(map_all(&jobs, run)?) {
            match found {
                Some(mut section) => {
                    section.title = title.into();
                    section.charts.retain(|_| self.keeps_charts);
                    for chart in &mut section.charts {
                        make_unique(&mut chart.name, &mut names);
                    }
                    sections.push(section);
                }
                None => missing.push(title.into()),
            }
        }
        Ok(Report { html: page::page(self, &sections, &missing), sections, missing })
    }
}

/// Two scripts in different folders may have one name.
fn make_unique(name: &mut String, taken: &mut BTreeSet<String>) {
    let numbered = (2..).map(|number| format!("{name}-{number}"));
    let free = std::iter::once(name.clone()).chain(numbered).find(|it| taken.insert(it.clone()));
    *name = free.unwrap_or_default();
}
