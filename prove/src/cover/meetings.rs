//! The ways in which the agents meet at one point, and which of them settles the most around it.

use super::form::{Columns, Form};
use super::legs::Placed;
use super::simplex::Simplex;
use std::num::Wrapping;

/// Repetitions further than this from where they are counted make long proofs.
const NEAR: i128 = 2;

/// What the agents must achieve.
pub(super) struct Aim {
    pub(super) time: Option<Form>,
    pub(super) cost: Option<Form>,
    pub(super) side: Option<i128>,
}

/// `quotient` is `numerator / divisor`, rounded down.
pub(super) struct Quotient {
    pub(super) numerator: Form,
    pub(super) divisor: Form,
    pub(super) quotient: Form,
}

/// From the kind that makes the shortest proofs to that which makes the longest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Plain,
    /// In a far repetition.
    Far,
    /// Head on, which takes only every second delay.
    Parity,
}

pub(super) struct Meeting<'a> {
    pub(super) legs: [&'a Placed; 2],
    pub(super) time: Form,
    pub(super) conditions: Vec<Form>,
    pub(super) kind: Kind,
    /// The range of delays that it settles, and then how far it is from failing in other ways.
    reach: (f64, f64),
}

/// What one point shows.
#[derive(Default)]
pub(super) struct Sighting<'a> {
    pub(super) best: Option<Meeting<'a>>,
    /// A form whose parity decides whether two legs meet head on, and that has no half yet.
    pub(super) parity: Option<Form>,
}

pub(super) struct Lookout<'a> {
    pub(super) point: &'a Simplex,
    pub(super) rows: &'a [Form],
    pub(super) aim: &'a Aim,
    pub(super) quotients: &'a [Quotient],
}

/// The times and places of a leg at the point, with some room for rounding.
struct Extent {
    times: (f64, f64),
    places: (f64, f64),
}

fn overlap(a: (f64, f64), b: (f64, f64)) -> bool {
    a.0 <= b.1 && b.0 <= a.1
}

impl Lookout<'_> {
    pub(super) fn look<'a>(&self, legs: &'a [Vec<Placed>; 2]) -> Sighting<'a> {
        let last = self.aim.time.as_ref().map_or(f64::INFINITY, |time| self.point.size(time));
        let [early, late] = legs.each_ref().map(|legs| {
            let extents = legs.iter().map(|leg| (leg, self.extent(leg)));
            Vec::from_iter(extents.filter(|(_, extent)| extent.times.0 <= last))
        });
        let region = self.delays_within(self.rows, (f64::MAX, f64::MAX));
        let mut sighting = Sighting::default();
        for ((a, ours), (b, theirs)) in itertools::iproduct!(&early, &late) {
            let may_touch = self.aim.side.is_some() || overlap(ours.places, theirs.places);
            if !may_touch || !overlap(ours.times, theirs.times) {
                continue;
            }
            for (time, kind) in self.times([a, b], &mut sighting.parity) {
                let conditions = self.conditions([a, b], &time);
                if !conditions.iter().all(|condition| self.point.allows(condition)) {
                    continue;
                }
                let kind = if a.remove.max(b.remove) > NEAR { kind.max(Kind::Far) } else { kind };
                let reach = self.reach(&conditions, region);
                let is_better = |best: &Meeting<'_>| (best.kind, reach) > (kind, best.reach);
                if sighting.best.as_ref().is_none_or(is_better) {
                    sighting.best = Some(Meeting { legs: [a, b], time, conditions, kind, reach });
                }
            }
        }
        sighting
    }

    fn extent(&self, leg: &Placed) -> Extent {
        let widen =
            |low: f64, high: f64| (low - 1.0 - low.abs() * 1e-12, high + 1.0 + high.abs() * 1e-12);
        let start = self.point.size(&leg.start);
        let length = |end: &Form| self.point.size(&(end.clone() - &leg.start));
        let rounds = leg.end.as_ref().map_or(1e300, length);
        let from = self.point.size(&leg.from);
        let to = from + leg.velocity as f64 * rounds;
        Extent { times: widen(start, start + rounds), places: widen(from.min(to), from.max(to)) }
    }

    /// The times at which two legs might first touch.
    fn times(&self, [a, b]: [&Placed; 2], parity: &mut Option<Form>) -> Vec<(Form, Kind)> {
        let mut plain = Vec::new();
        if self.aim.side.is_some() {
            plain.extend([&a.end, &b.end, &self.aim.time].into_iter().flatten().cloned());
        }
        let mut by_parity = Vec::new();
        match (a.velocity, b.velocity) {
            (ours, theirs) if ours == theirs => plain.extend([a.start.clone(), b.start.clone()]),
            (_, 0) => plain.push(a.time_at(&b.from)),
            (0, _) => plain.push(b.time_at(&a.from)),
            _ => {
                let twice = a.time_at(&b.from) + &b.start;
                let half = twice.divided(2);
                let mut odd = twice.clone() - &(&half * 2);
                odd.0.iter_mut().take(1).for_each(|constant| *constant = Wrapping(0));
                let both = |time: Form| [Form::number(1) + &time, time];
                let halves = |known: &&Quotient| {
                    known.divisor.is_same_as(&Form::number(2)) && known.numerator.is_same_as(&odd)
                };
                if odd.is_number() {
                    plain.extend(both(half));
                } else if let Some(known) = self.quotients.iter().find(halves) {
                    by_parity.extend(both(half + &known.quotient));
                } else if parity.is_none() && self.cross_in_time([a, b], &twice) {
                    *parity = Some(odd);
                }
            }
        }
        let plain = plain.into_iter().map(|time| (time, Kind::Plain));
        plain.chain(by_parity.into_iter().map(|time| (time, Kind::Parity))).collect()
    }

    /// Whether half of `twice` is on both legs, and within the claim.
    fn cross_in_time(&self, [a, b]: [&Placed; 2], twice: &Form) -> bool {
        let past = |time: &Form| self.point.size(&(twice.clone() - &(time * 2)));
        let mut ends = [&a.end, &b.end, &self.aim.time].into_iter().flatten();
        past(&a.start) > -2.0 && past(&b.start) > -2.0 && ends.all(|end| past(end) < 2.0)
    }

    /// What the checker will ask of this meeting, in its order.
    fn conditions(&self, legs: [&Placed; 2], time: &Form) -> Vec<Form> {
        let mut conditions = Vec::new();
        let mut ahead = Form::default();
        let mut blur = Form::default();
        let mut cost = Form::default();
        for (leg, sign) in legs.into_iter().zip([1, -1]) {
            let elapsed = time.clone() - &leg.start;
            ahead = ahead + &(&(&elapsed * leg.velocity + &leg.from) * sign);
            blur = blur + &leg.blur;
            cost = cost + &leg.cost + &(&elapsed * leg.velocity.abs());
            conditions.extend(leg.is_made.iter().cloned().chain([elapsed]));
            conditions.extend(leg.end.clone().map(|end| end - time));
        }
        let sides = self.aim.side.map_or(vec![1, -1], |side| vec![side]);
        conditions.extend(sides.into_iter().map(|side| &ahead * side - &blur));
        conditions.extend(self.aim.time.clone().map(|last| last - time));
        conditions.extend(self.aim.cost.clone().map(|most| most - &cost));
        conditions.retain(|condition| !condition.is_number() || condition.at(0) < 0);
        conditions
    }

    /// How far the delay alone can fall and rise before one of the forms is negative.
    fn delays_within(&self, forms: &[Form], (mut down, mut up): (f64, f64)) -> (f64, f64) {
        for form in forms {
            match form.at(Columns::DELAY) {
                0 => {}
                slope @ 1.. => down = down.min(self.point.size(form) / slope as f64),
                slope => up = up.min(self.point.size(form) / -(slope as f64)),
            }
        }
        (down, up)
    }

    fn reach(&self, conditions: &[Form], region: (f64, f64)) -> (f64, f64) {
        let (down, up) = self.delays_within(conditions, region);
        let others = conditions.iter().filter(|form| form.at(Columns::DELAY) == 0);
        (down / 2.0 + up / 2.0, others.map(|form| self.point.size(form)).fold(f64::MAX, f64::min))
    }
}
