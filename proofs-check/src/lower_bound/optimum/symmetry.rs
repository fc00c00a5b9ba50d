//! Symmetry breaking: clauses that leave the solver only some of the strategies that differ by the names of labels.
//!
//! If a strategy wins, it still wins when the labels 1 and 2 swap their roles. So with N labels each strategy has up
//! to N! copies, and a solver that proves "none wins" would refute each copy on its own.
//!
//! The cure is a *lex-leader* constraint (Crawford, Ginsberg, Luks and Roy). Put the variables in one fixed order, and
//! read a model as a binary number. For a swap of two labels, demand that the number is at least as large as that of
//! the swapped model. The largest of a strategy's copies meets this demand for all swaps at once, so the formula keeps
//! a model if it had one. It is also sound to compare only the first so many variables, and we do.
//!
//! The LRAT proof of a no is about the formula with these clauses. That they lose nothing rests on the argument above,
//! and on tests.

use super::encoding::Encoding;
use super::game::Sees;
use super::history::{Observation, STAY, STEPS, Step, root};
use itertools::{Itertools, iproduct};
use linemeet_search::sat::Literal;

/// The labels are compared by their agents' steps in at most so many rounds.
const ROUNDS_COMPARED: u32 = 5;

/// Demands that the labels are sorted by what their agents do before they read another label.
pub(super) fn sort_labels(encoding: &mut Encoding) {
    let labels = 1..=encoding.game.labels;
    let rows = labels.map(|label| solitary_variables(encoding, label)).collect_vec();
    for (row, next_row) in rows.into_iter().tuple_windows() {
        encoding.formula.not_below(row.into_iter().zip(next_row));
    }
}

/// Breaks the symmetry that is left once the labels from 1 on have been given `first_steps`: two labels with the same
/// first step can still be swapped.
///
/// The order of the variables is the same for all swaps, as it must be. First come the solitary variables of the labels
/// 1, 2, ... Then come those for the second step of an agent that has walked from one label to another.
pub(super) fn sort_labels_with_equal_first_steps(encoding: &mut Encoding, first_steps: &[Step]) {
    let game = encoding.game;
    let first_step = |label: u32| first_steps[label as usize - 1];
    // Each (start, neighbour) for which an agent on `start` may read `neighbour` in round 1.
    let first_readings = iproduct!(1..=game.labels, 1..=game.labels)
        .filter(|&(start, neighbour)| start != neighbour && first_step(start) != STAY)
        .filter(|_| game.sees == Sees::Visited)
        .collect_vec();
    let second_step_variables = |encoding: &mut Encoding, (start, neighbour): (u32, u32)| {
        let seen = Observation { label: neighbour, is_flipped: false };
        let history = encoding.child(root(start), first_step(start), seen);
        STEPS.map(|step| encoding.variable(history, step))
    };

    for (low, high) in (1..=game.labels).tuple_combinations() {
        if first_step(low) != first_step(high) {
            continue;
        }
        let swap = |label: u32| match label {
            _ if label == low => high,
            _ if label == high => low,
            _ => label,
        };
        // Pair each variable x with its image y under the swap. The full comparison has both (x, y) and, later,
        // (y, x). It reaches the second only if x = y, so only the first is listed.
        let of_low = solitary_variables(encoding, low);
        let of_high = solitary_variables(encoding, high);
        let mut pairs = of_low.into_iter().zip(of_high).collect_vec();
        for &reading in &first_readings {
            let image = (swap(reading.0), swap(reading.1));
            if reading < image {
                let of_reading = second_step_variables(encoding, reading);
                let of_image = second_step_variables(encoding, image);
                pairs.extend(of_reading.into_iter().zip(of_image));
            }
        }
        encoding.formula.not_below(pairs);
    }
}

/// The variables of the *solitary* histories of a label, round by round. Those are histories that mention no other
/// label, so a renaming takes them to the solitary histories of the new name, in the same order.
fn solitary_variables(encoding: &mut Encoding, label: u32) -> Vec<Literal> {
    let game = encoding.game;
    let steps_that_read_nothing: &[Step] = if game.sees == Sees::Own { &STEPS } else { &[STAY] };
    let mut histories = vec![root(label)];
    let mut latest = histories.clone();
    for _round in 2..=game.rounds.min(ROUNDS_COMPARED) {
        latest = iproduct!(latest, steps_that_read_nothing)
            .map(|(parent, &step)| encoding.child(parent, step, Observation::NOTHING))
            .collect();
        histories.extend(&latest);
    }
    iproduct!(histories, STEPS).map(|(history, step)| encoding.variable(history, step)).collect()
}

#[cfg(test)]
mod tests {
    use super::super::census::Census;
    use super::super::game::Game;
    use super::super::history::{BACKWARD, FORWARD, UNREAD};
    use super::*;
    use linemeet_core::Limits;
    use linemeet_search::sat::{Solved, Solver};
    use rand::{Rng, SeedableRng};
    use std::collections::HashMap;

    fn admits(solver: &mut Solver, encoding: &Encoding, variables: &[Literal]) -> bool {
        let solved = solver.solve(&encoding.formula, variables, None, Limits::default(), &());
        matches!(solved.unwrap(), Solved::Model(_))
    }

    #[test]
    fn of_two_swapped_strategies_one_is_left() {
        let mut encoding = Encoding::new(Game::new(1, 1, 2, Sees::Own).unwrap());
        sort_labels(&mut encoding);
        let is_left = |first: Step, second: Step| {
            let steps = [encoding.variable(root(1), first), encoding.variable(root(2), second)];
            admits(&mut Solver::default(), &encoding, &steps)
        };
        assert_ne!(is_left(FORWARD, STAY), is_left(STAY, FORWARD));
        assert!(is_left(STAY, STAY));
    }

    /// A history written out: the start's label, and each step with the label that it showed.
    type Past = (u32, Vec<(Step, u32)>);

    /// The variables that are true for the strategy `step_after`, when the label i plays the role `roles[i - 1]`.
    fn true_variables(
        encoding: &Encoding,
        first_steps: &[Step],
        roles: &[u32],
        mut step_after: impl FnMut(Past) -> Step,
    ) -> Vec<Literal> {
        let role = |label: u32| if label == UNREAD { UNREAD } else { roles[label as usize - 1] };
        let labels = 1..=encoding.game.labels;
        let mut open = labels.map(|label| (root(label), (role(label), Vec::new()))).collect_vec();
        let mut variables = Vec::new();
        while let Some((history, past)) = open.pop() {
            let is_root = past.1.is_empty();
            let step =
                if is_root { first_steps[history as usize] } else { step_after(past.clone()) };
            variables.push(encoding.variable(history, step));
            for (seen, child) in encoding.tree.children(history, step) {
                let mut longer = past.clone();
                longer.1.push((step, role(seen.label)));
                open.push((child, longer));
            }
        }
        variables
    }

    /// No proof checks that the clauses lose nothing, so this tries random strategies under all renamings.
    #[test]
    fn a_case_admits_every_strategy_under_some_names() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        let mut rejected = 0;
        for (census, sees) in iproduct!(Census::all(5), [Sees::Visited, Sees::Own]) {
            let first_steps = census.first_steps();
            let mut encoding =
                Encoding::new(Game { labels: 5, ..Game::new(1, 3, 6, sees).unwrap() });
            encoding.fix_first_steps(&first_steps);
            sort_labels_with_equal_first_steps(&mut encoding, &first_steps);
            let keeps_first_steps = |roles: &Vec<u32>| {
                roles.iter().map(|&role| &first_steps[role as usize - 1]).eq(&first_steps)
            };
            let mut solver = Solver::default();
            for _ in 0..20 {
                // The strategy is drawn as it is asked for.
                let mut strategy = HashMap::new();
                let is_admitted = |roles: Vec<u32>| {
                    let step_after = |past| {
                        *strategy
                            .entry(past)
                            .or_insert_with(|| random.random_range(BACKWARD..=FORWARD))
                    };
                    let variables = true_variables(&encoding, &first_steps, &roles, step_after);
                    admits(&mut solver, &encoding, &variables)
                };
                let mut renamings = (1..=5).permutations(5).filter(keeps_first_steps);
                rejected += renamings.position(is_admitted).expect("no names do");
            }
        }
        // The clauses do reject most copies.
        assert!(rejected > 1000, "{rejected}");
    }
}
