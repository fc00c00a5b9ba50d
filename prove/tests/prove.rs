//! Theorems whose truth is known from the paper or from exact search, and scripts that try to fool the prover.

use linemeet_core::algorithms::{Careful, named};
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Budget, Limits};
use linemeet_prove::{Answer, Certificate, Claim, Finding, Question, prove};
use linemeet_search::{Error, Monitor};
use serde_json::Value;
use sha2::{Digest, Sha256};

/// Six blocks a phase, chosen by one bit. Exact search approaches 82 D.
const SIX_BLOCKS: &str = r#"
knows = "position"
local rows = { "RLWLWR", "WLWLRW" }
function phase(i, agent)
  local row, r = rows[1 + agent:position_bit(i)], 2 << i
  --fault
  for k = 1, #row do
    local block = row:sub(k, k)
    if block == "W" then agent:wait(2 * r)
    elseif block == "R" then agent:walk(r) agent:walk(-r)
    else agent:walk(-r) agent:walk(r) end
  end
end"#;

const KNOWN: &str = r#"
knows = "distance"
repeats_from = 1
function phase(i, agent)
  local d = agent:distance()
  --fault
  if i == 0 then return agent:sweep(d * agent:kappa() * agent:level()) end
  for block = 1, 2 do
    if block <= agent:colour(d) then agent:sweep(d) else agent:wait(4 * d) end
  end
end"#;

fn script(text: &str, fault: &str) -> Script {
    Script::new("test.lua", &text.replace("--fault", fault)).unwrap()
}

/// `flags` are pairs of a rule and its value. An empty claim is none.
fn ask(algorithm: &dyn Algorithm, claim: &str, flags: &[(&str, &str)]) -> Answer {
    let mut question = Question::default();
    question.claim = (!claim.is_empty()).then(|| claim.parse().unwrap());
    // A script that never finds the sleeper would be followed for millions of moves.
    question.limits.moves = 20_000;
    flags.iter().for_each(|(rule, value)| question.rules.set(rule, value).unwrap());
    prove(algorithm, &question, &()).unwrap()
}

/// `proved`, `violated at D`, or `unknown in line N`.
fn verdict(answer: &Answer) -> String {
    match &answer.finding {
        Finding::Proved(_) => "proved".into(),
        Finding::Violated(found) => {
            assert!(
                found.measured.is_none_or(|measured| Some(measured) > found.bound),
                "{found:?}"
            );
            format!("violated at {}", found.distance)
        }
        Finding::Unknown(open) => format!("unknown in line {}", open[0].line.unwrap_or(0)),
    }
}

#[test]
fn the_built_in_algorithms() {
    for (name, claim, expected) in [
        ("canonical", "", "proved"),
        ("canonical", "148*U+2*D-89", "proved"),
        ("canonical", "148*U+2*D-90", "violated at 1"),
        // At D = 2^k + 1 the time is 298 D - 385.
        ("canonical", "297*D", "violated at 513"),
        ("known-distance", "", "proved"),
        ("known-distance", "6*D*kappa*level+7*D", "proved"),
        ("known-distance", "6*D*kappa*level+7*D-1", "violated at 1"),
        // It holds up to level 27, far beyond the labels that a search takes by default.
        ("known-distance", "10000*D", "violated at 1"),
        ("canonical-fast", "", "proved"),
        // The pauses add up: exact search gives 44 D - 2 at D = 2^32 + 1, and 44 D + 1 an octave later.
        ("canonical-fast", "44*D", "violated at 8589934593"),
        ("known-distance-fast", "", "proved"),
        ("ruling-set", "", "proved"),
    ] {
        assert_eq!(verdict(&ask(named(name).unwrap(), claim, &[])), expected, "{name}, {claim}");
    }
}

#[test]
fn a_theorem_names_what_it_assumes() {
    let assumes = |algorithm: &dyn Algorithm, claim| match ask(algorithm, claim, &[]).finding {
        Finding::Proved(theorem) => theorem.assumes().join("\n"),
        other => panic!("{other:?}"),
    };
    assert_eq!(assumes(&script(SIX_BLOCKS, ""), "82*D"), "");
    assert!(assumes(&script(KNOWN, ""), "500*D*level").starts_with("Lemma 4.1"));
    assert!(assumes(named("canonical").unwrap(), "").contains("Lua text"));
    let of_ruling_set = assumes(named("ruling-set").unwrap(), "");
    assert!(of_ruling_set.contains("P1 to P3") && of_ruling_set.contains("Lemma 3.1"));
    let careful = Careful::new(named("known-distance").unwrap()).unwrap();
    assert!(assumes(&careful, "2000*D*level + 3").contains("Lemma 3.1"));
}

#[test]
fn other_rules() {
    let known = script(KNOWN, "");
    // Exact search at D = 2 and level 4 gives 1934, 1935 and 4822 under these.
    for (claim, flag, expected) in [
        ("240*D*level + 7*D", ("delay", "0"), "proved"),
        ("240*D*level + 7*D - 1", ("delay", "0"), "violated at 1"),
        ("240*D*level + 8*D", ("clock", "late"), "proved"),
        ("240*D*level + 8*D", ("crossing", "meet"), "proved"),
        ("600*D*level + 20*D", ("measure", "cost"), "proved"),
        ("600*D*level + 10*D", ("measure", "cost"), "violated at 1"),
    ] {
        assert_eq!(verdict(&ask(&known, claim, &[flag])), expected, "{claim}, {flag:?}");
    }
}

#[test]
fn with_no_claim_it_finds_the_least_constant() {
    for (text, least) in [(SIX_BLOCKS, "82*D"), (KNOWN, "(360*level + 7)*D")] {
        let answer = ask(&script(text, ""), "", &[]);
        assert_eq!((verdict(&answer), answer.claim.as_deref()), ("proved".into(), Some(least)));
        assert!(answer.next_smaller.is_some());
    }
}

#[test]
fn a_fault_at_one_distance_level_or_phase_is_never_proved() {
    for (fault, expected) in [
        ("if d == 1000003 then agent:wait(999 * d) end", "violated at 1000003"),
        ("agent:wait(({ [77777777777] = 999 * d })[d] or 0)", "violated at 77777777777"),
        ("if d % 4099 == 4001 then agent:wait(999 * d) end", "violated at 4001"),
        ("for k = 123456789, d do agent:wait(999 * d) break end", "violated at 123456789"),
        ("if math.ceil(d / 3) > 5000 then agent:wait(999 * d) end", "violated at 15001"),
        ("if agent:level() == 700 then agent:wait(999999 * d) end", "violated at 1"),
        ("if #tostring(d) > 9 then agent:wait(999 * d) end", "unknown in line 6"),
        ("if d * 0.1 > 1e9 then agent:wait(999 * d) end", "unknown in line 6"),
        ("if d > 1 << 70 then agent:wait(999 * d) end", "unknown in line 0"),
        ("if 1 / (-d * 0.0) < 0 then agent:wait(999 * d) end", "violated at 1"),
        ("if math.type(2^64 // 2^63) == 'integer' then agent:wait(999 * d) end", "violated at 1"),
        ("if d < 0 then error('never') end", "proved"),
    ] {
        assert_eq!(verdict(&ask(&script(KNOWN, fault), "500*D*level", &[])), expected, "{fault}");
    }
    let late = ask(&script(SIX_BLOCKS, "if i == 37 then agent:wait(99 * r) end"), "82*D", &[]);
    let Finding::Violated(found) = late.finding else { panic!("{late:?}") };
    assert!((1 << 34..1 << 39).contains(&found.distance.get()), "{found:?}");
    let never_run = script(SIX_BLOCKS, "if i == 1000 then agent:wait(99 * r) end");
    assert!(verdict(&ask(&never_run, "82*D", &[])).starts_with("unknown"));
}

#[test]
fn a_port_is_not_read_from_the_wrong_place() {
    let away = "if i == 8 then agent:walk(-5000) end \
        if i == 9 then agent:walk(2000); agent:port(2000); agent:walk(3000) end";
    assert!(verdict(&ask(&script(SIX_BLOCKS, away), "9000*D", &[])).starts_with("unknown"));
}

#[test]
fn a_memory_is_followed() {
    let doubling = "agent.memory.r = 2 * (agent.memory.r or 1); r = agent.memory.r";
    assert_eq!(verdict(&ask(&script(SIX_BLOCKS, doubling), "82*D", &[])), "proved");
    let stalling = "agent.memory.r = math.min(2 * (agent.memory.r or 1), 4096); r = agent.memory.r";
    assert_ne!(verdict(&ask(&script(SIX_BLOCKS, stalling), "82*D", &[])), "proved");
}

#[test]
fn a_script_that_may_fail_is_an_error() {
    let failing = script(KNOWN, "if d == 31337 then error('here') end");
    let mut question = Question::default();
    question.claim = Some("500*D*level".parse().unwrap());
    assert!(prove(&failing, &question, &()).unwrap_err().to_string().contains("test.lua:6: here"));
}

#[test]
fn a_wrong_claim_gets_its_position_and_cause() {
    for (claim, message) in [
        ("3*n", "position 3, `n` is unknown"),
        ("D^2", "position 2, `^` cannot be decided"),
        ("D/2", "position 2, only whole numbers"),
        ("82 D", "position 4, a `*` is missing"),
        ("(D + 1", "position 7, a `)` is missing"),
        ("D +", "position 4, a number, a name or `(` is missing"),
        (&["(D + U + level + kappa + 1)"; 8].join("*"), "over 256 terms"),
        ("D*D*D*D*D*D*D*D*D", "position 17, the degree passes 8"),
    ] {
        let error = claim.parse::<Claim>().unwrap_err().to_string();
        assert!(error.contains(message), "{claim}: {error}");
    }
}

/// A forger can compute the checksum too, so each change here gets the right one.
#[test]
fn a_changed_certificate_is_rejected() {
    let six = script(SIX_BLOCKS, "");
    let Finding::Proved(theorem) = ask(&six, "82*D", &[]).finding else { panic!() };
    let file: Value = serde_json::from_str(&theorem.certificate("test.lua").to_string()).unwrap();
    let verify = |algorithm: &dyn Algorithm, change: &dyn Fn(&mut Value)| {
        let mut file = file.clone();
        change(&mut file["proof"]);
        file["sha256"] = format!("{:x}", Sha256::digest(file["proof"].to_string())).into();
        let certificate: Certificate = file.to_string().parse().map_err(|it| format!("{it}"))?;
        certificate
            .verify(algorithm, Limits::default(), &())
            .unwrap()
            .map(drop)
            .map_err(|it| it.to_string())
    };
    let rejects = |change: &dyn Fn(&mut Value), reason: &str| {
        let rejection = verify(&six, change).unwrap_err();
        assert!(rejection.contains(reason), "{rejection}");
    };
    fn cases(proof: &mut Value) -> &mut Vec<Value> {
        proof["cases"].as_array_mut().unwrap()
    }
    assert_eq!(verify(&six, &|_| {}), Ok(()));
    rejects(&|proof| proof["claim"] = "81*D".into(), "in step");
    rejects(&|proof| proof["rules"] = serde_json::json!({ "sleeper": "absent" }), "in step");
    rejects(&|proof| _ = cases(proof).pop(), "are due");
    rejects(&|proof| cases(proof).retain(|line| line["refine"].is_null()), "are due");
    rejects(&|proof| proof["growth"]["first"] = 200.into(), "out of range");
    let longest = |proof: &mut Value| {
        let lines = cases(proof).iter_mut().filter_map(|line| line.get_mut("steps"));
        let steps = lines.max_by_key(|steps| steps.to_string().len()).unwrap();
        *steps = steps.as_str().unwrap().rsplit_once(" | ").unwrap().0.into();
    };
    rejects(&longest, "still open");

    let slower = SIX_BLOCKS.replace("RLWLWR", "RLWLWRW");
    assert!(verify(&script(&slower, ""), &|_| {}).unwrap_err().contains("another script"));
    let passed_off = |proof: &mut Value| proof["script"] = slower.replace("--fault", "").into();
    assert!(verify(&script(&slower, ""), &passed_off).unwrap_err().contains("in step"));
}

#[test]
fn a_budget_that_ends_during_the_proof_stops_it() {
    struct Spender(Budget);
    impl Monitor for Spender {
        fn planned(&self, _units: u64) {
            self.0.spend();
        }
    }
    let mut question = Question::default();
    question.claim = Some("82*D".parse().unwrap());
    question.limits.budget = Budget::cancellable();
    let stopped = prove(&script(SIX_BLOCKS, ""), &question, &Spender(question.limits.budget));
    assert!(matches!(stopped, Err(Error::Interrupted)));
}
