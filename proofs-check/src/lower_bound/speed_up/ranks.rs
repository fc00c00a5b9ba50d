//! Numbers for the rising tuples of labels, so that a function on them can be a plain vector.
//!
//! The pairs over 1..=4 get these ranks:
//!
//! | tuple | 1 2 | 1 3 | 2 3 | 1 4 | 2 4 | 3 4 |
//! |---|---|---|---|---|---|---|
//! | rank | 0 | 1 | 2 | 3 | 4 | 5 |
//!
//! This is the *combinatorial number system*. The order is colexicographic, which means that the last label counts
//! most, and the rank of x1 < x2 < ... is C(x1 - 1, 1) + C(x2 - 1, 2) + ..., where C is the binomial coefficient.

use itertools::Itertools;

pub(super) struct Ranks {
    labels: u32,
    /// `binomials[i][n]` is C(n, i + 1).
    binomials: Vec<Vec<usize>>,
}

impl Ranks {
    /// The ranks of tuples of up to `window` labels from 1..=`labels`.
    pub fn new(window: u32, labels: u32) -> Self {
        let mut binomials = vec![(0..labels as usize).collect_vec()];
        for i in 1..window as usize {
            // Pascal's rule: C(n, k) = C(n - 1, k) + C(n - 1, k - 1).
            let mut row = vec![0; labels as usize];
            for n in 1..row.len() {
                row[n] = row[n - 1] + binomials[i - 1][n - 1];
            }
            binomials.push(row);
        }
        Self { labels, binomials }
    }

    pub fn of(&self, tuple: &[u32]) -> usize {
        tuple.iter().zip(&self.binomials).map(|(&label, row)| row[label as usize - 1]).sum()
    }

    /// Each label that can follow `tuple`, with the rank of the longer tuple.
    pub fn extensions(&self, tuple: &[u32]) -> impl Iterator<Item = (u32, usize)> {
        let (rank, next_row) = (self.of(tuple), &self.binomials[tuple.len()]);
        let least = tuple.last().map_or(1, |last| last + 1);
        (least..=self.labels).map(move |label| (label, rank + next_row[label as usize - 1]))
    }

    /// Goes through the tuples of `arity` labels by rank, and returns the first that is `wanted`.
    pub fn find<E>(
        &self,
        arity: u32,
        mut wanted: impl FnMut(&[u32]) -> Result<bool, E>,
    ) -> Result<Option<Vec<u32>>, E> {
        let mut tuple = (1..=arity).collect_vec();
        while !wanted(&tuple)? {
            // The next tuple raises the first label that has room, and resets those before it to 1, 2, ...
            let ceiling = |i: usize| tuple.get(i + 1).map_or(self.labels, |next| next - 1);
            let Some(raised) = (0..tuple.len()).find(|&i| tuple[i] < ceiling(i)) else {
                return Ok(None);
            };
            tuple[raised] += 1;
            for (label, least) in tuple[..raised].iter_mut().zip(1..) {
                *label = least;
            }
        }
        Ok(Some(tuple))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_come_in_the_order_of_their_ranks() {
        let ranks = Ranks::new(2, 4);
        let mut pairs = Vec::new();
        let found = ranks.find(2, |pair| {
            assert_eq!(ranks.of(pair), pairs.len());
            pairs.push(pair.to_vec());
            Ok::<_, ()>(false)
        });
        assert_eq!(found, Ok(None));
        assert_eq!(pairs, [[1, 2], [1, 3], [2, 3], [1, 4], [2, 4], [3, 4]]);
        assert_eq!(ranks.extensions(&[2]).collect_vec(), [(3, 2), (4, 4)]);
    }
}
