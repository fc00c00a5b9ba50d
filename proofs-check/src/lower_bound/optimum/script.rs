//! A strategy as a Lua script.
//!
//! The tree of histories becomes a tree of `if`s: a step is a statement, and an observation is a branch. For example:
//!
//! ```lua
//! local v = agent:label(0)
//! if v == 1 then
//!   agent:walk(1)
//!   agent:walk(-1)
//! elseif v == 2 then
//!   agent:wait(1)
//!   agent:walk(1)
//! end
//! ```
//!
//! To keep the script short, branches with equal code are merged, and code that only waits is left out.

use super::game::{Game, Sees};
use super::history::{History, Observation, STAY, Trail, UNREAD};
use super::strategy::Strategy;
use itertools::Itertools;
use linemeet_core::{Offset, Round};

impl Strategy {
    /// The same algorithm as a Lua script, which every command accepts.
    pub fn to_lua(&self) -> String {
        let Game { distance, rounds, labels, sees, .. } = self.game;
        let (setting, flags) = (Game::setting_of(self.game.rules), self.game.flags());
        let body = indented(&self.body());
        format!(
            "-- Meets within {rounds} rounds at distance {distance}, {setting},\n\
             -- if the labels that it reads are from 1..{labels}. Otherwise it may wait for ever.\n\
             -- linemeet lower-bound optimum --distance {distance} --rounds {rounds} --labels {labels} --sees {sees}{flags}\n\
             repeats_from = 1\n\n\
             function phase(i, agent)\n  if i > 0 then return agent:wait(1) end\n{body}end\n"
        )
    }

    /// The code of phase 0.
    fn body(&self) -> String {
        self.branch_on_label(0, |label| self.code_after(self.start(label), Trail::default(), 0))
    }

    /// The code for all that follows a history, which has left `trail` in `rounds_done` rounds.
    fn code_after(&self, history: Option<History>, trail: Trail, rounds_done: Round) -> String {
        if history.is_none() || rounds_done == self.game.longest_walk() {
            return String::new();
        }
        let step = self.step(history);
        let arrival = self.game.arrive(trail, step);
        let after_seeing =
            |seen| self.code_after(self.next(history, seen), arrival.trail, rounds_done + 1);
        let rest = if arrival.observes {
            self.branch_on_node(arrival.trail.at, after_seeing)
        } else {
            after_seeing(Observation::NOTHING)
        };
        match step {
            // The later phases wait anyway.
            STAY if rest.is_empty() => rest,
            STAY => format!("agent:wait(1)\n{rest}"),
            _ => format!("agent:walk({step})\n{rest}"),
        }
    }

    /// Branches on the port of the node at `offset`, if that matters, and within each branch on its label.
    fn branch_on_node(&self, offset: Offset, code: impl Fn(Observation) -> String) -> String {
        let with_port = |is_flipped| match self.game.sees {
            Sees::Own => code(Observation { label: UNREAD, is_flipped }),
            Sees::Visited => {
                self.branch_on_label(offset, |label| code(Observation { label, is_flipped }))
            }
        };
        let unflipped = with_port(false);
        if self.game.rules.oriented {
            return unflipped;
        }
        let flipped = with_port(true);
        if flipped == unflipped {
            return unflipped;
        }
        let (unflipped, flipped) = (indented(&unflipped), indented(&flipped));
        format!("if agent:port({offset}) == 0 then\n{unflipped}else\n{flipped}end\n")
    }

    /// Branches on the label at `offset`, with one branch for all labels that lead to the same code.
    fn branch_on_label(&self, offset: Offset, code: impl Fn(u32) -> String) -> String {
        let labels_by_code =
            (1..=self.game.labels).map(|label| (code(label), label)).into_group_map();
        let branches = labels_by_code
            .into_iter()
            .filter(|(code, _)| !code.is_empty())
            .sorted_by_key(|(_, labels)| labels[0])
            .map(|(code, labels)| {
                let test = labels.iter().map(|label| format!("v == {label}")).join(" or ");
                format!("if {test} then\n{}", indented(&code))
            })
            // Each branch begins with `if`, so this makes `elseif`.
            .join("else");
        if branches.is_empty() {
            return branches;
        }
        format!("local v = agent:label({offset})\n{branches}end\n")
    }
}

fn indented(code: &str) -> String {
    code.lines().flat_map(|line| ["  ", line, "\n"]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_start_label_gets_a_branch() {
        let expected = [
            "local v = agent:label(0)",
            "if v == 1 then",
            "  agent:walk(1)",
            "  agent:walk(-1)",
            "elseif v == 2 then",
            "  agent:wait(1)",
            "  agent:walk(1)",
            "end",
        ];
        assert_eq!(Strategy::example().body().lines().collect_vec(), expected);
    }
}
