//! The ledger against the paper's numbering, and its findings against values worked out from the paper.

use linemeet_core::algorithms::{UnknownDistance, named};
use linemeet_core::{Algorithm, Distance, Kappa, Level, Limits, Setting, replay};
use linemeet_proofs_check::audit::{Claim, Error, Options, Paper, Status, Witness, run};
use linemeet_search::StopAfter;
use serde_json::json;

fn options(ids: &str) -> Options {
    let mut options = Options::default();
    options.ids = ids.split_whitespace().map(String::from).collect();
    options
}

fn claims(ids: &str) -> Vec<Claim> {
    run(&options(ids), &()).unwrap().claims
}

#[test]
fn every_numbered_statement_but_the_three_definitions_has_an_entry() {
    let sections = [(2, 3), (3, 4), (4, 10), (5, 31), (6, 28)];
    let numbers = sections.into_iter().flat_map(|(section, last)| {
        (1..=last + 1).map(move |n| (format!("{section}.{n}"), n <= last))
    });
    for (id, exists) in numbers.chain((1..=8).map(|n| (format!("claim-{n}"), n <= 7))) {
        let is_statement = exists && !["4.3", "4.4", "5.9"].contains(&id.as_str());
        match run(&options(&id), &StopAfter(0.into())) {
            Ok(audit) => assert!(is_statement && audit.stopped && audit.claims.is_empty(), "{id}"),
            Err(error) => assert_eq!((is_statement, error), (false, Error::UnknownId(id))),
        }
    }
}

#[test]
fn the_slips_have_the_witnesses_that_the_formulas_give() {
    let [fact_8, lemma_25] = &claims("5.8 5.25")[..] else { panic!() };
    // The colour 2 is 10 in binary, which becomes 1100 0011 1.
    assert_eq!(json!(fact_8.witness), json!({ "colour": 2, "S": "110000111" }));
    // At D = 1, F(2, beta) = 2 * 60 * (400 - 4 - 24), against 25 * 60 * 16.
    assert_eq!(json!(lemma_25.witness)["reads"], "44640 <= 24000");
    assert_eq!((fact_8.status, lemma_25.status), (Status::Slip, Status::Slip));
}

#[test]
fn executions_replay_to_the_times_that_the_rows_state() {
    let mut replayed = 0;
    for claim in claims("4.2 claim-2 5.19 5.21") {
        assert_eq!(claim.status, claim.recorded);
        let slack = claim.slack.as_ref().unwrap();
        for (witness, time) in
            [(Some(&slack.witness), Some(slack.found)), (claim.witness.as_ref(), None)]
        {
            if let Some(Witness::Case(case)) = witness {
                let outcome = replay(named(&case.algorithm).unwrap(), case, Limits::default())
                    .unwrap()
                    .outcome;
                assert_eq!(outcome.time(), time.or(case.time), "{}", claim.id);
                replayed += 1;
            }
        }
    }
    assert_eq!(replayed, 5);
}

/// The bound that `search` judges by is each lemma's, with logarithms rounded up.
#[test]
fn the_bound_of_unknown_distance_names_the_epochs_of_the_lemmas() {
    // At D = 2 the critical epoch is 2, a block of it has 16 rounds, and F(2) = 44640 * level.
    let lemmas = [
        ("5.13", [3, 3], 3 * 44640, 2),
        ("5.14", [3, 3], 16, 2),
        ("5.17", [3, 3], 17, 4),
        ("5.17", [3, 3], 3 * 44640 - 1, 4),
        ("5.19", [1, 49], 0, 3),
        ("5.20", [1, 48], 0, 2 + 6 + 1),
        ("5.20", [2, 9], 0, 2 + 3 + 1),
        ("5.21", [1, 4], 0, 4),
        ("5.22", [10, 11], 0, 4),
        ("5.25", [9, 1], 8 * 44640, 3),
        ("5.26", [9, 1], 8 * 44640 - 1, 4),
        ("5.27", [8, 1], 0, 2 + 3 + 2),
        ("5.28", [4, 1], 0, 2 + 2 + 1),
        ("5.29", [3, 2], 0, 2 + 2 + 1),
    ];
    for (lemma, levels, delay, epoch) in lemmas {
        let setting = Setting::on_line(
            Distance::new(2).unwrap(),
            levels.map(|level| Level::new(level).unwrap()),
            Kappa::default(),
        );
        let end = 2 * 60 * levels[0] * (25 * 4i64.pow(epoch) - 2i64.pow(epoch) - 24);
        assert_eq!(UnknownDistance.bound(&setting).unwrap().at(delay), Some(end), "{lemma}");
    }
}

#[test]
fn what_the_paper_does_not_say_is_no_false_step() {
    let claims = claims("claim-1 4.10 5.24 5.26 5.27");
    for claim in &claims {
        assert!(claim.steps.iter().all(|step| step.witness.is_none()), "{}", claim.id);
        assert_ne!(claim.status, Status::Slip, "{}", claim.id);
        assert_eq!(claim.status, claim.recorded, "{}", claim.id);
    }
    // 5 * 4 > 4^2, so rounding down fails first at 5. 72 * 9 < 44 * 16, so rounding up fails first at 9.
    let notes = claims[3].notes.join(" ");
    assert!(notes.contains("fails at mu = 5.") && notes.contains("search at mu = 9."), "{notes}");
    assert!(claims[1].notes.join(" ").contains("Lemma 4.9"));
}

#[test]
fn the_later_paper_has_rows_of_its_own() {
    assert_eq!(claims("4.5").iter().map(|claim| claim.id).collect::<Vec<_>>(), ["proposition-4.5"]);
    let claims = claims("bnn");
    assert_eq!(claims.len(), 13);
    for claim in claims {
        assert_eq!(
            (claim.paper, claim.status),
            (Paper::BourreauNarayananNolin, claim.recorded),
            "{claim:?}"
        );
    }
}
