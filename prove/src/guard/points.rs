//! Distances and levels at which a path is taken.
//!
//! The facts of a path are polynomial inequalities in D, the level, and quotients that those two
//! determine. So a point is two integers, and is easy to test. It is found by branch and bound: a box of
//! points is dropped if the prover shows that the facts fail in all of it, and is halved otherwise.

use crate::case::{Case, Deadline};
use crate::check::check;
use crate::cover::{Stuck, cover};
use crate::polynomial::{Polynomial, Unknown};
use crate::read::{Facts, Quotients};
use linemeet_core::{Distance, Level};
use linemeet_search::{Context, Error, Result};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use std::collections::BTreeMap;
use std::fmt;

/// The most boxes that are looked at for the first point of a path, and for each further one.
const BOXES_FOR_FIRST: usize = 2000;
const BOXES_FOR_FURTHER: usize = 3;
/// The most work that the prover spends on the boxes of one point, which is about a second.
const MAX_WORK: usize = 30_000_000;
/// So many of the least distances of a box are tested before the prover is asked.
const SCANNED: i64 = 8;
/// Distances up to this come first, since the horizon cuts the walks of the largest short.
const MODEST: i64 = 1 << 20;
/// The further points are at least so far beyond the first, in distance and in level.
const FURTHER: [(i64, i64); 4] = [(1, 0), (0, 1), (10, 4), (1000, 60)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Point {
    pub(super) distance: i64,
    pub(super) level: i64,
}

impl Point {
    pub(super) const LEAST: Self = Self { distance: 1, level: 1 };
    /// Nothing beyond this can be run.
    const LARGEST: Self = Self { distance: Distance::MAX.get(), level: Level::MAX.get() };

    /// Whether an error here may be no more than Lua's refusal of a number that is too large.
    pub(super) fn is_huge(self) -> bool {
        self.distance > 1 << 31
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "D = {} and level {}", self.distance, self.level)
    }
}

/// A value for each unknown. Those that are not listed are 0.
#[derive(Default)]
pub(super) struct Values(pub(super) BTreeMap<Unknown, BigInt>);

impl Values {
    pub(super) fn of(&self, polynomial: &Polynomial) -> BigInt {
        polynomial.at(|unknown| self.0.get(&unknown).cloned().unwrap_or_default())
    }
}

/// How the search for a point ends.
pub(super) enum Found {
    Point(Point),
    /// It is proved that there is none which can be run.
    Nothing,
    GaveUp,
}

/// The points from `low` to `high`, in distance and in level.
#[derive(Clone, Copy)]
struct Bounds {
    low: Point,
    high: Point,
}

/// The points at which some facts hold.
#[derive(Clone)]
pub(super) struct Region<'a> {
    pub(super) facts: Facts,
    pub(super) quotients: &'a Quotients,
    /// What the facts call the level.
    pub(super) level: Unknown,
}

impl Region<'_> {
    /// The part in which `fact` is at least 0 too.
    pub(super) fn and(&self, fact: Polynomial) -> Self {
        let mut part = self.clone();
        part.facts.add(fact);
        part
    }

    pub(super) fn values(&self, point: Point) -> Values {
        let given = [(Unknown::DISTANCE, point.distance.into()), (self.level, point.level.into())];
        let mut values = Values(given.into());
        for (unknown, numerator, divisor) in self.quotients.definitions() {
            let quotient = values.of(numerator).div_floor(divisor);
            values.0.insert(unknown, quotient);
        }
        values
    }

    fn contains(&self, point: Point) -> bool {
        let values = self.values(point);
        self.facts.list.iter().all(|fact| values.of(fact).sign() != Sign::Minus)
    }

    /// A point, and mostly one of the least.
    pub(super) fn first(&self, context: Context<'_>) -> Result<Found> {
        self.search(Point::LEAST, BOXES_FOR_FIRST, context)
    }

    /// Some points beyond the `first`, as far as they are easy to find.
    pub(super) fn further(&self, first: Point, context: Context<'_>) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        for (distance, level) in FURTHER {
            let from = Point { distance: first.distance + distance, level: first.level + level };
            if let Found::Point(point) = self.search(from, BOXES_FOR_FURTHER, context)?
                && !points.contains(&point)
            {
                points.push(point);
            }
        }
        Ok(points)
    }

    /// A point that is at least `from`, among the first `boxes` boxes.
    fn search(&self, from: Point, boxes: usize, context: Context<'_>) -> Result<Found> {
        let Bounds { low, high } = self.bounds(from);
        let modest = Bounds { low, high: Point { distance: high.distance.min(MODEST), ..high } };
        let large = Bounds { low: Point { distance: low.distance.max(MODEST + 1), ..low }, high };
        let mut open = Vec::from_iter([large, modest].into_iter().filter(|it| !it.is_empty()));
        let mut work = 0;
        for _ in 0..boxes {
            let Some(bounds) = open.pop().filter(|_| work < MAX_WORK) else { break };
            let Bounds { low, high } = bounds;
            let scanned = low.distance..=high.distance.min(low.distance + SCANNED);
            let mut corner = scanned.map(|distance| Point { distance, ..low });
            if let Some(point) = corner.find(|&point| self.contains(point)) {
                return Ok(Found::Point(point));
            }
            match self.ask_prover(bounds, &mut work, context)? {
                Found::Nothing => {}
                Found::GaveUp => open.extend(bounds.halves(self.depends_on_level())),
                point => return Ok(point),
            }
        }
        Ok(if open.is_empty() && work < MAX_WORK { Found::Nothing } else { Found::GaveUp })
    }

    /// The box from `from` on that the facts about one unknown alone leave.
    fn bounds(&self, from: Point) -> Bounds {
        let range = |unknown, from: i64, largest: i64| {
            // One step beyond the runnable values is enough to make a box empty.
            let cut = |end: &BigInt| i64::try_from(end.max(&BigInt::ZERO)).unwrap_or(i64::MAX);
            let (least, most) = self.facts.range(unknown);
            let least = least.map_or(from, cut).clamp(from.min(largest + 1), largest + 1);
            (least, most.map_or(largest, cut).min(largest))
        };
        let distances = range(Unknown::DISTANCE, from.distance, Point::LARGEST.distance);
        let levels = range(self.level, from.level, Point::LARGEST.level);
        Bounds {
            low: Point { distance: distances.0, level: levels.0 },
            high: Point { distance: distances.1, level: levels.1 },
        }
    }

    /// Whether a fact says more of the level than [`Self::bounds`] does.
    fn depends_on_level(&self) -> bool {
        let mut joint = self.facts.list.iter().filter(|fact| fact.unknowns().count() > 1);
        joint.any(|fact| fact.mentions(self.level))
    }

    /// A case with no legs is proved only if it has no point. Otherwise the prover is stuck at a point of
    /// its linear relaxation, in which a product is an unknown of its own, so that point is tested.
    fn ask_prover(&self, bounds: Bounds, work: &mut usize, context: Context<'_>) -> Result<Found> {
        let Bounds { low, high } = bounds;
        let [d, level] = [Unknown::DISTANCE, self.level].map(Polynomial::from);
        let sides =
            [&d - low.distance, -&d + high.distance, &level - low.level, -&level + high.level];
        let case = Case {
            title: "".into(),
            unknowns: self.quotients.unknowns(),
            facts: [&self.facts.list[..], &sides].concat(),
            tracks: Default::default(),
            deadline: Deadline::None,
            side: None,
            gap: None,
        };
        Ok(match cover(&case, work, &|| context.should_stop()) {
            Ok(steps) if check(&case, &steps, |_, _| Ok(())).is_ok() => Found::Nothing,
            Err(Stuck::At(relaxed)) => {
                let within = |unknown, low: i64, high: i64| {
                    relaxed.get(unknown).clamp(low.into(), high.into()) as i64
                };
                let point = Point {
                    distance: within(Unknown::DISTANCE, low.distance, high.distance),
                    level: within(self.level, low.level, high.level),
                };
                if self.contains(point) { Found::Point(point) } else { Found::GaveUp }
            }
            Ok(_) | Err(Stuck::TooLarge) => Found::GaveUp,
            Err(Stuck::Interrupted) => return Err(Error::Interrupted),
        })
    }
}

impl Bounds {
    fn is_empty(&self) -> bool {
        self.low.distance > self.high.distance || self.low.level > self.high.level
    }

    /// The upper half and the lower one; none if one point stands for all of the box.
    ///
    /// Products are bounded well only where each factor's ends have a small ratio. So the side with the
    /// larger ratio is cut, at its geometric mean.
    fn halves(self, cuts_levels: bool) -> Vec<Self> {
        let Self { low, high } = self;
        let mean = |low: i64, high: i64| (i128::from(low) * i128::from(high)).isqrt() as i64;
        let levels_are_wider = i128::from(high.level) * i128::from(low.distance)
            > i128::from(high.distance) * i128::from(low.level);
        let (lower_end, upper_start) = if cuts_levels && levels_are_wider {
            let level = mean(low.level, high.level);
            (Point { level, ..high }, Point { level: level + 1, ..low })
        } else if low.distance < high.distance {
            let distance = mean(low.distance, high.distance);
            (Point { distance, ..high }, Point { distance: distance + 1, ..low })
        } else {
            return Vec::new();
        };
        vec![Self { low: upper_start, high }, Self { low, high: lower_end }]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expression::parse;

    /// The first point at which each of the `facts` is at least 0.
    fn first(facts: &[&str]) -> Option<(i64, i64)> {
        let symbol = |name: &str| Ok(Unknown::named(name).unwrap().into());
        let quotients = &Quotients::default();
        let everywhere = Region { facts: Facts::default(), quotients, level: Unknown::LEVEL };
        let facts = ["D - 1", "level - 1"].iter().chain(facts);
        let region = facts.fold(everywhere, |part, fact| part.and(parse(fact, &symbol).unwrap()));
        match region.first(Context::new()).unwrap() {
            Found::Point(Point { distance, level }) => Some((distance, level)),
            Found::Nothing => None,
            Found::GaveUp => panic!("it gave up"),
        }
    }

    #[test]
    fn finds_the_only_point_or_that_there_is_none() {
        assert_eq!(first(&["D - 1000003", "1000003 - D"]), Some((1000003, 1)));
        assert_eq!(first(&["D*D - 1522756", "1522756 - D*D"]), Some((1234, 1)));
        assert_eq!(first(&["D*D - 1522757", "1522757 - D*D"]), None);
        // 10403 is 101 times 103.
        let factors = ["D*level - 10403", "10403 - D*level", "level - 2", "D - level"];
        assert_eq!(first(&factors), Some((103, 101)));
        assert_eq!(first(&["D - 100000000000000000000"]), None);
    }
}
