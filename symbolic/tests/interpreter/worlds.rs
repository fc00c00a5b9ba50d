//! A domain with 64 worlds, in which the start's label is 1..=64, and the real Lua in each of them.

use linemeet_core::lua::Script;
use linemeet_core::{Case, Graph, Label, Limits, Params, Topology};
use linemeet_symbolic::{
    Action, AgentQuery, Answer, At, Cause, Comparison, Domain, Failure, Guard, Kind, Memory,
    Number, Operation, Program, compute,
};
use std::collections::BTreeMap;
use std::rc::Rc;

const WORLDS: usize = 64;
const PHASES: usize = 2;

/// An integer in each world.
type Spread = Rc<[i64]>;
/// A set of worlds.
type Mask = u64;

/// How much the domain helps the interpreter.
#[derive(Clone, Copy, Debug)]
pub struct Manner {
    /// Whether equal guards are one guard. If not, impossible paths are followed.
    pub simplifies: bool,
    /// Choices of more numbers than this become one unknown.
    pub merges_above: usize,
}

struct Worlds {
    manner: Manner,
    masks: Vec<Mask>,
    failures: Vec<Option<Failure>>,
    /// The clock in each world, for each pose. The last is the present one.
    clocks: Vec<[i64; WORLDS]>,
}

fn members(mask: Mask) -> impl Iterator<Item = usize> {
    (0..WORLDS).filter(move |world| mask >> world & 1 == 1)
}

fn in_world(number: &Number<Spread>, world: usize) -> Number<()> {
    match number {
        Number::Integer(number) => Number::Integer(*number),
        Number::Float(number) => Number::Float(*number),
        Number::Unknown(spread) => Number::Integer(spread[world]),
    }
}

impl Worlds {
    fn mask(&self, guard: Guard) -> Mask {
        if guard.is_negated() { !self.masks[guard.index()] } else { self.masks[guard.index()] }
    }

    fn guard(&mut self, mask: Mask) -> Guard {
        if self.manner.simplifies
            && let Some(index) = self.masks.iter().position(|&old| old == mask || old == !mask)
        {
            return if self.masks[index] == mask { Guard::new(index) } else { !Guard::new(index) };
        }
        self.masks.push(mask);
        Guard::new(self.masks.len() - 1)
    }

    fn fail_in(&mut self, world: usize, line: u32, cause: Cause) {
        self.failures[world].get_or_insert(Failure { line, cause });
    }

    fn cases(&mut self, numbers: impl Iterator<Item = Number<()>>) -> Answer<Spread> {
        let mut masks = BTreeMap::<_, Mask>::new();
        for (world, number) in numbers.enumerate() {
            let key = match number {
                Number::Float(number) => Err(number.to_bits()),
                Number::Integer(number) => Ok(number),
                Number::Unknown(()) => unreachable!(),
            };
            *masks.entry(key).or_default() |= 1 << world;
        }
        let number = |key: Result<_, _>| {
            key.map_or_else(|bits| Number::Float(f64::from_bits(bits)), Number::Integer)
        };
        let cases =
            masks.into_iter().map(|(key, mask)| (self.guard(mask), Answer::Number(number(key))));
        Answer::Cases(cases.collect())
    }

    fn integer(number: &Number<Spread>, world: usize) -> i64 {
        let Number::Integer(number) = in_world(number, world) else { panic!("a float") };
        number
    }
}

impl Domain for Worlds {
    type Unknown = Spread;

    fn kind(&self, _: &Spread) -> Kind {
        Kind::Integer
    }

    fn compute(
        &mut self,
        at: At,
        operation: Operation,
        operands: &[Number<Spread>],
    ) -> Result<Answer<Spread>, Cause> {
        let mut results = vec![Number::Integer(0); WORLDS];
        for world in members(self.mask(at.guard)) {
            let operands: Vec<_> = operands.iter().map(|one| in_world(one, world)).collect();
            match compute(operation, &operands) {
                Ok(Some(result)) => results[world] = result,
                Ok(None) => self.fail_in(world, at.line, Cause::NotModelled("overflow".into())),
                Err(cause) => self.fail_in(world, at.line, cause),
            }
        }
        let integer = |one: &Number<()>| if let Number::Integer(n) = one { Some(*n) } else { None };
        Ok(match results.iter().map(integer).collect() {
            Some(spread) => Answer::Number(Number::Unknown(spread)),
            None => self.cases(results.into_iter()),
        })
    }

    fn compare(
        &mut self,
        _: At,
        comparison: Comparison,
        left: &Number<Spread>,
        right: &Number<Spread>,
    ) -> Result<Guard, Cause> {
        let holds = |world: &usize| {
            let order = match (in_world(left, *world), in_world(right, *world)) {
                (Number::Integer(a), Number::Integer(b)) => a.partial_cmp(&b),
                (Number::Integer(a), Number::Float(b)) => (a as f64).partial_cmp(&b),
                (Number::Float(a), Number::Integer(b)) => a.partial_cmp(&(b as f64)),
                _ => unreachable!(),
            };
            order.is_some_and(|order| match comparison {
                Comparison::Less => order.is_lt(),
                Comparison::AtMost => order.is_le(),
                Comparison::Equal => order.is_eq(),
            })
        };
        Ok(self.guard((0..WORLDS).filter(holds).map(|world| 1 << world).sum()))
    }

    fn act(&mut self, at: At, action: Action<Spread>) -> Result<(), Cause> {
        let Action::Wait(rounds) = action else { panic!("the scripts only wait") };
        let mut clocks = self.clocks[self.clocks.len() - 1];
        for world in members(self.mask(at.guard)) {
            match Self::integer(&rounds, world) {
                rounds @ 0..1_000_000_000 => clocks[world] += rounds,
                _ => self.fail_in(world, at.line, Cause::NotModelled("this wait".into())),
            }
        }
        self.clocks.push(clocks);
        Ok(())
    }

    fn ask(&mut self, _: At, question: AgentQuery<Spread>) -> Result<Answer<Spread>, Cause> {
        assert_eq!(question, AgentQuery::Label(Number::Integer(0)));
        Ok(Answer::Number(Number::Unknown((1..=WORLDS as i64).collect())))
    }

    fn settle(&mut self, _: At, spread: &Spread) -> Result<Answer<Spread>, Cause> {
        Ok(self.cases(spread.iter().map(|&number| Number::Integer(number))))
    }

    fn and(&mut self, a: Guard, b: Guard) -> Guard {
        self.guard(self.mask(a) & self.mask(b))
    }

    fn follows(&mut self, at: At) -> bool {
        members(self.mask(at.guard)).any(|world| self.failures[world].is_none())
    }

    fn fail(&mut self, guard: Guard, failure: Failure) {
        for world in members(self.mask(guard)) {
            self.fail_in(world, failure.line, failure.cause.clone());
        }
    }

    fn pose(&mut self) -> usize {
        self.clocks.len() - 1
    }

    fn resume(&mut self, _: At, poses: &[(Guard, usize)]) {
        let mut clocks = [0; WORLDS];
        for &(guard, pose) in poses {
            members(self.mask(guard)).for_each(|world| clocks[world] = self.clocks[pose][world]);
        }
        self.clocks.push(clocks);
    }

    fn merge(&mut self, cases: &[(Guard, Number<Spread>)]) -> Option<Spread> {
        let value = |world: usize| {
            let case = cases.iter().find(|(guard, _)| self.mask(*guard) >> world & 1 == 1);
            case.map_or(0, |(_, number)| Self::integer(number, world))
        };
        (cases.len() > self.manner.merges_above).then(|| (0..WORLDS).map(value).collect())
    }
}

/// For each label, the time that the first phases take by the interpreter.
pub fn interpreted(text: &str, manner: Manner) -> Vec<Result<i64, Failure>> {
    let limits = linemeet_symbolic::Limits { steps: 300_000, turns: 200, ..Default::default() };
    let mut worlds =
        Worlds { manner, masks: vec![0], failures: vec![None; WORLDS], clocks: vec![[0; WORLDS]] };
    let run = Program::new(text, &Params::new()).and_then(|program| {
        let program = program.with_limits(limits);
        (0..PHASES as i64).try_fold(Memory::default(), |memory, index| {
            program.phase(&mut worlds, Number::Integer(index), &memory)
        })
    });
    if let Err(failure) = run {
        worlds.fail(Guard::TRUE, failure);
    }
    let clocks = worlds.clocks[worlds.clocks.len() - 1];
    worlds
        .failures
        .into_iter()
        .zip(clocks)
        .map(|(failure, clock)| failure.map_or(Ok(clock), Err))
        .collect()
}

/// The same by the real Lua. Each phase must take time.
fn real(script: &Script, label: u64) -> linemeet_core::Result<i64> {
    let graph = Graph::new(Topology::Line, [Label::new(label)?, Label::new(100)?])?;
    let case = Case::new("test.lua", graph, [0, 1]);
    let [mut walker, _] = case.walkers(script, Limits::default())?;
    Ok(walker.segment(PHASES - 1)?.expect("no limit is near").end())
}

/// Holds the interpreter against the real Lua, and counts the labels on which it gave a time.
pub fn check(text: &str, manner: Manner) -> usize {
    let script = Script::new("test.lua", text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    let results = interpreted(text, manner);
    for (label, ours) in (1..).zip(&results) {
        let agrees = match ours {
            Ok(time) => real(&script, label) == Ok(*time),
            Err(Failure { cause: Cause::Error(_), .. }) => real(&script, label).is_err(),
            Err(_) => true,
        };
        assert!(
            agrees,
            "{text}\nlabel {label}, {manner:?}: {ours:?}, but {:?}",
            real(&script, label)
        );
    }
    results.iter().flatten().count()
}
