//! A small language that reaches the whole interface of an agent, and its text in Lua.

use linemeet_core::{Knows, Round, Rules};
use std::fmt::{self, Display, Formatter};

/// An algorithm. As text it is a Lua script.
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) knows: Knows,
    /// The last is also every later phase.
    pub(super) phases: Vec<Vec<Statement>>,
    /// Whether the last is declared to repeat.
    pub(super) declares_repeat: bool,
    /// Whether that may be false.
    pub(super) may_lie: bool,
    /// Whether it keeps to the nodes of a path.
    pub(super) minds_ends: bool,
    /// The value of `params.k`. Its default in the script is another.
    pub(super) param: i64,
    /// The claim for each level from 1. The last is also that for all higher ones.
    pub(super) bounds: Vec<Option<Round>>,
    pub(super) claimed_under: Rules,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Statement {
    /// Forward for 1, and backward for -1.
    Walk(i64, Value),
    Wait(Value),
    Sweep(Value),
    WaitForEver,
    IfAbove(Value, i64, Vec<Statement>, Vec<Statement>),
    For(i64, Vec<Statement>),
    /// `agent:loop`. With no count it is for ever.
    Loop(Option<i64>, Vec<Statement>),
    Remember(usize, Value),
    Print(Value),
}

/// A whole number that is not negative.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Number(i64),
    Sum(Box<Value>, Box<Value>),
    Product(Box<Value>, Box<Value>),
    Modulo(Box<Value>, i64),
    Phase,
    PhaseIs(i64),
    /// 2 to the phase, up to 32.
    Doubling,
    Distance,
    Level,
    Kappa,
    Param,
    Memory(usize),
    /// The size of the offset.
    Away,
    /// At a stride, and with a radius.
    Colour(Box<Value>, Option<i64>),
    QuickColour(Box<Value>),
    /// 2 for none.
    Port(Node),
    /// The label, up to 9.
    SmallLabel(Node),
    Bit(Node, u32),
    BitLength(Node),
    LogStar(Node),
    IsLess(Node, Node),
    LabelIs(Node, u64),
    PositionBit(Box<Value>),
    /// 0, or 1 more than the end's distance from the start.
    PathEnd(i64),
    /// 0 if it is not known.
    Cycle,
}

/// A node that has been visited.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Node {
    At(i64),
    Here,
}

impl Display for Node {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(0) => write!(f, "0"),
            Self::At(offset) => write!(f, "on(agent, {offset})"),
            Self::Here => write!(f, "on(agent, agent:offset())"),
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Sum(a, b) => write!(f, "({a} + {b})"),
            Self::Product(a, b) => write!(f, "({a} * {b})"),
            Self::Modulo(a, b) => write!(f, "({a} % {b})"),
            Self::Phase => write!(f, "i"),
            Self::PhaseIs(index) => write!(f, "(i == {index} and 1 or 0)"),
            Self::Doubling => write!(f, "(1 << math.min(i, 5))"),
            Self::Distance => write!(f, "agent:distance()"),
            Self::Level => write!(f, "agent:level()"),
            Self::Kappa => write!(f, "agent:kappa()"),
            Self::Param => write!(f, "params.k"),
            Self::Memory(slot) => write!(f, "(agent.memory.m{slot} or 0)"),
            Self::Away => write!(f, "math.abs(agent:offset())"),
            Self::Colour(stride, None) => write!(f, "agent:colour({stride})"),
            Self::Colour(stride, Some(radius)) => write!(f, "agent:colour({stride}, {radius})"),
            Self::QuickColour(stride) => write!(f, "agent:quick_colour({stride})"),
            Self::Port(node) => write!(f, "(agent:port({node}) or 2)"),
            Self::SmallLabel(node) => {
                write!(f, "(agent:label({node}) < 9 and agent:label({node}) or 9)")
            }
            Self::Bit(node, index) => write!(f, "agent:label({node}):bit({index})"),
            Self::BitLength(node) => write!(f, "math.min(agent:label({node}):bit_length(), 6)"),
            Self::LogStar(node) => write!(f, "agent:label({node}):log_star()"),
            Self::IsLess(a, b) => write!(f, "(agent:label({a}) < agent:label({b}) and 1 or 0)"),
            Self::LabelIs(node, label) => write!(f, "(agent:label({node}) == {label} and 1 or 0)"),
            Self::PositionBit(index) => write!(f, "agent:position_bit({index})"),
            Self::PathEnd(side) => {
                write!(f, "({side} * (agent:path_end({side}) or {}) + 1)", -side)
            }
            Self::Cycle => write!(f, "(agent:cycle() or 0)"),
        }
    }
}

fn write_block(f: &mut Formatter<'_>, block: &[Statement], depth: usize) -> fmt::Result {
    let indent = "  ".repeat(depth);
    for statement in block {
        write!(f, "{indent}")?;
        let (inner, end): (&[Statement], _) = match statement {
            Statement::Walk(sign, steps) => (&[], format!("agent:walk({sign} * {steps})")),
            Statement::Wait(rounds) => (&[], format!("agent:wait({rounds})")),
            Statement::Sweep(radius) => (&[], format!("agent:sweep({radius})")),
            Statement::WaitForEver => (&[], "agent:wait(math.huge)".into()),
            Statement::Remember(slot, value) => (&[], format!("agent.memory.m{slot} = {value}")),
            Statement::Print(value) => (&[], format!("print({value})")),
            Statement::IfAbove(value, least, then, otherwise) => {
                writeln!(f, "if {value} > {least} then")?;
                write_block(f, then, depth + 1)?;
                writeln!(f, "{indent}else")?;
                (otherwise, format!("{indent}end"))
            }
            Statement::For(times, body) => {
                writeln!(f, "for _ = 1, {times} do")?;
                (body, format!("{indent}end"))
            }
            Statement::Loop(times, body) => {
                let times = times.map_or("math.huge".into(), |times| times.to_string());
                writeln!(f, "agent:loop({times}, function()")?;
                (body, format!("{indent}end)"))
            }
        };
        write_block(f, inner, depth + 1)?;
        writeln!(f, "{end}")?;
    }
    Ok(())
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "knows = \"{}\"", format!("{:?}", self.knows).to_lowercase())?;
        writeln!(f, "params = {{ k = 7 }}")?;
        let last = self.phases.len() - 1;
        if self.declares_repeat {
            writeln!(f, "repeats_from = {last}")?;
        }
        let claimed = self.claimed_under.changed().map(|rule| match rule.value_name {
            Some(_) => format!("{} = \"{}\"", rule.name, rule.show(&self.claimed_under)),
            None => format!("{} = true", rule.name),
        });
        writeln!(f, "claimed_under = {{ {} }}", Vec::from_iter(claimed).join(", "))?;
        let on_path = "math.max(agent:path_end(-1) or -99999, math.min(agent:path_end(1) or o, o))";
        writeln!(
            f,
            "local function on(agent, o) return {} end",
            if self.minds_ends { on_path } else { "o" }
        )?;
        writeln!(f, "function phase(i, agent)")?;
        for (index, block) in self.phases.iter().enumerate() {
            let sign = if index == last { ">=" } else { "==" };
            writeln!(f, "  if i {sign} {index} then")?;
            write_block(f, block, 2)?;
            writeln!(f, "  end")?;
        }
        writeln!(f, "end\nfunction bound(d, level)")?;
        for (level, bound) in self.bounds.iter().enumerate().rev() {
            let bound = bound.map_or("nil".into(), |bound| bound.to_string());
            writeln!(f, "  if level > {level} then return {bound} end")?;
        }
        writeln!(f, "end")
    }
}
