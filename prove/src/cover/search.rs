//! The walk through the tree of a proof, depth first, in the order in which the checker reads it.

use super::form::{Columns, Form};
use super::legs::{self, Loop, Placed};
use super::meetings::{Aim, Kind, Lookout, Quotient};
use super::region::{Mark, Region};
use super::residues;
use super::simplex::{NoPoint, Simplex};
use crate::case::{Case, Deadline};
use crate::polynomial::Unknown;
use crate::proof::{LegAt, Step};

/// The most work for one case, which is about a second. A step counts its legs, rows and columns.
const MAX_WORK: usize = 30_000_000;
/// The most splits on one way down that only look for whole points or multiples of D.
const MAX_SPLITS: usize = 60;
/// The most in all that look for multiples of D. Near a real counterexample they would never end.
const MAX_RESIDUES: usize = 48;
/// So many repetitions of a loop are looked at from its start, and from the start of another loop.
const REPETITIONS: i128 = 24;
/// Points are taken at least this far out where they can be, as small numbers meet by accident.
const LARGE: i128 = 1 << 12;

/// Why there is no proof.
#[derive(Clone, Debug)]
pub(crate) enum Stuck {
    /// No legs meet here. That need not be a real execution.
    At(Point),
    /// The proof or its numbers grew too large.
    TooLarge,
    Interrupted,
}

/// A point at which no legs meet.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    /// Of the unknowns with a fixed meaning, rounded down.
    values: Vec<i128>,
    /// Whether the early agent's legs end before the claim runs out.
    pub(crate) has_time_left: bool,
}

impl Point {
    pub(crate) fn get(&self, unknown: Unknown) -> i128 {
        self.values.get(usize::from(unknown.0)).copied().unwrap_or(0)
    }
}

/// A proof of the case. The work that it takes is added to `spent`.
pub(crate) fn cover(
    case: &Case,
    spent: &mut usize,
    should_stop: &dyn Fn() -> bool,
) -> Result<Vec<Step>, Stuck> {
    let mut search = Search::new(case);
    let mut open = vec![search.branch(Simplex::new(), Vec::new(), 0)];
    let mut steps = Vec::new();
    let most = *spent + MAX_WORK;
    while let Some(branch) = open.pop() {
        if should_stop() {
            return Err(Stuck::Interrupted);
        }
        *spent += search.work();
        if *spent > most {
            return Err(Stuck::TooLarge);
        }
        let (step, left) = search.settle(branch)?;
        steps.push(step);
        open.extend(left.into_iter().rev());
    }
    Ok(steps)
}

struct Search {
    columns: Columns,
    aim: Aim,
    loops: Vec<Loop>,
    /// How many facts and unknowns the case has, and how many legs are made once.
    facts: usize,
    unknowns: u16,
    once: [usize; 2],
    residues: usize,
    /// These three follow the branch at hand.
    region: Region,
    legs: [Vec<Placed>; 2],
    quotients: Vec<Quotient>,
}

/// A branch that waits: the state of its parent, and what it adds.
struct Branch {
    region: Mark,
    legs: [usize; 2],
    quotients: usize,
    point: Simplex,
    splits: usize,
    facts: Vec<Form>,
    addition: Addition,
}

enum Addition {
    Nothing,
    /// The last fact, times D.
    Scaled,
    Quotient(Box<Division>),
}

struct Division {
    numerator: Form,
    divisor: Form,
    /// The loop whose repetitions it counts, and how many of them to look at.
    repetitions: Option<(usize, i128)>,
}

/// What to do about a point.
enum Move {
    Meet(Step, Vec<Form>),
    Divide(Division),
    Cut(Form),
    Residue(Form),
}

impl Search {
    fn new(case: &Case) -> Self {
        let mut columns = Columns::new();
        let mut aim = Aim { time: None, cost: None, side: case.side.map(i128::from) };
        match &case.deadline {
            Deadline::None => {}
            Deadline::Time(last) => aim.time = Some(columns.form(last)),
            Deadline::Cost(most) => aim.cost = Some(columns.form(most)),
        }
        let (mut legs, loops) = legs::place(case, &mut columns);
        let once = legs.each_ref().map(Vec::len);
        for (repeated, remove) in itertools::iproduct!(&loops, 0..REPETITIONS) {
            legs[repeated.agent].extend(repeated.repetition(
                &Form::default(),
                remove,
                &mut columns,
            ));
        }
        let mut region = Region::default();
        case.facts.iter().for_each(|fact| region.add(columns.form(fact)));
        let facts = region.rows.len();
        if columns.monomials().iter().any(|monomial| monomial.len() > 1) {
            region.add_products(&mut columns);
        }
        let unknowns = case.unknowns;
        Self {
            columns,
            aim,
            loops,
            facts,
            unknowns,
            once,
            residues: 0,
            region,
            legs,
            quotients: Vec::new(),
        }
    }

    /// About what the next step costs.
    fn work(&self) -> usize {
        let [early, late] = self.legs.each_ref().map(Vec::len);
        (early + late + self.region.rows.len()) * self.columns.monomials().len() + early * late / 16
    }

    fn branch(&self, point: Simplex, facts: Vec<Form>, splits: usize) -> Branch {
        Branch {
            region: self.region.mark(),
            legs: self.legs.each_ref().map(Vec::len),
            quotients: self.quotients.len(),
            point,
            splits,
            facts,
            addition: Addition::Nothing,
        }
    }

    fn enter(&mut self, branch: &mut Branch) {
        self.region.back_to(branch.region);
        self.legs.iter_mut().zip(branch.legs).for_each(|(legs, count)| legs.truncate(count));
        self.quotients.truncate(branch.quotients);
        branch.facts.drain(..).for_each(|fact| self.region.add(fact));
        match std::mem::replace(&mut branch.addition, Addition::Nothing) {
            Addition::Nothing => {}
            Addition::Scaled => self.region.scale_last(self.facts, &mut self.columns),
            Addition::Quotient(division) => self.divide(*division),
        }
    }

    fn divide(&mut self, Division { numerator, divisor, repetitions }: Division) {
        let unknown = Unknown(self.unknowns + self.quotients.len() as u16);
        let quotient = self.columns.of_monomial(&[unknown]);
        let remainder = numerator.clone() - &self.columns.product(&divisor, &quotient);
        self.region.add(remainder.clone());
        self.region.add(remainder.denied() + &divisor);
        if let Some((index, count)) = repetitions {
            let repeated = &self.loops[index];
            for remove in -1..count {
                let legs = repeated.repetition(&quotient, remove, &mut self.columns);
                self.legs[repeated.agent].extend(legs);
            }
        }
        self.quotients.push(Quotient { numerator, divisor, quotient });
    }

    /// The step for a branch, and the branches that it leaves.
    fn settle(&mut self, mut branch: Branch) -> Result<(Step, Vec<Branch>), Stuck> {
        self.enter(&mut branch);
        let Branch { mut point, splits, .. } = branch;
        match point.solve(&self.region.rows) {
            Ok(()) => {}
            Err(NoPoint::Overflow) => return Err(Stuck::TooLarge),
            Err(NoPoint::Contradiction(sum)) => {
                return Ok((Step::Empty(self.region.in_facts(&sum)), Vec::new()));
            }
        }
        let mark = self.region.mark();
        let mut far = point.clone();
        self.region.add(Form::column(Columns::DISTANCE) - &Form::number(LARGE));
        if far.solve(&self.region.rows).is_err() {
            far.clone_from(&point);
            self.region.back_to(mark);
        }
        let chosen = self.choose(&far, splits);
        self.region.back_to(mark);

        let branch = |facts: Vec<Form>, splits| self.branch(point.clone(), facts, splits);
        let halves =
            |on: &Form| [on.clone(), on.denied()].map(|fact| branch(vec![fact], splits + 1));
        Ok(match chosen.ok_or_else(|| Stuck::At(self.rounded(&far)))? {
            Move::Meet(step, conditions) => {
                let failing = |k: usize| [&conditions[..k], &[conditions[k].denied()]].concat();
                (step, (0..conditions.len()).map(|k| branch(failing(k), splits)).collect())
            }
            Move::Divide(division) => {
                let numerator = self.columns.polynomial(&division.numerator);
                let divisor = self.columns.polynomial(&division.divisor);
                let not_positive = branch(vec![-&division.divisor], splits + 1);
                let addition = Addition::Quotient(Box::new(division));
                let divided = Branch { addition, ..branch(Vec::new(), splits) };
                (Step::Divide { numerator, divisor }, vec![not_positive, divided])
            }
            Move::Cut(on) => (Step::Split(self.columns.polynomial(&on)), halves(&on).into()),
            Move::Residue(on) => {
                let scaled = halves(&on).map(|half| Branch { addition: Addition::Scaled, ..half });
                (Step::Split(self.columns.polynomial(&on)), scaled.into())
            }
        })
    }

    fn choose(&mut self, point: &Simplex, splits: usize) -> Option<Move> {
        let rows = &self.region.rows;
        let lookout = Lookout { point, rows, aim: &self.aim, quotients: &self.quotients };
        let sighting = lookout.look(&self.legs);
        if sighting.best.as_ref().is_none_or(|best| best.kind > Kind::Plain)
            && let Some(division) = self.repetition_to_find(point)
        {
            return Some(Move::Divide(division));
        }
        if let Some(best) = sighting.best {
            let legs = best.legs.map(|leg| LegAt {
                track: leg.track,
                leg: leg.leg,
                repetition: self.columns.polynomial(&leg.repetition),
            });
            let step = Step::Meet { legs, time: self.columns.polynomial(&best.time) };
            return Some(Move::Meet(step, best.conditions));
        }
        if let Some(numerator) = sighting.parity {
            let divisor = Form::number(2);
            return Some(Move::Divide(Division { numerator, divisor, repetitions: None }));
        }
        if splits >= MAX_SPLITS {
            return None;
        }
        if self.residues < MAX_RESIDUES {
            let starts = self.legs.iter().flatten().filter(|leg| !leg.repetition.is_number());
            let to_deadline = starts.filter_map(|leg| Some(self.aim.time.clone()? - &leg.start));
            let forms = Vec::from_iter(rows.iter().cloned().chain(to_deadline));
            if let Some(on) = residues::split(&forms, point, &mut self.columns) {
                self.residues += 1;
                return Some(Move::Residue(on));
            }
        }
        point.cut(rows, splits).map(Move::Cut)
    }

    /// A moment of one agent that at the point lies deep in a loop of the other, and whose repetition
    /// is not known yet: the start of a loop or a wait, or the time at which it passes the loop's place.
    fn repetition_to_find(&self, point: &Simplex) -> Option<Division> {
        self.loops.iter().enumerate().find_map(|(index, repeated)| {
            let other = 1 - repeated.agent;
            let home = &repeated.body.first()?.from;
            let loops = self.loops.iter().filter(|theirs| theirs.agent == other);
            let starts = loops.map(|theirs| (theirs.start.clone(), REPETITIONS));
            let passes = self.legs[other][..self.once[other]].iter().filter_map(|leg| {
                let time = if leg.velocity == 0 { leg.start.clone() } else { leg.time_at(home) };
                let room = repeated.period.clone() + &time;
                let is_near = point.allows(&(room.clone() - &leg.start))
                    && leg
                        .end
                        .iter()
                        .all(|end| point.allows(&(&repeated.period * 2 + end - &room)));
                is_near.then_some((time, 3))
            });
            starts.chain(passes).find_map(|(time, count)| {
                let numerator = time.clone() - &repeated.start;
                let divisor = repeated.period.clone();
                let is_known = |known: &Quotient| {
                    known.numerator.is_same_as(&numerator) && known.divisor.is_same_as(&divisor)
                };
                let not_after = |last: &Form| point.allows(&(last.clone() + &divisor - &numerator));
                let is_due = point.size(&divisor) >= 1.0
                    && point.allows(&(numerator.clone() - &divisor))
                    && repeated.span.iter().all(not_after)
                    && self
                        .aim
                        .time
                        .iter()
                        .all(|last| not_after(&(last.clone() - &repeated.start)))
                    && !self.quotients.iter().any(is_known);
                is_due.then_some(Division { numerator, divisor, repetitions: Some((index, count)) })
            })
        })
    }

    fn rounded(&self, point: &Simplex) -> Point {
        let value = |index: usize| {
            let column = self.columns.find(&[Unknown(index as u16)]);
            column.map_or(0, |column| point.value(&Form::column(column)) / point.denominator())
        };
        let is_early = |leg: &Placed| {
            let is_below = |used: &Form, limit: &Form| point.size(used) < point.size(limit);
            leg.end.as_ref().is_some_and(|end| self.aim.time.iter().all(|last| is_below(end, last)))
                && self.aim.cost.iter().all(|most| is_below(&leg.cost, most))
        };
        let values = (0..Unknown::NAMES.len()).map(value).collect();
        Point { values, has_time_left: self.legs[0].iter().all(is_early) }
    }
}
