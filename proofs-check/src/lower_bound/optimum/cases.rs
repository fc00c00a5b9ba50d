//! A game in cases, by how many labels take each first step.
//!
//! A strategy for some labels is one for fewer, and labels can be renamed. So a census with no strategy rules out all
//! that contain it, and the small ones are tried first. A case is small enough to get all lines at once.

use super::adversary::{Against, go_on, plays};
use super::answer::Optimum;
use super::encoding::Encoding;
use super::game::{Census, End, Game};
use super::strategy::Strategy;
use crate::lower_bound::linial::{Effort, Symmetry};
use itertools::Itertools;
use linemeet_core::Threshold;
use linemeet_search::sat::{Cnf, Solved, Solver};
use linemeet_search::{Monitor, Result, parallel::merge_until};

/// The most lines in all cases of one size. Beyond that, lines are better added when they are needed.
const MAX_LINES: u64 = 2_000_000;
/// Of the nine pairs of steps at the end of a line, about so many lose.
const CLAUSES_PER_LINE: f64 = 6.0;
const GUESS_CONFLICTS: u32 = 20_000;
/// With fewer labels cases gain nothing, and with more there are too many.
const MIN_LABELS: u32 = 4;
const MAX_LABELS: u32 = 16;

/// Whether a game was fit for cases.
#[derive(PartialEq, Eq)]
pub(super) enum Cases {
    Tried,
    Unfit,
}

/// A case, and what the solver said.
struct Tried {
    census: Census,
    encoding: Encoding,
    lines: u64,
    solved: Solved,
}

impl Tried {
    fn has_strategy(&self) -> bool {
        matches!(self.solved, Solved::Model(_))
    }

    fn count_in(&self, optimum: &mut Optimum) {
        optimum.lines += self.lines;
        optimum.histories = optimum.histories.max(self.encoding.histories());
        optimum.proposals += u64::from(self.has_strategy());
    }

    /// Makes its strategy the answer, if it has one.
    fn offer(mut self, optimum: &mut Optimum, monitor: &dyn Monitor) -> Result<bool> {
        let Solved::Model(values) = &self.solved else { return Ok(false) };
        self.encoding.adopt(values);
        optimum.formula = self.encoding.formula;
        optimum.accept(self.encoding.strategy, monitor).map(|()| true)
    }
}

impl Game {
    pub(super) fn solve_by_cases(
        &self,
        optimum: &mut Optimum,
        effort: &Effort,
        monitor: &dyn Monitor,
    ) -> Result<Cases> {
        let fewest = effort.limits.thresholds.pick(Threshold::Slices, MIN_LABELS, 0);
        if effort.symmetry == Symmetry::Kept || self.labels < fewest {
            return Ok(Cases::Unfit);
        }
        if self.guess(optimum, effort, monitor)? {
            return Ok(Cases::Tried);
        }
        let mut refuted: Vec<(Census, Cnf)> = Vec::new();
        for labels in 2..=self.labels {
            let is_open = |census: &Census| !refuted.iter().any(|(part, _)| census.contains(*part));
            let open = Census::all(labels).filter(is_open).collect_vec();
            let game = Self { labels, ..*self };
            if labels > MAX_LABELS || !game.has_room_for(&open, effort) {
                return Ok(Cases::Unfit);
            }
            let wins = |tried: &Tried| labels == self.labels && tried.has_strategy();
            monitor.planned(open.len() as u64);
            let all = merge_until(
                0..open.len(),
                |index, _| game.try_case(open[index], effort, monitor).map(|tried| vec![tried]),
                |tried| tried.last().is_some_and(wins),
                |first, second| first.into_iter().chain(second).collect(),
            )?;
            let mut is_any_left = false;
            for tried in all {
                tried.count_in(optimum);
                if wins(&tried) {
                    return tried.offer(optimum, monitor).map(|_| Cases::Tried);
                }
                match tried.solved {
                    Solved::NoModel { .. } => refuted.push((tried.census, tried.encoding.formula)),
                    _ => is_any_left = true,
                }
            }
            if !is_any_left {
                let (cases, formulas): (_, Vec<_>) = refuted.into_iter().unzip();
                let (formula, proof) = Cnf::refute_each(&formulas, effort.limits, monitor)?;
                optimum.cases = cases;
                optimum.formula = formula;
                optimum.proof = Some(proof);
                optimum.exists = Some(false);
                break;
            }
        }
        Ok(Cases::Tried)
    }

    /// Tries one case of all labels briefly, since a yes need not wait for the smaller ones. True if that wins.
    fn guess(&self, optimum: &mut Optimum, effort: &Effort, monitor: &dyn Monitor) -> Result<bool> {
        let census = Census::likely(self.labels);
        if self.labels > MAX_LABELS || !self.has_room_for(&[census], effort) {
            return Ok(false);
        }
        let mut brief = *effort;
        brief.conflicts = effort.conflicts.min(GUESS_CONFLICTS);
        monitor.planned(1);
        let tried = self.try_case(census, &brief, monitor)?;
        tried.count_in(optimum);
        tried.offer(optimum, monitor)
    }

    /// Whether these cases can have all their lines. How many are lost depends on the first steps, and not on the labels.
    fn has_room_for(&self, cases: &[Census], effort: &Effort) -> bool {
        let most = effort.limits.thresholds.pick(Threshold::Budgets, MAX_LINES, 100);
        let pairs =
            cases.iter().flat_map(|census| census.first_steps().into_iter().permutations(2));
        let mut lines = 0;
        for (steps, pairs) in pairs.counts() {
            let strategy = Strategy::opening_with(*self, steps);
            for opening in self.openings() {
                plays(&strategy, Against::AnySequel, opening, [1, 2], &mut |_, end| {
                    lines += if end == End::Lost { pairs as u64 } else { 0 };
                    go_on(lines <= most)
                });
            }
        }
        let clauses = CLAUSES_PER_LINE * lines as f64;
        lines <= most && Cnf::would_fit(0.0, clauses, 2.0 * clauses, effort.limits).is_ok()
    }

    fn try_case(&self, census: Census, effort: &Effort, monitor: &dyn Monitor) -> Result<Tried> {
        let strategy = Strategy::opening_with(*self, census.first_steps());
        let mut encoding = Encoding::of_case(&strategy);
        let mut lines = 0;
        for (opening, labels) in self.starts() {
            plays(&strategy, Against::AnySequel, opening, labels, &mut |play, end| {
                if end == End::Lost {
                    encoding.exclude(play);
                    lines += 1;
                }
                go_on(!monitor.should_stop())
            });
            monitor.check()?;
        }
        // Nearly all clauses have two literals, and simplifying those takes more than it saves.
        let mut solver = Solver::new(&[(c"inprocessing", 0)]);
        let conflicts = Some(effort.conflicts);
        let solved = solver.solve(&encoding.formula, &[], conflicts, effort.limits, monitor)?;
        monitor.advanced(1);
        Ok(Tried { census, encoding, lines, solved })
    }
}
