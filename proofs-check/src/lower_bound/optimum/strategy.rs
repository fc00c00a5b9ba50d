//! A strategy: a move for each history.

use super::game::{Game, Histories, History, Step, Trail};
use itertools::Itertools;
use linemeet_core::{Agent, Algorithm, Offset, Stop};

/// An algorithm that wins a [`Game`]. After T rounds, or on a label above N, it waits for ever.
#[derive(Clone, Debug)]
pub struct Strategy {
    pub(super) game: Game,
    pub(super) histories: Histories,
    /// By history. After one that never came up, the agent stays.
    pub(super) steps: Vec<Step>,
}

impl Strategy {
    pub(super) fn first(&self, label: u32) -> Option<History> {
        label.checked_sub(1).filter(|_| label <= self.game.labels)
    }

    pub(super) fn step(&self, history: Option<History>) -> Step {
        history.map_or(0, |history| self.steps[history as usize])
    }

    /// The history after the strategy's step has shown `label`, or 0 for nothing new.
    pub(super) fn next(&self, history: Option<History>, label: u32) -> Option<History> {
        self.histories.next.get(&(history?, self.step(history), label)).copied()
    }

    /// The same algorithm as a Lua script, which every command accepts.
    pub fn to_lua(&self) -> String {
        let Game { distance, rounds, labels, sees } = self.game;
        let body = self.branch(0, |label| self.lua_from(self.first(label), Trail::default(), 0));
        format!(
            "-- Meets within {rounds} rounds at distance {distance}, with a simultaneous start on an oriented line,\n\
             -- if the labels that it reads are from 1..{labels}. Otherwise it may wait for ever.\n\
             -- linemeet lower-bound optimum --distance {distance} --rounds {rounds} --labels {labels} --sees {sees}\n\
             repeats_from = 1\n\n\
             function phase(i, agent)\n  if i > 0 then return agent:wait(1) end\n{}end\n",
            indented(&body)
        )
    }

    fn lua_from(&self, history: Option<History>, trail: Trail, done: u32) -> String {
        if history.is_none() || done == self.game.rounds {
            return String::new();
        }
        let (trail, is_new) = self.game.after(trail, self.step(history));
        let rest = |label| self.lua_from(self.next(history, label), trail, done + 1);
        match (self.step(history), if is_new { self.branch(trail.at, rest) } else { rest(0) }) {
            (0, rest) if rest.is_empty() => rest,
            (0, rest) => format!("agent:wait(1)\n{rest}"),
            (step, rest) => format!("agent:walk({step})\n{rest}"),
        }
    }

    /// An `if` on the label at `offset`, with one branch for all labels that lead to the same code.
    fn branch(&self, offset: Offset, code: impl Fn(u32) -> String) -> String {
        let groups = (1..=self.game.labels).map(|label| (code(label), label)).into_group_map();
        let branches = groups
            .into_iter()
            .filter(|(code, _)| !code.is_empty())
            .sorted_by_key(|(_, labels)| labels[0])
            .map(|(code, labels)| {
                let test = labels.iter().map(|label| format!("v == {label}")).join(" or ");
                format!("if {test} then\n{}", indented(&code))
            })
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

impl Algorithm for Strategy {
    fn name(&self) -> &str {
        "strategy"
    }

    fn repeats_from(&self) -> Option<u64> {
        Some(1)
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        if index > 0 {
            return agent.wait(1);
        }
        let read = |agent: &mut Agent<'_>| -> Result<u32, Stop> {
            let label = agent.label(agent.offset())?.value().to_u64();
            Ok(label.and_then(|label| label.try_into().ok()).unwrap_or(u32::MAX))
        };
        let (mut history, mut trail) = (self.first(read(agent)?), Trail::default());
        for round in 1..=self.game.rounds {
            let step = self.step(history);
            let is_new;
            (trail, is_new) = self.game.after(trail, step);
            if step == 0 {
                agent.wait(1)?
            } else {
                agent.walk(step.into())?
            }
            if round < self.game.rounds {
                history = self.next(history, if is_new { read(agent)? } else { 0 });
            }
        }
        Ok(())
    }
}
