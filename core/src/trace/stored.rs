//! The serde form of an [`Event`]: one flat object, whose `kind` says which further keys it has.

use super::event::{Event, What, Who, name_and_size};
use crate::{Answer, Direction, Move, Position, Query, Round};
use serde::de::{self, Deserializer};
use serde::ser::{SerializeMap, Serializer};
use serde::{Deserialize, Serialize};

impl What {
    fn kind(&self) -> &'static str {
        match self {
            Self::Wake => "wake",
            Self::Ask(..) => "ask",
            Self::Move(one) => name_and_size(*one).0,
            Self::Loop(..) => "loop",
            Self::Print(_) => "print",
            Self::Memory(_) => "memory",
            Self::Repeat { .. } => "repeat",
            Self::RepeatPhase(_) => "repeat-phase",
            Self::Omitted(_) => "omitted",
            Self::Meet => "meet",
            Self::Error(_) => "error",
        }
    }
}

impl Serialize for Event {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("time", &self.time)?;
        map.serialize_entry("until", &self.until)?;
        map.serialize_entry("agent", &self.agent.to_string())?;
        map.serialize_entry("phase", &self.phase)?;
        map.serialize_entry("position", &self.position)?;
        map.serialize_entry("line", &self.line)?;
        map.serialize_entry("kind", self.what.kind())?;
        match &self.what {
            What::Ask(question, answer) => {
                map.serialize_entry("question", &question.to_string())?;
                match answer {
                    Answer::Nil => map.serialize_entry("answer", &())?,
                    Answer::Integer(number) => map.serialize_entry("answer", number)?,
                    Answer::Label(label) => map.serialize_entry("answer", label)?,
                }
            }
            What::Move(one) => map.serialize_entry("size", &name_and_size(*one).1)?,
            What::Loop(times, moves) => {
                map.serialize_entry("times", times)?;
                let moves = Vec::from_iter(moves.iter().copied().map(name_and_size));
                map.serialize_entry("moves", &moves)?;
            }
            What::Repeat { events, times } => {
                map.serialize_entry("events", events)?;
                map.serialize_entry("times", times)?;
            }
            What::RepeatPhase(times) => map.serialize_entry("times", times)?,
            What::Omitted(events) => map.serialize_entry("events", events)?,
            What::Print(_) | What::Memory(_) | What::Error(_) | What::Wake | What::Meet => {}
        }
        match &self.what {
            What::Print(text) | What::Memory(text) | What::Error(text) => {
                map.serialize_entry("text", text)?;
            }
            what => map.serialize_entry("text", &what.to_string())?,
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Event {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        let Stored { time, until, agent, phase, position, line, .. } = stored;
        let cause =
            format!("an event of kind `{}` is unknown, or lacks one of its keys", stored.kind);
        let what = stored.what().ok_or_else(|| de::Error::custom(cause))?;
        Ok(Self { time, until, agent, phase, position, line, what })
    }
}

/// The keys of all kinds of event.
#[derive(Deserialize)]
struct Stored {
    time: Round,
    until: Round,
    agent: Who,
    phase: Option<u64>,
    position: Position,
    line: Option<usize>,
    kind: String,
    text: String,
    question: Option<String>,
    /// Only the question tells whether a number here is a label.
    #[serde(default)]
    answer: serde_json::Value,
    size: Option<i64>,
    /// A loop's is never negative, since a loop that is not run is no event.
    times: Option<u64>,
    moves: Option<Vec<(String, i64)>>,
    events: Option<u64>,
}

impl Stored {
    fn what(self) -> Option<What> {
        Some(match self.kind.as_str() {
            "wake" => What::Wake,
            "ask" => {
                let question = parse_question(&self.question?)?;
                let answer = match (question, self.answer) {
                    (_, serde_json::Value::Null) => Answer::Nil,
                    (Query::Label(_), label) => Answer::Label(serde_json::from_value(label).ok()?),
                    (_, number) => Answer::Integer(number.as_i64()?),
                };
                What::Ask(question, answer)
            }
            "loop" => {
                let moves = self.moves?.into_iter().map(|(name, size)| named_move(&name, size));
                What::Loop(self.times?.try_into().ok()?, moves.collect::<Option<_>>()?)
            }
            "print" => What::Print(self.text),
            "memory" => What::Memory(self.text),
            "repeat" => What::Repeat { events: self.events?.try_into().ok()?, times: self.times? },
            "repeat-phase" => What::RepeatPhase(self.times?),
            "omitted" => What::Omitted(self.events?),
            "meet" => What::Meet,
            "error" => What::Error(self.text),
            name => What::Move(named_move(name, self.size?)?),
        })
    }
}

fn named_move(name: &str, size: i64) -> Option<Move> {
    let moves = [Move::Walk(size), Move::Wait(size), Move::Sweep(size)];
    moves.into_iter().find(|&one| name_and_size(one).0 == name)
}

/// Reads a question as it is displayed, such as `colour(2, 60)`.
fn parse_question(call: &str) -> Option<Query> {
    let (name, arguments) = call.strip_suffix(')')?.split_once('(')?;
    let arguments = Vec::from_iter(arguments.split_terminator(", "));
    Some(match (name, &arguments[..]) {
        ("level", []) => Query::Level,
        ("kappa", []) => Query::Kappa,
        ("distance", []) => Query::Distance,
        ("colour", [stride]) => Query::Colour { stride: stride.parse().ok()?, radius: None },
        ("colour", [stride, radius]) => {
            Query::Colour { stride: stride.parse().ok()?, radius: Some(radius.parse().ok()?) }
        }
        ("quick_colour", [stride]) => Query::QuickColour(stride.parse().ok()?),
        ("position_bit", [index]) => Query::PositionBit(index.parse().ok()?),
        ("offset", []) => Query::Offset,
        ("label", [offset]) => Query::Label(offset.parse().ok()?),
        ("port", [offset]) => Query::Port(offset.parse().ok()?),
        ("path_end", ["1"]) => Query::PathEnd(Direction::Forward),
        ("path_end", ["-1"]) => Query::PathEnd(Direction::Backward),
        ("cycle", []) => Query::Cycle,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_event_reads_back() {
        let questions = [
            Query::Level,
            Query::Kappa,
            Query::Distance,
            Query::Colour { stride: 2, radius: None },
            Query::Colour { stride: 2, radius: Some(60) },
            Query::QuickColour(3),
            Query::PositionBit(u64::MAX),
            Query::Offset,
            Query::Port(-4),
            Query::PathEnd(Direction::Forward),
            Query::PathEnd(Direction::Backward),
            Query::Cycle,
        ];
        let label = |text: &str| What::Ask(Query::Label(-1), Answer::Label(text.parse().unwrap()));
        let moves = [Move::Walk(-2), Move::Wait(i64::MAX), Move::Sweep(1)];
        let mut kinds = vec![
            What::Wake,
            What::Ask(Query::Cycle, Answer::Nil),
            label("7"),
            label("tower(9)+1"),
            What::Loop(5, moves.into()),
            What::Print("a b".into()),
            What::Memory("{}".into()),
            What::Repeat { events: 2, times: 9 },
            What::RepeatPhase(300),
            What::Omitted(12),
            What::Meet,
            What::Error("no rest".into()),
        ];
        kinds.extend(moves.map(What::Move));
        kinds.extend(questions.map(|question| What::Ask(question, Answer::Integer(-3))));
        for what in kinds {
            let (agent, phase, line) = (Who::Late, Some(4), None);
            let event = Event { time: 1, until: 2, agent, phase, position: -3, line, what };
            let json = serde_json::to_string(&event).unwrap();
            assert_eq!(serde_json::from_str::<Event>(&json).unwrap(), event);
            let of_unknown_kind = json.replace(r#""kind":""#, r#""kind":"other "#);
            assert!(serde_json::from_str::<Event>(&of_unknown_kind).is_err());
        }
    }
}
