//! The game as a formula that grows with the adversary's lines.
//!
//! The variable of (history, step) says that the history can occur and that the agent then takes the step.
//! Every clause holds for every winning strategy, so a refutation of some of them shows that there is none.

use super::adversary::Play;
use super::game::{End, Game, History, Opening, STEPS, Sees, Sight, Step, Trail};
use super::strategy::Strategy;
use crate::lower_bound::linial::Symmetry;
use itertools::{Itertools, iproduct};
use linemeet_core::Offset;
use linemeet_search::sat::{Cnf, Literal};
use rustc_hash::FxHashSet;

/// The labels are sorted by their agents' steps in so many rounds.
const SORTED_ROUNDS: u32 = 5;

pub(super) struct Encoding {
    pub formula: Cnf,
    /// The strategy of the last model.
    pub strategy: Strategy,
    /// By history, the variable for staying. Those for left and right are beside it.
    variables: Vec<Literal>,
    /// The two agents' histories, with how they began, for which the losing steps are excluded.
    settled: FxHashSet<([History; 2], Opening)>,
}

impl Encoding {
    pub fn new(game: Game, symmetry: Symmetry) -> Self {
        let strategy = Strategy::opening_with(game, Vec::new());
        let (formula, variables, settled) = Default::default();
        let mut this = Self { formula, strategy, variables, settled };
        (0..game.labels).for_each(|_| _ = this.new_history(None));
        if symmetry == Symmetry::Broken {
            // Labels can be renamed, so they may be sorted by what their agents do before they read another.
            let rows = (0..game.labels).map(|first| this.blind_variables(first)).collect_vec();
            for (row, next) in rows.into_iter().tuple_windows() {
                this.formula.not_below(row.into_iter().zip(next));
            }
        }
        this
    }

    /// The strategies with the first steps of this one.
    pub fn of_case(opening: &Strategy) -> Self {
        let game = opening.game;
        let step = |first: History| opening.steps[first as usize];
        let mut this = Self::new(game, Symmetry::Kept);
        (0..game.labels).for_each(|first| this.formula.add([this.variable(first, step(first))]));
        // Two labels with one first step can be swapped. The variables are compared in one order for all swaps: the blind
        // ones, and then those after a first step to a neighbour.
        let has_neighbour = |&(first, other): &(History, History)| {
            game.sees == Sees::Visited && step(first) != 0 && first != other
        };
        for (x, y) in (0..game.labels).tuple_combinations().filter(|&(x, y)| step(x) == step(y)) {
            let swap = |first| {
                if first == x {
                    y
                } else if first == y {
                    x
                } else {
                    first
                }
            };
            let mut pairs =
                this.blind_variables(x).into_iter().zip(this.blind_variables(y)).collect_vec();
            for seen in iproduct!(0..game.labels, 0..game.labels).filter(has_neighbour) {
                let image = (swap(seen.0), swap(seen.1));
                if seen < image {
                    let [seen, image] = [seen, image].map(|(first, other)| {
                        this.next(first, step(first), Sight { label: other + 1, is_flipped: false })
                    });
                    pairs.extend(
                        STEPS.map(|next| (this.variable(seen, next), this.variable(image, next))),
                    );
                }
            }
            this.formula.not_below(pairs);
        }
        this
    }

    pub fn histories(&self) -> usize {
        self.variables.len()
    }

    fn variable(&self, history: History, step: Step) -> Literal {
        self.variables[history as usize] + Literal::from(step)
    }

    /// A history that occurs just if `cause` holds, or always.
    fn new_history(&mut self, cause: Option<Literal>) -> History {
        let left = self.formula.fresh(STEPS.len());
        self.formula.add(cause.map(|cause| -cause).into_iter().chain(left..left + 3));
        self.formula.at_most_one(left, STEPS.len());
        iproduct!(cause, left..left + 3).for_each(|(cause, step)| self.formula.add([cause, -step]));
        self.variables.push(left + 1);
        self.strategy.steps.push(0);
        self.variables.len() as History - 1
    }

    fn next(&mut self, history: History, step: Step, sight: Sight) -> History {
        if let Some(&next) = self.strategy.histories.next.get(&(history, step, sight)) {
            return next;
        }
        let next = self.new_history(Some(self.variable(history, step)));
        self.strategy.histories.next.insert((history, step, sight), next);
        next
    }

    /// The variables of the histories that hold no label but that of `first`, round by round.
    fn blind_variables(&mut self, first: History) -> Vec<Literal> {
        let game = self.strategy.game;
        let blind_steps = if game.sees == Sees::Own { &STEPS[..] } else { &[0] };
        let (mut layer, mut all) = (vec![first], vec![first]);
        for _ in 1..game.rounds.min(SORTED_ROUNDS) {
            layer = iproduct!(layer, blind_steps)
                .map(|(h, &step)| self.next(h, step, Sight::default()))
                .collect();
            all.extend(&layer);
        }
        iproduct!(all, STEPS).map(|(history, step)| self.variable(history, step)).collect()
    }

    /// Excludes a lost play, and all steps that would lose at once anywhere along it.
    pub fn exclude(&mut self, play: &Play) {
        let game = self.strategy.game;
        let Opening { facing, delay, .. } = play.opening;
        let mut histories = [0, 1].map(|i| play.nodes[i].1.label - 1);
        let mut trails = [Trail::default(); 2];
        for (round, steps) in (1..).zip(&play.steps) {
            let gap = play.gap(trails);
            let awake = if play.is_awake(1, round) { 2 } else { 1 };
            if self.settled.insert((histories, play.opening)) {
                let late_steps = if awake == 2 { &STEPS[..] } else { &[0] };
                for (a, &b) in iproduct!(STEPS, late_steps) {
                    let after = gap + facing * Offset::from(b) - Offset::from(a);
                    if game.end(delay, round, gap, after) == Some(End::Lost) {
                        let both = [self.variable(histories[0], a), self.variable(histories[1], b)];
                        self.formula.add(both[..awake].iter().map(|variable| -variable));
                    }
                }
            }
            for i in (0..awake).filter(|_| (round as usize) < play.steps.len()) {
                let is_new;
                (trails[i], is_new) = game.after(trails[i], steps[i]);
                let sight = play.sight(i, trails[i], game.sees).filter(|_| is_new);
                histories[i] = self.next(histories[i], steps[i], sight.unwrap_or_default());
            }
        }
    }

    /// Reads the strategy off a model.
    pub fn adopt(&mut self, values: &[bool]) {
        for (step, &stay) in self.strategy.steps.iter_mut().zip(&self.variables) {
            *step = Step::from(values[stay as usize + 1]) - Step::from(values[stay as usize - 1]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::game::Census;
    use super::*;
    use linemeet_core::Limits;
    use linemeet_search::sat::{Solved, Solver};
    use rand::{Rng, SeedableRng};
    use std::collections::HashMap;

    /// A start's label, and each step with the label that it showed.
    type Past = (u32, Vec<(Step, u32)>);

    /// The steps that a strategy takes, once its labels have these `names`.
    fn steps_taken(
        encoding: &Encoding,
        first: &[Step],
        names: &[u32],
        mut step_after: impl FnMut(Past) -> Step,
    ) -> Vec<Literal> {
        let mut open =
            (0..).zip(names).map(|(history, &name)| (history, (name, Vec::new()))).collect_vec();
        let mut taken = Vec::new();
        while let Some((history, past)) = open.pop() {
            let step =
                if past.1.is_empty() { first[history as usize] } else { step_after(past.clone()) };
            taken.push(encoding.variable(history, step));
            for (&(_, _, sight), &next) in encoding
                .strategy
                .histories
                .next
                .iter()
                .filter(|(key, _)| (key.0, key.1) == (history, step))
            {
                let mut past = past.clone();
                past.1.push((
                    step,
                    sight.label.checked_sub(1).map_or(u32::MAX, |label| names[label as usize]),
                ));
                open.push((next, past));
            }
        }
        taken
    }

    #[test]
    fn a_case_admits_every_strategy_under_some_names() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        let mut rejected = 0;
        for (census, sees) in iproduct!(Census::all(5).collect_vec(), [Sees::Visited, Sees::Own]) {
            let first = census.first_steps();
            let game = Game { labels: 5, ..Game::new(1, 3, 6, sees).unwrap() };
            let encoding = Encoding::of_case(&Strategy::opening_with(game, first.clone()));
            let mut solver = Solver::default();
            for _ in 0..20 {
                let mut strategy = HashMap::new();
                let mut is_admitted = |names: &Vec<u32>| {
                    let step_after =
                        |past| *strategy.entry(past).or_insert_with(|| random.random_range(-1..=1));
                    let taken = steps_taken(&encoding, &first, names, step_after);
                    let solved =
                        solver.solve(&encoding.formula, &taken, None, Limits::default(), &());
                    matches!(solved.unwrap(), Solved::Model(_))
                };
                let keeps_first_steps =
                    |names: &Vec<u32>| names.iter().map(|&name| &first[name as usize]).eq(&first);
                let mut renamings = (0..5).permutations(5).filter(keeps_first_steps);
                rejected += renamings.position(|names| is_admitted(&names)).expect("no names do");
            }
        }
        assert!(rejected > 1000, "{rejected}");
    }
}
