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
use linemeet_search::parallel::{appended, merge_until};
use linemeet_search::sat::{Cnf, Solved, Solver};
use linemeet_search::{Error, Monitor, Result};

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

/// Cases of which every strategy would contain one.
#[derive(Default)]
struct Cover {
    refuted: Vec<Census>,
    /// Of the refuted cases, and then of the others of the last size that was tried whole.
    formulas: Vec<Cnf>,
}

impl Cover {
    fn add(&mut self, tried: Tried) {
        if let Solved::NoModel { .. } = tried.solved {
            self.formulas.insert(self.refuted.len(), tried.encoding.formula);
            self.refuted.push(tried.census);
        } else {
            self.formulas.push(tried.encoding.formula);
        }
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
        let mut cover = Cover::default();
        let grown = self.grow(&mut cover, optimum, effort, monitor);
        let is_undecided = matches!(grown, Ok(Cases::Tried) | Err(Error::Interrupted));
        if is_undecided && optimum.exists.is_none() && !cover.formulas.is_empty() {
            optimum.formula = Cnf::any_of(&cover.formulas);
        }
        grown
    }

    /// Tries the cases by rising size, until one wins, all are refuted, or all labels are in.
    fn grow(
        &self,
        cover: &mut Cover,
        optimum: &mut Optimum,
        effort: &Effort,
        monitor: &dyn Monitor,
    ) -> Result<Cases> {
        for labels in 2..=self.labels {
            let is_open = |case: &Census| !cover.refuted.iter().any(|&part| case.contains(part));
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
                appended,
            )?;
            cover.formulas.truncate(cover.refuted.len());
            for tried in all {
                tried.count_in(optimum);
                if wins(&tried) {
                    // Should the replay be stopped, the cases so far do not cover all strategies.
                    cover.formulas.clear();
                    return tried.offer(optimum, monitor).map(|_| Cases::Tried);
                }
                cover.add(tried);
            }
            if cover.formulas.len() == cover.refuted.len() {
                let (formula, proof) = Cnf::refute_each(&cover.formulas, effort.limits, monitor)?;
                optimum.cases = cover.refuted.clone();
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
