//! The edges of a proof: what the real algorithm does, what a theorem states, and runs that are stopped.

mod claims;
mod guard;
mod statement;
mod tune;

use linemeet_core::Algorithm;
use linemeet_core::lua::Script;
use linemeet_prove::{Answer, Finding, ProofQuestion, Theorem, prove};
use linemeet_search::Result;

/// It meets within (4 level + 31) D: `known-distance-fast` with a whole sweep of 4 D rounds in the place
/// of its first 2 D. So [`ROOMY`] holds. The comments are places for changes.
const KNOWN: &str = r#"knows = "distance"
--top
function phase(i, agent)
  local d, level = agent:distance(), agent:level()
  --phase
  if i == 0 then agent:sweep(d) return agent:sweep(d * (level + 4)) end
  for block = 1, 2 do
    if block <= agent:quick_colour(d) then agent:sweep(d) else agent:wait(4 * d) end
  end
end"#;
const ROOMY: &str = "4*D*level + 400*D";

/// Six blocks a phase, chosen by one bit. Exact search approaches 82 D.
const GROWING: &str = r#"knows = "position"
--top
local rows = { "RLWLWR", "WLWLRW" }
function phase(i, agent)
  local row, r = rows[1 + agent:position_bit(i)], 2 << i
  --phase
  for k = 1, #row do
    local block = row:sub(k, k)
    if block == "W" then agent:wait(2 * r)
    elseif block == "R" then agent:walk(r) agent:walk(-r)
    else agent:walk(-r) agent:walk(r) end
  end
end"#;

/// One of the texts above, with statements at its top level and at the start of each phase.
fn script(text: &str, top: &str, phase: &str) -> Script {
    Script::new("test.lua", &text.replace("--top", top).replace("--phase", phase)).unwrap()
}

/// An empty claim is none.
fn question(claim: &str) -> ProofQuestion {
    let mut question = ProofQuestion::default();
    question.claim = (!claim.is_empty()).then(|| claim.parse().unwrap());
    question.limits.moves = 200_000;
    question
}

fn ask(algorithm: &dyn Algorithm, claim: &str) -> Result<Answer> {
    prove(algorithm, &question(claim), &())
}

#[track_caller]
fn proved(algorithm: &dyn Algorithm, claim: &str) -> Box<Theorem> {
    match ask(algorithm, claim).unwrap().finding {
        Finding::Proved(theorem) => theorem,
        other => panic!("{other:?}"),
    }
}

/// The causes of an answer that must be unknown, a line each.
#[track_caller]
fn causes(answer: Result<Answer>) -> String {
    match answer.unwrap().finding {
        Finding::Unknown(open) => open.iter().map(|open| format!("{open}\n")).collect(),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn assert_has(text: impl ToString, words: &str) {
    let text = text.to_string();
    assert!(text.contains(words), "`{words}` is not in: {text}");
}
