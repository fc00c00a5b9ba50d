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
use linemeet_search::{Context, Monitor};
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
        let context = Context::of(self.fixed_space().limits, monitor);
        let grids = Vec::from_iter(self.algorithms.iter().map(|&it| Grid::new(it, self)));
        let mut jobs = Vec::new();
        for part in &self.parts {
            match part {
                Part::WorstCases => jobs.extend(grids.iter().map(Job::WorstCases)),
                Part::Baselines => jobs.push(Job::Baselines(&grids)),
                Part::LowerBound => jobs.push(Job::LowerBound),
                Part::Audit => jobs.push(Job::Audit),
            }
        }
        context.planned(jobs.len() as u64);
        let finished = map_all(&jobs, |job| job.run_unless_stopped(self, context))?;

        let mut sections = Vec::new();
        let mut missing = Vec::new();
        let mut chart_names = BTreeSet::new();
        for (job, section) in jobs.iter().zip(finished) {
            let Some(mut section) = section else {
                missing.push(job.title().into());
                continue;
            };
            section.title = job.title().into();
            if !self.keeps_charts {
                section.charts.clear();
            }
            for chart in &mut section.charts {
                make_unique(&mut chart.name, &mut chart_names);
            }
            sections.push(section);
        }
        Ok(Report { html: page::page(self, &sections, &missing), sections, missing })
    }
}

/// The work for one section.
enum Job<'a> {
    WorstCases(&'a Grid<'a>),
    Baselines(&'a [Grid<'a>]),
    LowerBound,
    Audit,
}

impl Job<'_> {
    fn title(&self) -> &str {
        match self {
            Self::WorstCases(grid) => grid.algorithm.name(),
            Self::Baselines(_) => "Baselines",
            Self::LowerBound => "Lower bound",
            Self::Audit => "Audit",
        }
    }

    /// The section, or `None` if a stop came before it was finished.
    fn run_unless_stopped(&self, plan: &Plan<'_>, context: Context<'_>) -> Result<Option<Section>> {
        if context.should_stop() {
            context.advanced(1);
            return Ok(None);
        }
        // A whole section is one unit of progress.
        let quiet = context.quiet();
        let section = context.timed(format!("the section {}", self.title()), || match self {
            Self::WorstCases(grid) => worst::run(grid, plan, quiet),
            Self::Baselines(grids) => baselines::run(grids, plan, quiet),
            Self::LowerBound => lower_bound::run(plan, quiet),
            Self::Audit => audit::run(plan, quiet),
        });
        context.advanced(1);
        // What a stopped job returns may be partial, and is never shown.
        if context.should_stop() { Ok(None) } else { section.map(Some) }
    }
}

/// Two scripts in different folders may have one name.
fn make_unique(name: &mut String, taken: &mut BTreeSet<String>) {
    let numbered = (2..).map(|number| format!("{name}-{number}"));
    let free = std::iter::once(name.clone()).chain(numbered).find(|it| taken.insert(it.clone()));
    *name = free.unwrap_or_default();
}
