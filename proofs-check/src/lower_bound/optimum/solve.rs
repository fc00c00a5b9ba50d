//! Deciding a game: the solver proposes, and the adversary answers.

use super::adversary::{Against, PAIRS_AT_ONCE, Play, go_on, plays};
use super::answer::Optimum;
use super::cases::Cases;
use super::encoding::Encoding;
use super::game::{End, Game, Opening};
use super::strategy::Strategy;
use crate::lower_bound::linial::Effort;
use itertools::Itertools;
use linemeet_core::Error::TooLarge;
use linemeet_search::parallel::map_all;
use linemeet_search::sat::{Solved, Solver};
use linemeet_search::{Budgeted, Error, Monitor, Result};

/// The adversary's lines for each opening and pair of start labels, in one answer.
const LINES_PER_PAIR: usize = 64;

impl Game {
    /// Decides the game. Each call of the solver has the budget [`Effort::conflicts`]. If that or the monitor
    /// stops it, the answer is unknown.
    pub fn solve(&self, effort: &Effort, monitor: &dyn Monitor) -> Result<Optimum> {
        let monitor = &Budgeted(monitor, effort.limits.budget);
        let mut optimum = Optimum::default();
        let mut decide = || {
            if self.solve_by_cases(&mut optimum, effort, monitor)? == Cases::Unfit {
                self.solve_whole(&mut optimum, effort, monitor)?;
            }
            Ok(())
        };
        match decide() {
            Err(Error::Interrupted) => {}
            Err(Error::Model(error @ TooLarge { .. })) => {
                optimum.too_large = Some(error.to_string())
            }
            done => done?,
        }
        Ok(optimum)
    }

    fn solve_whole(
        &self,
        optimum: &mut Optimum,
        effort: &Effort,
        monitor: &dyn Monitor,
    ) -> Result<()> {
        let mut encoding = Encoding::new(*self, effort.symmetry);
        // Each model should stay near the one before.
        let mut solver = Solver::new(&[(c"phase", 0), (c"lucky", 0), (c"elim", 0)]);
        let conflicts = Some(effort.conflicts);
        let mut propose = || -> Result<_> {
            loop {
                match solver.solve(&encoding.formula, &[], conflicts, effort.limits, monitor)? {
                    Solved::Model(values) => encoding.adopt(&values),
                    Solved::NoModel { .. } => return Ok(Some(false)),
                    Solved::Unknown => return Ok(None),
                }
                optimum.proposals += 1;
                let before = optimum.lines;
                // A history that the encoding gains has the step of one that it lacks, so the strategy stays the same.
                for starts in &self.starts().chunks(PAIRS_AT_ONCE) {
                    let lost = lost_plays(&encoding.strategy, starts.collect(), monitor)?;
                    optimum.lines += lost.len() as u64;
                    lost.iter().for_each(|play| encoding.exclude(play));
                    encoding.formula.fits(effort.limits)?;
                }
                if optimum.lines == before {
                    return Ok(Some(true));
                }
            }
        };
        let exists = propose();
        solver.abandon();
        optimum.histories = encoding.histories();
        optimum.formula = encoding.formula;
        match exists? {
            Some(true) => optimum.accept(encoding.strategy, monitor)?,
            Some(false) => {
                optimum.proof = Some(optimum.formula.refute(effort.limits, monitor)?);
                optimum.exists = Some(false);
            }
            None => {}
        }
        Ok(())
    }
}

fn lost_plays(
    strategy: &Strategy,
    starts: Vec<(Opening, [u32; 2])>,
    monitor: &dyn Monitor,
) -> Result<Vec<Play>> {
    let lost_from = |&(opening, labels): &_| {
        let mut lost = Vec::new();
        plays(strategy, Against::Strategy, opening, labels, &mut |play, end| {
            if end == End::Lost {
                lost.push(play.clone());
            }
            go_on(lost.len() < LINES_PER_PAIR && !monitor.should_stop())
        });
        monitor.check().map(|()| lost)
    };
    Ok(map_all(&starts, lost_from)?.into_iter().flatten().collect())
}
