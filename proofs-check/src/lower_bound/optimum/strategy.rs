//! A strategy: a move for each history.

use super::game::{Game, Histories, History, Sees, Sight, Step, Trail};
use itertools::Itertools;
use linemeet_core::{Agent, Algorithm, Offset, Port, Round, Stop};

/// An algorithm that wins a [`Game`]. After the last round, or on a label above N, it waits for ever.
#[derive(Clone, Debug)]
pub struct Strategy {
    pub(super) game: Game,
    pub(super) histories: Histories,
    /// By history. After one that never came up, the agent stays.
    pub(super) steps: Vec<Step>,
}

impl Strategy {
    /// The labels from 1 on take these first steps, and then stay.
    pub(super) fn opening_with(game: Game, steps: Vec<Step>) -> Self {
        Self { game, histories: Histories::default(), steps }
    }

    pub(super) fn first(&self, label: u32) -> Option<History> {
        label.checked_sub(1).filter(|_| label <= self.game.labels)
    }

    pub(super) fn step(&self, history: Option<History>) -> Step {
        history.map_or(0, |history| self.steps[history as usize])
    }

    /// The history after the strategy's step has shown this.
    pub(super) fn next(&self, history: Option<History>, sight: Sight) -> Option<History> {
        self.histories.next.get(&(history?, self.step(history), sight)).copied()
    }

    /// All that a new node can show.
    pub(super) fn sights(&self) -> impl Iterator<Item = Sight> + use<> {
        let labels = if self.game.sees == Sees::Own { 0..=0 } else { 1..=self.game.labels };
        let flips = [false, true].into_iter().take(if self.game.rules.oriented { 1 } else { 2 });
        labels.cartesian_product(flips).map(|(label, is_flipped)| Sight { label, is_flipped })
    }

    /// The same algorithm as a Lua script, which every command accepts.
    pub fn to_lua(&self) -> String {
        let Game { distance, rounds, labels, sees, .. } = self.game;
        let body = self.on_label(0, |label| self.lua_from(self.first(label), Trail::default(), 0));
        format!(
            "-- Meets within {rounds} rounds at distance {distance}, {},\n\
             -- if the labels that it reads are from 1..{labels}. Otherwise it may wait for ever.\n\
             -- linemeet lower-bound optimum --distance {distance} --rounds {rounds} --labels {labels} --sees {sees}{}\n\
             repeats_from = 1\n\n\
             function phase(i, agent)\n  if i > 0 then return agent:wait(1) end\n{}end\n",
            self.game.setting(),
            self.game.flags(),
            indented(&body)
        )
    }

    fn lua_from(&self, history: Option<History>, trail: Trail, done: Round) -> String {
        if history.is_none() || done == self.game.longest_walk() {
            return String::new();
        }
        let (trail, is_new) = self.game.after(trail, self.step(history));
        let rest = |sight| self.lua_from(self.next(history, sight), trail, done + 1);
        let rest = if is_new { self.on_sight(trail.at, rest) } else { rest(Sight::default()) };
        match self.step(history) {
            0 if rest.is_empty() => rest,
            0 => format!("agent:wait(1)\n{rest}"),
            step => format!("agent:walk({step})\n{rest}"),
        }
    }

    /// An `if` on the port at `offset`, where it matters, around those on the label.
    fn on_sight(&self, offset: Offset, code: impl Fn(Sight) -> String) -> String {
        let with_port = |is_flipped| match self.game.sees {
            Sees::Own => code(Sight { label: 0, is_flipped }),
            Sees::Visited => self.on_label(offset, |label| code(Sight { label, is_flipped })),
        };
        let zero = with_port(false);
        let one = (!self.game.rules.oriented).then(|| with_port(true)).filter(|one| *one != zero);
        let Some(one) = one else { return zero };
        format!(
            "if agent:port({offset}) == 0 then\n{}else\n{}end\n",
            indented(&zero),
            indented(&one)
        )
    }

    /// An `if` on the label at `offset`, with one branch for all labels that lead to the same code.
    fn on_label(&self, offset: Offset, code: impl Fn(u32) -> String) -> String {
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
        let label = |agent: &mut Agent<'_>| -> Result<u32, Stop> {
            let label = agent.label(agent.offset())?.value().to_u64();
            Ok(label.and_then(|label| label.try_into().ok()).unwrap_or(u32::MAX))
        };
        let look = |agent: &mut Agent<'_>| -> Result<Sight, Stop> {
            Ok(Sight {
                label: if self.game.sees == Sees::Own { 0 } else { label(agent)? },
                is_flipped: !self.game.rules.oriented
                    && agent.port(agent.offset())? == Some(Port::One),
            })
        };
        let mut history = self.first(label(agent)?);
        let mut trail = Trail::default();
        for rounds_left in (0..self.game.longest_walk()).rev() {
            let step = self.step(history);
            let is_new;
            (trail, is_new) = self.game.after(trail, step);
            if step == 0 {
                agent.wait(1)?
            } else {
                agent.walk(step.into())?
            }
            if rounds_left > 0 {
                history = self.next(history, if is_new { look(agent)? } else { Sight::default() });
            }
        }
        Ok(())
    }
}
