//! All paths through some phases of a script, or through its `bound`.

use super::agent::{Agent, Briefing};
use super::arithmetic::{number, whole};
use super::facts::Facts;
use super::moves::Move;
use super::path::{Choices, Path, Quotients, Run, Value, not_modelled};
use crate::case::Gap;
use crate::polynomial::{Polynomial, Unknown};
use linemeet_symbolic::{Answer, Cause, Failure, Kind, Number, Program};

/// The most paths through one block of phases.
const MAX_PATHS: usize = 256;

pub(super) struct Script {
    pub(super) program: Program,
    pub(super) briefing: Briefing,
    pub(super) quotients: Quotients,
}

/// What is claimed where some facts hold.
#[derive(Clone)]
pub(crate) struct Piece {
    pub(crate) facts: Facts,
    /// In D, U and the level. With `None` the agents only have to meet.
    pub(crate) claim: Option<Polynomial>,
    pub(crate) gap: Option<Gap>,
}

impl Gap {
    pub(super) fn of(failure: Failure) -> Self {
        let line = Some(failure.line).filter(|&line| line > 0);
        let is_error = matches!(failure.cause, Cause::Error(_));
        Self { line, is_error, ..Self::new(failure.cause) }
    }
}

impl Script {
    /// The ways in which `from` goes on through the phases with these indices.
    pub(super) fn phases(&mut self, from: &Path, indices: &[Polynomial]) -> Result<Vec<Path>, Gap> {
        let ran = self.each_path(from, |program, agent| {
            for index in indices {
                let path = &mut agent.run.path;
                if path.is_over {
                    break;
                }
                path.moves.push(Move::Phase(index.clone()));
                let memory = path.memory.clone();
                let index = number(index.clone(), Kind::Integer);
                agent.run.path.memory = program.phase(agent, index, &memory)?;
            }
            Ok(())
        })?;
        Ok(ran.into_iter().map(|(path, _)| path).collect())
    }

    /// The script's own claim.
    pub(super) fn bound(&mut self) -> Result<Vec<Piece>, Gap> {
        self.bound_at(Number::Integer(self.briefing.kappa.get()))
    }

    /// Whether the script's `bound` uses its argument kappa. It does not if, with kappa unknown, it
    /// can be followed throughout, and no test, quotient or result has that unknown.
    pub(super) fn bound_uses_kappa(&self) -> bool {
        let (program, briefing) = (self.program.clone(), self.briefing.clone());
        let mut apart = Self { program, briefing, quotients: Quotients::default() };
        let pieces = apart.bound_at(number(Unknown::KAPPA.into(), Kind::Integer));
        let uses = |piece: &Piece| {
            let mut polynomials = piece.facts.list.iter().chain(&piece.claim);
            piece.gap.is_some() || polynomials.any(|it| it.mentions(Unknown::KAPPA))
        };
        pieces.map_or(true, |pieces| pieces.iter().any(uses))
    }

    fn bound_at(&mut self, kappa: Number<Value>) -> Result<Vec<Piece>, Gap> {
        let [d, level] =
            [Unknown::DISTANCE, Unknown::LEVEL].map(|x| number(x.into(), Kind::Integer));
        let from = Path { facts: Piece::everywhere(None).facts, ..Path::default() };
        let ran = self.each_path(&from, |program, agent| {
            let answer = program.bound(agent, [d.clone(), level.clone(), kappa.clone()])?;
            rounds(&mut agent.run, answer).map_err(|cause| Failure { line: 0, cause })
        })?;
        let piece = |(path, claim): (Path, Option<_>)| Piece {
            facts: path.facts,
            claim: claim.flatten(),
            gap: path.gap,
        };
        Ok(ran.into_iter().map(piece).collect())
    }

    /// Runs `work` once for each path. One on which it fails has a gap, and no result.
    fn each_path<T>(
        &mut self,
        from: &Path,
        work: impl Fn(&Program, &mut Agent<'_>) -> Result<T, Failure>,
    ) -> Result<Vec<(Path, Option<T>)>, Gap> {
        let mut choices = Choices::default();
        let mut paths = Vec::new();
        loop {
            self.briefing.budget.check().map_err(Gap::new)?;
            let quotients = &mut self.quotients;
            let run = Run { path: from.clone(), choices: &mut choices, quotients };
            let mut agent = Agent::new(run, &self.briefing);
            let result = work(&self.program, &mut agent);
            let mut path = agent.run.path;
            match result {
                Ok(result) => paths.push((path, Some(result))),
                Err(stop @ Failure { cause: Cause::Stopped(_), .. }) => return Err(Gap::of(stop)),
                Err(failure) => {
                    path.gap = Some(Gap::of(failure));
                    paths.push((path, None));
                }
            }
            if !choices.advance() {
                return Ok(paths);
            }
            if paths.len() >= MAX_PATHS {
                let first = paths.into_iter().find_map(|(path, _)| path.gap);
                let many = format!("a phase has over {MAX_PATHS} paths through it");
                return Err(first.unwrap_or(Gap::new(many)));
            }
        }
    }
}

/// A bound is rounded down, and nil or `math.huge` claims nothing.
fn rounds(run: &mut Run<'_>, answer: Answer<Value>) -> Result<Option<Polynomial>, Cause> {
    match answer {
        Answer::Nil | Answer::Number(Number::Float(f64::INFINITY)) => Ok(None),
        Answer::Number(Number::Float(known)) => whole(&Number::Float(known.floor())).map(Some),
        Answer::Number(Number::Unknown(value)) => {
            run.quotient(&value.numerator, &value.denominator).map(Some)
        }
        Answer::Number(known) => whole(&known).map(Some),
        Answer::Cases(_) => Err(not_modelled("a bound with several values")),
    }
}

impl Piece {
    pub(super) fn everywhere(claim: Option<Polynomial>) -> Self {
        let mut facts = Facts::at_least(&[(Unknown::DISTANCE, 1), (Unknown::LEVEL, 1)]);
        if claim.as_ref().is_some_and(|claim| claim.mentions(Unknown::POWER)) {
            let [d, u] = [Unknown::DISTANCE, Unknown::POWER].map(Polynomial::from);
            facts.add(&u - &d);
            facts.add(d * 2 - &u - 1);
        }
        Self { facts, claim, gap: None }
    }

    /// Whether more is said of the unknown than that it is at least 1.
    pub(super) fn mentions(&self, unknown: Unknown) -> bool {
        let plain = Polynomial::from(unknown) - 1;
        let facts = self.facts.list.iter().filter(|fact| **fact != plain);
        facts.chain(&self.claim).any(|polynomial| polynomial.mentions(unknown))
    }

    /// With `value` in the place of `unknown`.
    pub(super) fn with(&self, unknown: Unknown, value: &Polynomial) -> Self {
        let mut facts = Facts::default();
        self.facts.list.iter().for_each(|fact| facts.add(fact.with(unknown, value)));
        let claim = self.claim.as_ref().map(|claim| claim.with(unknown, value));
        Self { facts, claim, gap: self.gap.clone() }
    }
}
