use super::{Cnf, Literal, Solved, Solver};
use crate::{Error, Monitor};
use linemeet_core::{Budget, Bytes, Limits};
use rand::{Rng, SeedableRng};
use std::sync::atomic::{AtomicU32, Ordering};

/// `holes + 1` pigeons do not fit.
fn pigeons(holes: usize) -> Cnf {
    let mut formula = Cnf::default();
    let rows: Vec<_> = (0..holes).map(|_| formula.fresh(holes + 1)).collect();
    rows.iter().for_each(|&row| formula.at_most_one(row, holes + 1));
    (0..=holes as Literal).for_each(|pigeon| formula.add(rows.iter().map(|row| row + pigeon)));
    formula
}

fn satisfies(formula: &Cnf, units: &[Literal], value: impl Fn(Literal) -> bool) -> bool {
    let is_true = |&literal: &Literal| value(literal.abs()) == (literal > 0);
    units.iter().all(is_true) && formula.iter().all(|clause| clause.iter().any(is_true))
}

fn has_model(formula: &Cnf, units: &[Literal]) -> bool {
    (0..1 << formula.variables()).any(|row| satisfies(formula, units, |v| row >> (v - 1) & 1 == 1))
}

#[test]
fn growing_formulas_under_assumptions_agree_with_truth_tables() {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let mut answers = [0, 0];
    for _ in 0..40 {
        let mut formula = Cnf::default();
        formula.fresh(7);
        let mut solver = Solver::default();
        for _ in 0..8 {
            let mut literals = |usual: usize| -> Vec<Literal> {
                let count =
                    if random.random_ratio(1, 20) { random.random_range(0..3) } else { usual };
                (0..count)
                    .map(|_| random.random_range(1..=7) * [1, -1][random.random_range(0..2)])
                    .collect()
            };
            (0..4).for_each(|_| formula.add(literals(3)));
            let assumptions = literals(2);
            match solver.solve(&formula, &assumptions, None, Limits::default(), &()).unwrap() {
                Solved::Model(values) => {
                    assert!(satisfies(&formula, &assumptions, |v| values[v as usize]));
                    answers[0] += 1;
                }
                Solved::NoModel { failed } => {
                    assert!(failed.iter().all(|one| assumptions.contains(one)));
                    assert!(!has_model(&formula, &failed));
                    let mut whole = formula.clone();
                    failed.iter().for_each(|&unit| whole.add([unit]));
                    whole.refute(Limits::default(), &()).unwrap();
                    answers[1] += 1;
                }
                Solved::Unknown => panic!("there was no limit"),
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
}

#[test]
fn a_formula_with_a_model_has_no_refutation() {
    let mut formula = Cnf::default();
    let variable = formula.fresh(1);
    formula.add([variable]);
    assert!(
        formula.refute(Limits::default(), &()).unwrap_err().to_string().contains("as satisfiable")
    );
}

/// Asks for a stop from the nth time on that it is asked.
struct StopAt(u32, AtomicU32);

impl Monitor for StopAt {
    fn should_stop(&self) -> bool {
        self.1.fetch_add(1, Ordering::Relaxed) >= self.0
    }
}

#[test]
fn limits_end_a_hard_formula_and_the_solver_goes_on() {
    let formula = pigeons(20);
    let mut solver = Solver::default();
    assert_eq!(solver.solve(&formula, &[], Some(10), Limits::default(), &()), Ok(Solved::Unknown));
    for asked in [0, 3] {
        let stop = || StopAt(asked, AtomicU32::new(0));
        assert_eq!(
            solver.solve(&formula, &[], None, Limits::default(), &stop()),
            Err(Error::Interrupted)
        );
        assert_eq!(formula.refute(Limits::default(), &stop()).unwrap_err(), Error::Interrupted);
    }
    let mut limits = Limits::default();
    limits.budget = Budget::cancellable();
    limits.budget.spend();
    assert_eq!(formula.refute(limits, &()).unwrap_err(), Error::Interrupted);
    limits.memory = Bytes(100_000);
    let refusal = solver.solve(&formula, &[], None, limits, &()).unwrap_err().to_string();
    assert!(refusal.contains("4.2e3 clauses"), "{refusal}");

    let two_in_one_hole = solver.solve(&formula, &[1, 2], None, Limits::default(), &());
    assert_eq!(two_in_one_hole, Ok(Solved::NoModel { failed: vec![1, 2] }));
}

/// The test runs itself again, as no thread may change the environment of the others.
#[test]
fn the_environment_changes_no_proof() {
    const EXPECTED: &str = "LINEMEET_TEST_PROOF";
    let proof = pigeons(5).refute(Limits::default(), &()).unwrap();
    if let Some(expected) = std::env::var_os(EXPECTED) {
        return assert!(std::fs::read(expected).unwrap() == std::fs::read(proof.path()).unwrap());
    }
    let folder = tempfile::tempdir().unwrap();
    let ones = ["FRAT", "IDRUP", "VERIPB", "CHECK", "CHECKFROZEN", "REVERSE", "EXTERNALLRAT"];
    let output = std::process::Command::new(std::env::current_exe().unwrap())
        .arg("the_environment_changes_no_proof")
        .env(EXPECTED, proof.path())
        .envs(ones.map(|option| (format!("CADICAL_{option}"), "1")))
        .env("CADICAL_PHASE", "0")
        .env("CADICAL_API_TRACE", folder.path().join("trace"))
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn cases_are_refuted_together_only_if_each_has_no_model() {
    let mut empty = Cnf::default();
    empty.add([]);
    let parts = [pigeons(2), empty, pigeons(1)];
    let (any, _) = Cnf::refute_each(&parts, Limits::default(), &()).unwrap();
    assert!(!has_model(&any, &[]));

    let mut easy = Cnf::default();
    let only = easy.fresh(1);
    easy.add([-only]);
    let parts = [pigeons(2), easy];
    assert!(has_model(&Cnf::any_of(&parts), &[]));
    assert!(Cnf::refute_each(&parts, Limits::default(), &()).is_err());
}
