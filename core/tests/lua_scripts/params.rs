//! Parameters, the other new declarations, and the radius of a colour.

use super::{case, failure, lengths};
use linemeet_core::colouring::centre_colour;
use linemeet_core::lua::Script;
use linemeet_core::walk::{Briefing, Cursor};
use linemeet_core::{Algorithm, Crossing, Distance, Kappa, Limits, Param, Params, Result, View};

const TEXT: &str = "params = { k = 2, word = 'ab', on = false, x = 0.5, list = { 1 } }
    local twice = 2 * params.k
    function phase(i, agent)
      agent:wait(twice + 100 * #params.word + (params.on and 1000 or 0) + 20000 * params.x)
    end";

fn with(script: &Script, assignments: &[&str]) -> Result<Script> {
    script.with_params(&script.parse_params(assignments)?)
}

#[test]
fn a_parameter_replaces_its_default_wherever_that_is_read() {
    let plain = Script::new("mine.lua", TEXT).unwrap();
    let given = with(&plain, &["k=1", "k = 2^2", "word=101", "on=TRUE", "x=2"]).unwrap();
    // They share one interpreter.
    for _ in 0..2 {
        assert_eq!(lengths(&plain, 1), Ok(vec![10_204]));
        assert_eq!(lengths(&given, 1), Ok(vec![41_308]));
    }
    assert_eq!(given.params()["word"], Param::Text("101".into()));
    assert_eq!(given.params()["x"], Param::Float(2.0));
    assert_eq!(lengths(&Script::of(&given.source().unwrap()).unwrap(), 1), Ok(vec![41_308]));
    assert_eq!(plain.with_params(&Params::new()).unwrap().digest(), plain.digest());
    let digests = [["k=3"], ["k=4"]].map(|given| with(&plain, &given).unwrap().digest());
    assert!(digests[0] != digests[1] && digests[0] != plain.digest());
}

#[test]
fn a_wrong_parameter_is_refused() {
    let refusal = |text: &str, assignment| {
        with(&Script::new("mine.lua", text).unwrap(), &[assignment]).unwrap_err().to_string()
    };
    for (assignment, words) in [
        ("kk=1", "unknown parameter `kk`; the parameters are k, on, word, x"),
        ("list=1", "unknown parameter"),
        ("k", "write k=VALUE"),
        ("k=2.5", "give a whole number"),
        ("k=", "give a whole number"),
        ("on=yes", "give true or false"),
        ("x=nan", "give a number"),
    ] {
        assert!(refusal(TEXT, assignment).contains(words), "{}", refusal(TEXT, assignment));
    }
    assert!(
        refusal("local params = { k = 1 } function phase() end", "k=2").contains("without `local`")
    );
    assert!(
        refusal("params = {} params.k = 1 function phase() end", "k=2")
            .contains("overwrites params.k")
    );
}

#[test]
fn a_script_says_under_which_rules_it_claims_its_bound() {
    let claimed = |rules: &str| {
        let text = format!("function phase() end\nclaimed_under = {rules}");
        Script::new("mine.lua", &text).map(|script| script.claimed_under())
    };
    let rules = claimed("{ crossing = 'meet', oriented = true, delay = 0 }").unwrap();
    assert!(rules.crossing == Crossing::Meet && rules.oriented && rules.delays.range() == (0..=0));
    for wrong in ["{ crosing = 'meet' }", "{ crossing = 'yes' }", "{ 'oriented' }", "'meet'"] {
        assert!(claimed(wrong).unwrap_err().to_string().starts_with("mine.lua:2: claimed_under: "));
    }
}

#[test]
fn a_colour_has_a_radius() {
    let graph = case(&["1", "2", "3", "40", "500", "6000", "7001", "8002", "9003"], [0, 1]).graph;
    let briefing = Briefing::new(Distance::ONE, Kappa::default(), Limits::default());
    let mut colours = Vec::new();
    for radius in 0..5 {
        let script = super::script(&format!(
            "agent:sweep({radius}) agent:wait(1 + agent:colour(1, {radius}))"
        ));
        let played = Cursor::default().play(&script.unwrap(), &mut View::new(&graph, 4), &briefing);
        let expected =
            centre_colour(-radius..=radius, |k| Ok::<_, ()>(graph.label(4 + k))).unwrap();
        assert_eq!(
            played.unwrap().1.unwrap().clock,
            4 * radius + 1 + i64::from(u8::from(expected))
        );
        colours.push(expected);
    }
    assert!(colours.iter().any(|&colour| colour != colours[0]));
    assert!(
        failure("agent:sweep(5) agent:colour(2, 3)")
            .contains("colour(2, 3) needs the nodes within 6")
    );
    assert!(failure("agent:colour(1, -1)").contains("not negative"));
}
