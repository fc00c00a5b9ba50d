//! One line of a trace.

use crate::{Answer, Move, Position, Query, Round};
use serde::Deserialize;
use std::fmt;

/// Whose event it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Who {
    /// The agent that wakes at time 0.
    Early,
    /// The one that wakes after the delay.
    Late,
    /// Both: they meet.
    Both,
}

impl fmt::Display for Who {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Early => "early",
            Self::Late => "late",
            Self::Both => "both",
        })
    }
}

/// Something that happened. With serde it is one flat object, whose `kind` says which keys it has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// When it begins, in rounds since the early agent woke.
    pub time: Round,
    /// When it ends, or the execution does.
    pub until: Round,
    /// Whose it is.
    pub agent: Who,
    /// The phase in which it begins.
    pub phase: Option<u64>,
    /// The node on which it begins.
    pub position: Position,
    /// The line of the script.
    pub line: Option<usize>,
    /// What it is.
    pub what: What,
}

/// The kinds of [`Event`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum What {
    /// The agent wakes.
    Wake,
    /// The algorithm asks, and hears.
    Ask(Query, Answer),
    /// It moves.
    Move(Move),
    /// It asks for these moves to be made so many times.
    Loop(i64, Vec<Move>),
    /// A script prints.
    Print(String),
    /// A phase of a script has changed `agent.memory` to this.
    Memory(String),
    /// The agent's last events happen again.
    Repeat {
        /// How many of them.
        events: usize,
        /// How many more times.
        times: u64,
    },
    /// So many more phases make the moves of the last. They are not run again, so what they print is not known.
    RepeatPhase(u64),
    /// So many events are left out.
    Omitted(u64),
    /// The agents meet.
    Meet,
    /// The algorithm fails, with this message.
    Error(String),
}

pub(super) fn name_and_size(one: Move) -> (&'static str, i64) {
    match one {
        Move::Walk(steps) => ("walk", steps),
        Move::Wait(rounds) => ("wait", rounds),
        Move::Sweep(radius) => ("sweep", radius),
    }
}

/// A script's numbers from 2^63 - 2 on all reach the agent as that one.
fn size(number: i64) -> String {
    match number.unsigned_abs() {
        0..0x7fff_ffff_ffff_fffe => number.to_string(),
        0x7fff_ffff_ffff_fffe => {
            format!("{}2^63 or so, or more", if number < 0 { "-" } else { "" })
        }
        _ => format!("{}for ever", if number < 0 { "back " } else { "" }),
    }
}

fn call(one: Move) -> String {
    let (name, number) = name_and_size(one);
    format!("{name}({})", size(number))
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl fmt::Display for What {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOVES_SHOWN: usize = 12;
        match self {
            Self::Wake => write!(f, "wakes"),
            Self::Ask(question, answer) => write!(f, "{question} = {answer}"),
            Self::Move(one) => write!(f, "{}", call(*one)),
            Self::Loop(times, moves) => {
                let shown = Vec::from_iter(moves.iter().take(MOVES_SHOWN).copied().map(call));
                write!(f, "loop({}): {}", size(*times), shown.join(" "))?;
                match moves.len() - shown.len() {
                    0 => Ok(()),
                    more => write!(f, " and {}", count(more as u64, "more move")),
                }
            }
            Self::Print(text) => write!(f, "print: {text}"),
            Self::Memory(text) => write!(f, "memory = {text}"),
            Self::Repeat { events: 1, times } => {
                write!(f, "... its last event, {}", count(*times, "more time"))
            }
            Self::Repeat { events, times } => {
                write!(f, "... its last {events} events, {}", count(*times, "more time"))
            }
            Self::RepeatPhase(times) => {
                write!(f, "... {} with the same moves", count(*times, "more phase"))
            }
            Self::Omitted(events) => write!(f, "... {} left out", count(*events, "event")),
            Self::Meet => write!(f, "meet"),
            Self::Error(message) => write!(f, "fails: {message}"),
        }
    }
}
