//! From random numbers to a program that keeps the rules of the model.

use super::program::{Node, Program, Statement, Value};
use linemeet_core::{Knows, Rules, Topology};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

/// Phase 0 visits the nodes this far from the start, so that all phases may read them.
const SEEN: i64 = 3;

/// What a program may ask about. Each leads exact search down another path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Diet {
    Colours,
    OwnLabel,
    Position,
    /// Any label and port.
    Labels,
    Everything,
}

/// Where in a program a value stands.
#[derive(Clone, Copy)]
struct Place {
    /// In a phase that must be the same each time.
    repeats: bool,
    /// In the body of a loop, which cannot look around.
    in_loop: bool,
    depth: u32,
}

pub(super) struct Generator<'a> {
    pub(super) random: &'a mut Pcg64Mcg,
    pub(super) diet: Diet,
    pub(super) topology: Topology,
    /// Whether the agents look far enough for their colours at stride D to differ.
    pub(super) sees_far: bool,
    pub(super) knows: Knows,
    /// The sweeps that the colours so far need.
    pub(super) sweeps: Vec<Statement>,
}

fn product(a: Value, b: Value) -> Value {
    Value::Product(a.into(), b.into())
}

impl Generator<'_> {
    pub(super) fn program(&mut self) -> Program {
        let declares_repeat = self.random.random_ratio(2, 3);
        let may_lie = declares_repeat && self.random.random_ratio(1, 6);
        let place = Place { repeats: false, in_loop: false, depth: 0 };
        let mut phases: Vec<_> = (0..self.number(1, 3)).map(|_| self.block(place)).collect();
        let mut last = self.block(Place { repeats: declares_repeat, ..place });
        if may_lie {
            let (value, least) = match self.number(0, 1) {
                0 => (Value::PhaseIs(self.number(4, 30)), 0),
                _ => (Value::Away, self.number(4, 40)),
            };
            last.push(Statement::IfAbove(value, least, self.block(place), Vec::new()));
        }
        // Most random programs never meet. With periods that differ, most do.
        let reach = Value::Number(self.number(2, 5));
        let telling = self.telling(declares_repeat);
        last.push(Statement::Sweep(reach));
        last.push(Statement::Wait(product(telling, Value::Number(self.number(0, 24)))));
        phases.push(last);
        let looks = matches!(self.diet, Diet::Labels | Diet::Everything) || self.random.random();
        let first = looks.then_some(Statement::Sweep(Value::Number(SEEN)));
        phases[0].splice(0..0, first.into_iter().chain(self.sweeps.drain(..)));
        Program {
            knows: self.knows,
            phases,
            declares_repeat,
            may_lie,
            minds_ends: self.topology == Topology::Path,
            param: self.number(0, 3),
            bounds: Vec::new(),
            claimed_under: Rules::default(),
        }
    }

    fn number(&mut self, least: i64, largest: i64) -> i64 {
        self.random.random_range(least..=largest)
    }

    /// A value in which the two agents are likely to differ.
    fn telling(&mut self, repeats: bool) -> Value {
        let bit = |index| Value::PositionBit(Box::new(index));
        match self.diet {
            Diet::Colours if self.knows == Knows::Distance => self.colour(Value::Distance),
            Diet::Colours => self.colour(Value::Number(1)),
            Diet::Position if repeats => {
                let twos = product(bit(Value::Number(1)), Value::Number(2));
                Value::Sum(bit(Value::Number(0)).into(), twos.into())
            }
            Diet::Position => bit(Value::Modulo(Value::Phase.into(), 3)),
            _ => Value::SmallLabel(Node::At(0)),
        }
    }

    fn colour(&mut self, stride: Value) -> Value {
        let radius = match self.number(0, 3) {
            0 | 1 => None,
            2 if self.sees_far => Some(self.number(59, 64)),
            _ => Some(self.number(1, 3)),
        };
        let is_quick = !self.sees_far && self.random.random();
        let strides = match radius {
            _ if is_quick => Value::Sum(Value::Level.into(), Value::Number(4).into()),
            Some(radius) => Value::Number(radius),
            None => product(Value::Kappa, Value::Level),
        };
        let sweep = Statement::Sweep(product(stride.clone(), strides));
        if !self.sweeps.contains(&sweep) {
            self.sweeps.push(sweep);
        }
        if is_quick {
            Value::QuickColour(stride.into())
        } else {
            Value::Colour(stride.into(), radius)
        }
    }

    fn block(&mut self, place: Place) -> Vec<Statement> {
        let inner = Place { depth: place.depth + 1, ..place };
        let mut block = Vec::new();
        for _ in 0..self.number(1, 3) {
            let sign = if self.random.random() { 1 } else { -1 };
            let value = self.value(place);
            let kinds = if place.depth >= 2 { 9 } else { 19 };
            match self.number(0, kinds) {
                0..=3 => block.push(Statement::Wait(value)),
                4..=6 => block.push(Statement::Sweep(value)),
                7 => block.push(Statement::Walk(sign, value)),
                8 | 9 => {
                    let steps = Value::Number(self.number(1, 3));
                    let back = Statement::Walk(-sign, steps.clone());
                    block.extend([Statement::Walk(sign, steps), Statement::Wait(value), back]);
                }
                10..=13 => {
                    let least = self.number(0, 1);
                    block.push(Statement::IfAbove(
                        value,
                        least,
                        self.block(inner),
                        self.block(inner),
                    ));
                }
                14 => block.push(Statement::For(self.number(2, 5), self.block(inner))),
                15 | 16 if !place.in_loop => {
                    let body = self.block(Place { in_loop: true, ..inner });
                    block.push(Statement::Loop(Some(self.number(0, 6)), body));
                }
                17 | 18 if !place.repeats && !place.in_loop => {
                    let small = Value::Modulo(value.into(), 4);
                    block.push(Statement::Remember(self.random.random_range(0..2), small));
                }
                19 if !place.in_loop && self.random.random() => {
                    let sweep = Statement::Sweep(Value::Number(self.number(1, 4)));
                    let forever = Statement::Loop(None, vec![sweep, Statement::Wait(Value::Param)]);
                    let end = if self.random.random() { forever } else { Statement::WaitForEver };
                    block.push(Statement::IfAbove(value, 0, vec![end], Vec::new()));
                }
                _ => block.push(Statement::Print(value)),
            }
        }
        block
    }

    fn value(&mut self, place: Place) -> Value {
        match self.number(0, 11) {
            0 | 1 => Value::Number(self.number(0, 4)),
            2 => Value::Sum(self.value(place).into(), Value::Number(self.number(1, 2)).into()),
            3 => Value::Memory(self.random.random_range(0..2)),
            4 => {
                let mut plain = vec![Value::Param];
                plain.extend((self.knows == Knows::Distance).then_some(Value::Distance));
                if !place.repeats {
                    plain.extend([Value::Modulo(Value::Phase.into(), 3), Value::Doubling]);
                    plain.extend((!place.in_loop).then(|| Value::Modulo(Value::Away.into(), 3)));
                }
                plain.choose(self.random).cloned().unwrap_or(Value::Param)
            }
            _ => self.question(place),
        }
    }

    fn question(&mut self, place: Place) -> Value {
        let diet = match self.diet {
            Diet::Everything if self.knows == Knows::Position && self.random.random() => {
                Diet::Position
            }
            Diet::Everything if self.random.random_ratio(1, 3) => Diet::Colours,
            diet => diet,
        };
        match diet {
            Diet::Position => Value::PositionBit(Value::Number(self.number(0, 4)).into()),
            Diet::Colours => match self.number(0, 3) {
                0 => Value::Level,
                1 if self.knows == Knows::Distance => self.colour(Value::Distance),
                stride => {
                    self.colour(Value::Number(if self.sees_far { 1 } else { 1 + stride % 2 }))
                }
            },
            _ if place.in_loop => Value::Param,
            _ => {
                let node = self.node(place);
                let kinds = if diet == Diet::Everything && !place.repeats { 11 } else { 9 };
                match self.number(0, kinds) {
                    0 | 1 => Value::Port(node),
                    2 => Value::SmallLabel(node),
                    3 | 4 => Value::Bit(node, self.random.random_range(0..3)),
                    5 if self.random.random() => Value::BitLength(node),
                    5 => Value::LogStar(node),
                    6 | 7 => Value::IsLess(node, self.node(place)),
                    8 | 9 => Value::LabelIs(node, self.random.random_range(1..6)),
                    10 => Value::PathEnd(if self.random.random() { 1 } else { -1 }),
                    _ => Value::Cycle,
                }
            }
        }
    }

    fn node(&mut self, place: Place) -> Node {
        match self.diet {
            Diet::OwnLabel => Node::At(0),
            Diet::Everything if !place.repeats && self.random.random_ratio(1, 6) => Node::Here,
            _ => Node::At(self.number(-SEEN, SEEN)),
        }
    }
}
