//! A theorem states each value that it used, and names its algorithm only as far as that was checked.

use crate::{GROWING, KNOWN, ROOMY, assert_has, proved, script};
use linemeet_core::algorithms::{Careful, named};
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Assumption, Limits, Param, Params};
use linemeet_prove::{Certificate, Theorem};
use sha2::{Digest, Sha256};

fn verify(certificate: &Certificate, algorithm: &dyn Algorithm) -> Result<Theorem, String> {
    certificate.verify(algorithm, Limits::default(), &()).unwrap().map_err(|why| why.to_string())
}

#[test]
fn kappa_is_stated_exactly_if_it_was_used() {
    let default_radius = "if i == 0 then agent:sweep(60 * d * level) agent:colour(d) end";
    for (text, top, phase, claim, is_used) in [
        (KNOWN, "", "", ROOMY, false),
        (KNOWN, "", "-- agent:kappa()", ROOMY, false),
        (KNOWN, "", "", "kappa*D*level", true),
        (KNOWN, "", "agent:wait(agent['kap' .. 'pa'](agent) - 60)", ROOMY, true),
        (KNOWN, "", default_radius, "1000*D*level", true),
        (KNOWN, "function bound(d, level, kappa) return 60 * d * level end", "", "", false),
        (KNOWN, "function bound(d, level, k) return k * d * level end", "", "", true),
        (
            KNOWN,
            "function bound(d, level, k) return (k > 9 and 60 or 1) * d * level end",
            "",
            "",
            true,
        ),
        (KNOWN, "function bound(d, level, k) return k * d * level end", "", ROOMY, false),
        (GROWING, "", "", "100*D", false),
        (GROWING, "", "if i == 0 then agent:wait(agent:kappa() - 60) end", "100*D", true),
    ] {
        let script = script(text, top, phase);
        let theorem = proved(&script, claim);
        let verified = verify(&theorem.certificate("test.lua"), &script).unwrap();
        for words in [theorem.to_string(), theorem.latex(), verified.to_string()] {
            assert_eq!(words.contains("kappa is 60"), is_used, "{top} {phase}: {words}");
        }
    }
}

#[test]
fn all_parameters_are_stated() {
    let top = "params = { pause = 1, turns = 2 } params.twice = 2 * params.turns";
    let given = Params::from([("turns".into(), Param::Integer(5))]);
    let theorem = proved(&script(KNOWN, top, "").with_params(&given).unwrap(), ROOMY);
    assert_has(&theorem, "with pause = 1, turns = 5, twice = 10 meet");
    assert_has(theorem.latex(), "with pause = 1, turns = 5, twice = 10 meet");
}

#[test]
fn a_digest_stands_for_a_name_that_was_not_checked() {
    let script = Script::new("famous.lua", KNOWN).unwrap();
    let digest = format!("{:x}", Sha256::digest(KNOWN));
    let theorem = proved(&script, ROOMY).named_by_digest();
    for words in [theorem.to_string(), theorem.latex(), theorem.smt()] {
        assert!(words.contains(&digest) && !words.contains("famous"), "{words}");
    }
    let careful = proved(&Careful::new(&script).unwrap(), "2000*D*level").named_by_digest();
    assert_eq!(careful.subject(), format!("CarefulWalk around the script with SHA-256 {digest}"));
    let built_in = proved(named("known-distance").unwrap(), "").named_by_digest();
    assert_eq!((built_in.subject(), built_in.digest()), ("known-distance".into(), None));
}

#[test]
fn a_script_cannot_borrow_a_name() {
    for name in ["known-distance", "ruling-set", "careful:test.lua", "blow-up:2:test.lua"] {
        let theorem = proved(&Script::new(name, KNOWN).unwrap(), ROOMY);
        assert!(theorem.subject().starts_with("the script with SHA-256"), "{theorem}");
        assert_eq!(theorem.assumptions(), Assumption::DistinctQuickColours.into());
    }
}

#[test]
fn a_certificate_is_about_one_kind_of_algorithm() {
    // The script has the very text of the built-in algorithm, so only the kinds differ.
    let built_in = named("known-distance").unwrap();
    let script = Script::new("a.lua", &built_in.source().unwrap().text).unwrap();
    let [careful_built_in, careful_script] =
        [built_in, &script].map(|it| Careful::new(it).unwrap());
    let all: [&dyn Algorithm; 4] = [built_in, &script, &careful_built_in, &careful_script];
    for (index, algorithm) in all.into_iter().enumerate() {
        // Under this rule the plain and the careful walk have the same cases.
        let mut question = crate::question("");
        question.rules.set("crossing", "meet").unwrap();
        let answer = linemeet_prove::prove(algorithm, &question, &()).unwrap();
        let linemeet_prove::Finding::Proved(theorem) = answer.finding else { panic!("{answer:?}") };
        let certificate = theorem.certificate(algorithm.name());
        let accepted = all.map(|other| verify(&certificate, other).is_ok());
        assert_eq!(accepted, [0, 1, 2, 3].map(|other| other == index));
        let blown_up = theorem.certificate(&format!("blow-up:2:{}", algorithm.name()));
        assert!(verify(&blown_up, algorithm).is_err());
        let assumptions = verify(&certificate, algorithm).unwrap().assumptions();
        assert_eq!(assumptions.contains(Assumption::BuiltInTwin), index % 2 == 0);
        assert_eq!(assumptions.contains(Assumption::CarefulWalk), index >= 2);
    }
}
