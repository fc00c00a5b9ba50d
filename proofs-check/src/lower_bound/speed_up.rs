//! The speed-up argument of Laurinharju and Suomela, forwards as a construction and backwards as an adversary.
//!
//! A k-ary colouring function f gives a colour to each increasing k-tuple of labels. It is proper if
//! f(x1..xk) and f(x2..xk+1) always differ. Then so is F(x1..xk-1) = { f(x1..xk-1, y) : y > xk-1 }, which has
//! at most 2^c colours if f has c. At k = 1, proper means injective.

use super::checks::{agree, at_most, in_range, named};
use super::linial::{MAX_WINDOW, Posets, Words};
use super::oriented::small_label;
use itertools::Itertools;
use linemeet_core::colouring::centre_colour;
use linemeet_search::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::fmt;
use std::hash::Hash;
use std::str::FromStr;

const MAX_TUPLES: f64 = 2e7;

/// A colouring function taken down to arity 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SpeedUp {
    /// The given function first.
    pub stages: Vec<Stage>,
    /// k + 1 rising labels on whose two windows the given function is equal; `None` if it is proper.
    pub path: Option<Vec<u32>>,
}

/// One of the functions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stage {
    /// Its k.
    pub arity: u32,
    /// The tuples on which it is defined.
    pub tuples: usize,
    /// The colours that it uses.
    pub colours: usize,
    /// k + 1 labels on which it fails. Each is the failure of the next stage with one more label, if that
    /// stage fails too.
    pub failure: Option<Vec<u32>>,
}

/// The tuples of all arities up to `window`.
pub(super) fn tuples(window: u32, labels: u32) -> f64 {
    (1..=window).map(|arity| Words::Increasing.count(arity, labels)).sum()
}

/// Runs the argument on `function`, a colouring of the increasing `window`-tuples over 1..=`labels`.
pub fn speed_up<C: Eq + Hash>(
    window: u32,
    labels: u32,
    mut function: impl FnMut(&[u32]) -> Result<C>,
    monitor: &dyn Monitor,
) -> Result<SpeedUp> {
    in_range("the window", window, MAX_WINDOW)?;
    if labels <= window {
        return Err(Error::Space(format!(
            "two windows of {window} need at least {} labels; give more",
            window + 1
        )));
    }
    let size = tuples(window, labels);
    at_most("the argument", size, "tuples", MAX_TUPLES, "lower the window or the labels")?;
    monitor.planned(size.round() as u64);
    let ranks = Ranks::new(window, labels);
    let first = ranks.tabulate(window, &mut function, monitor)?.0;
    let found = argue(window, &ranks, first, monitor)?;
    if let Some(x) = &found.path {
        agree("the failure on a path", true, function(&x[..x.len() - 1])? == function(&x[1..])?)?;
    }
    Ok(found)
}

/// The argument itself, on the table of the `first` function.
fn argue(window: u32, ranks: &Ranks, first: Vec<u32>, monitor: &dyn Monitor) -> Result<SpeedUp> {
    // Forwards. The colours of each table are sets of colours of the table before.
    let mut tables = vec![first];
    let mut own_failures = Vec::new();
    for arity in (1..window).rev() {
        let f = &tables[tables.len() - 1];
        let set_of =
            |x: &[u32]| Ok(ranks.after(x).map(|(_, at)| f[at]).sorted().dedup().collect_vec());
        let (table, sets) = ranks.tabulate(arity, set_of, monitor)?;
        // f fails at x if the colour of x is also that of one of its successors.
        let fails = |x: &[u32]| {
            sets[table[ranks.of(&x[1..])] as usize].binary_search(&f[ranks.of(x)]).is_ok()
        };
        own_failures.push(ranks.find(arity + 1, |x| fails(x) || monitor.should_stop()));
        monitor.check()?;
        tables.push(table);
    }
    // Colours are numbered as they first occur, so up to the first that recurs, label x has the colour x - 1.
    let mut pigeons = (0..).zip(&tables[tables.len() - 1]);
    own_failures.push(pigeons.find(|&(x, &colour)| colour < x).map(|(_, colour)| vec![colour + 1]));

    // Backwards. If F is equal on the two ends of x, then f(x) is in F(x2..xk), so it is some f(x2..xk, y).
    let mut stages = Vec::new();
    let mut path = None::<Vec<u32>>;
    for (arity, (f, own_failure)) in (1..).zip(tables.iter().zip(own_failures).rev()) {
        if let Some(mut x) = path.take().or(own_failure) {
            let successor = |&(y, _): &(u32, usize)| y > x[x.len() - 1];
            let y =
                ranks.after(&x[1..]).filter(successor).find(|&(_, at)| f[at] == f[ranks.of(&x)]);
            agree("the lifting of a failure", true, y.is_some())?;
            x.extend(y.map(|(y, _)| y));
            path = Some(x);
        }
        let colours = f.iter().max().map_or(0, |&colour| colour as usize + 1);
        stages.push(Stage { arity, tuples: f.len(), colours, failure: path.clone() });
    }
    stages.reverse();
    Ok(SpeedUp { stages, path })
}

/// Numbers the increasing tuples of each arity from 0, in colexicographic order.
struct Ranks {
    labels: u32,
    /// `binomials[i][n]` is n choose i + 1.
    binomials: Vec<Vec<usize>>,
}

impl Ranks {
    fn new(window: u32, labels: u32) -> Self {
        let mut binomials = vec![(0..labels as usize).collect_vec()];
        for i in 1..window as usize {
            let sums =
                binomials[i - 1].iter().scan(0, |sum, &b| Some(std::mem::replace(sum, *sum + b)));
            binomials.push(sums.collect());
        }
        Self { labels, binomials }
    }

    fn of(&self, x: &[u32]) -> usize {
        x.iter().zip(&self.binomials).map(|(&label, row)| row[label as usize - 1]).sum()
    }

    /// Each label y that can follow `x`, with the rank of x y.
    fn after(&self, x: &[u32]) -> impl Iterator<Item = (u32, usize)> {
        let (base, row) = (self.of(x), &self.binomials[x.len()]);
        (x.last().map_or(1, |last| last + 1)..=self.labels)
            .map(move |y| (y, base + row[y as usize - 1]))
    }

    /// The first tuple that is `wanted`.
    fn find(&self, arity: u32, mut wanted: impl FnMut(&[u32]) -> bool) -> Option<Vec<u32>> {
        let mut x = (1..=arity).collect_vec();
        while !wanted(&x) {
            let i =
                (0..x.len()).find(|&i| x[i] < x.get(i + 1).map_or(self.labels, |next| next - 1))?;
            x[i] += 1;
            x[..i].iter_mut().zip(1..).for_each(|(label, least)| *label = least);
        }
        Some(x)
    }

    /// A function's colour for each rank, as an index into the list of its colours.
    fn tabulate<C: Eq + Hash>(
        &self,
        arity: u32,
        mut function: impl FnMut(&[u32]) -> Result<C>,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<u32>, Vec<C>)> {
        let mut table = Vec::new();
        let mut indices = FxHashMap::default();
        let mut outcome = Ok(());
        self.find(arity, |x| {
            outcome = monitor.check().and_then(|()| function(x)).map(|colour| {
                let next = indices.len() as u32;
                table.push(*indices.entry(colour).or_insert(next));
            });
            outcome.is_err()
        });
        outcome?;
        monitor.advanced(table.len() as u64);
        let mut colours = Vec::from_iter((0..indices.len()).map(|_| None));
        for (colour, index) in indices {
            monitor.check()?;
            colours[index as usize] = Some(colour);
        }
        Ok((table, colours.into_iter().flatten().collect()))
    }
}

/// Colouring functions to run the argument on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Function {
    /// The one from the down-set posets, which serves as many labels as any can. Further labels wrap round.
    Optimal,
    /// k - 1 steps of Cole and Vishkin's reduction, and then the remainder by the number of colours.
    ColeVishkin,
    /// EarlyStopCV's colour of the middle node, cut off at the window, and then that remainder.
    EarlyStopCv,
}

impl Function {
    /// Runs [`speed_up`] on this function with at most `colours` colours.
    pub fn speed_up(
        self,
        window: u32,
        labels: u32,
        colours: u32,
        monitor: &dyn Monitor,
    ) -> Result<SpeedUp> {
        in_range("the window", window, MAX_WINDOW)?;
        let count = u64::from(in_range("the number of colours", colours, u32::MAX)?);
        match self {
            Self::Optimal => {
                let posets = Posets::new(Words::Increasing, window, colours, monitor)?;
                speed_up(window, labels, |x| Ok(posets.colour(x)), monitor)
            }
            Self::ColeVishkin => {
                let colour = |x: &[u32]| {
                    let mut row = x.iter().map(|label| label - 1).collect_vec();
                    while row.len() > 1 {
                        row = row.windows(2).map(|pair| cole_vishkin(pair[0], pair[1])).collect();
                    }
                    Ok(u64::from(row[0]) % count)
                };
                speed_up(window, labels, colour, monitor)
            }
            Self::EarlyStopCv => {
                let (middle, last) = (i64::from(window / 2), i64::from(window) - 1);
                let colour = |x: &[u32]| {
                    let label = |at: i64| Ok(small_label(x[(middle + at) as usize].into()));
                    centre_colour(-middle..=last - middle, label)
                        .map(|colour| colour as u64 % count)
                };
                speed_up(window, labels, colour, monitor)
            }
        }
    }
}

/// The lowest bit in which two colours differ: its index, and its value in the first.
fn cole_vishkin(own: u32, next: u32) -> u32 {
    let index = (own ^ next).trailing_zeros();
    2 * index + (own.unbounded_shr(index) & 1)
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::ColeVishkin => "cole-vishkin",
            Self::EarlyStopCv => "early-stop-cv",
        })
    }
}

impl FromStr for Function {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        named(text, [Self::Optimal, Self::ColeVishkin, Self::EarlyStopCv])
    }
}
