//! Linial's neighbourhood graphs.
//!
//! Say each node of a path sees two labels, its own and the next, and the labels rise and are from 1..4. On the path
//! `1 2 3`, one node sees the window `1 2` and its neighbour sees `2 3`. An algorithm must give those two windows
//! different colours, so the graph joins them. These are all its edges:
//!
//! ```text
//! 12 - 23      12 - 24      13 - 34      23 - 34
//! ```
//!
//! So the algorithms are exactly the proper colourings of this graph.

use super::words::Words;
use crate::lower_bound::checks::{at_most, in_range};
use itertools::Itertools;
use linemeet_core::Limits;
use linemeet_search::{Context, Monitor, Result};

pub(in crate::lower_bound) const MAX_WINDOW: u32 = 64;
const MAX_VERTICES: f64 = 2e6;
const MAX_EDGES: f64 = 1e7;

/// The graph whose vertices are the K-windows over the labels 1..N, and in which each legal word of K + 1
/// letters joins its first K letters to its last K.
///
/// A colouring of it is an algorithm that colours every legal path from K consecutive labels.
#[derive(Clone, Debug)]
pub struct Neighbourhood {
    pub(super) words: Words,
    pub(super) window: u32,
    pub(super) labels: u32,
    /// The windows in lexicographic order, one after the other.
    letters: Vec<u32>,
    /// Two words that join the same windows give one edge.
    edges: Vec<[u32; 2]>,
}

impl Neighbourhood {
    /// Builds the graph, or says how large it would be.
    pub fn new(words: Words, window: u32, labels: u32) -> Result<Self> {
        Self::within(words, window, labels, Limits::default(), &())
    }

    /// The same within a limit on memory, and until the monitor stops it.
    pub fn within(
        words: Words,
        window: u32,
        labels: u32,
        limits: Limits,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        in_range("the window", window, MAX_WINDOW)?;
        in_range("the number of labels", labels, u32::MAX)?;
        let vertices = words.count(window, labels);
        let edges = words.count(window + 1, labels);
        let fix = "lower the window or the labels";
        at_most("the graph", vertices, "vertices", MAX_VERTICES, fix)?;
        at_most("the graph", edges, "edges", MAX_EDGES, fix)?;
        // A letter takes four bytes, and so does each end of an edge.
        let bytes = 4.0 * (vertices * f64::from(window) + 2.0 * edges);
        limits.fit(
            format_args!("a graph of {vertices:.1e} vertices and {edges:.1e} edges"),
            bytes as u128,
        )?;

        let context = Context::of(limits, monitor);
        let mut letters = Vec::new();
        words.for_each(window, labels, &mut |word| {
            letters.extend(word);
            context.check()
        })?;
        let mut graph = Self { words, window, labels, letters, edges: Vec::new() };
        graph.edges = graph.find_edges(context)?;
        Ok(graph)
    }

    fn find_edges(&self, context: Context<'_>) -> Result<Vec<[u32; 2]>> {
        let can_follow = |left: &[u32], right: &[u32]| {
            let (overlap, new_letter) = (&right[..right.len() - 1], right[right.len() - 1]);
            left[1..] == *overlap && self.words.allows(left, new_letter)
        };
        let mut edges = Vec::new();
        for (u, left) in self.windows().enumerate() {
            context.check()?;
            // The windows are sorted, so those that begin with the end of this one stand together.
            let overlap = &left[1..];
            let candidates = self.first_vertex_from(overlap)..self.vertices();
            for v in candidates.take_while(|&v| self.word(v).starts_with(overlap)) {
                let right = self.word(v);
                // Windows such as 1 2 and 2 1 can each follow the other. Their edge is listed at the earlier one.
                let is_listed = v <= u && can_follow(right, left);
                if can_follow(left, right) && !is_listed {
                    edges.push([u as u32, v as u32]);
                }
            }
        }
        Ok(edges)
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.letters.len() / self.window as usize
    }

    /// The number of edges.
    pub fn edges(&self) -> usize {
        self.edges.len()
    }

    /// The windows, in the order of the vertices.
    pub fn windows(&self) -> impl Iterator<Item = &[u32]> {
        self.letters.chunks(self.window as usize)
    }

    /// The window of a vertex.
    pub(super) fn word(&self, vertex: usize) -> &[u32] {
        &self.letters[vertex * self.window as usize..][..self.window as usize]
    }

    /// The first vertex whose window is not below `word`, by binary search.
    pub(super) fn first_vertex_from(&self, word: &[u32]) -> usize {
        let mut range = 0..self.vertices();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range =
                if self.word(middle) < word { middle + 1..range.end } else { range.start..middle };
        }
        range.start
    }

    /// The two vertices of each edge.
    pub(super) fn ends(&self) -> impl Iterator<Item = (usize, usize)> {
        self.edges.iter().map(|&[u, v]| (u as usize, v as usize))
    }

    /// Whether `colouring` gives each vertex a colour below `colours`, and the ends of each edge different ones.
    pub fn is_proper(&self, colouring: &[u32], colours: u32) -> bool {
        colouring.len() == self.vertices()
            && colouring.iter().all(|&colour| colour < colours)
            && self.ends().all(|(u, v)| colouring[u] != colouring[v])
    }

    /// The graph in DIMACS's .col format, with the windows as comments.
    pub fn to_col(&self) -> String {
        self.col_lines().collect()
    }

    /// The same, a line at a time.
    #[doc(hidden)]
    pub fn col_lines(&self) -> impl Iterator<Item = String> {
        let names =
            (1..).zip(self.windows()).map(|(v, w)| format!("c {v}: {}\n", w.iter().join(" ")));
        let edges = self.ends().map(|(u, v)| format!("e {} {}\n", u + 1, v + 1));
        names.chain([format!("p edge {} {}\n", self.vertices(), self.edges())]).chain(edges)
    }

    /// The graph in DOT, filled with a colouring if one is given.
    pub fn to_dot(&self, colouring: Option<&[u32]>) -> String {
        self.dot_lines(colouring).collect()
    }

    /// The same, a line at a time.
    #[doc(hidden)]
    pub fn dot_lines(&self, colouring: Option<&[u32]>) -> impl Iterator<Item = String> {
        // The colours are spread evenly round the circle of hues.
        let count = colouring.and_then(|all| all.iter().max()).map_or(1.0, |&c| f64::from(c) + 1.0);
        let vertex = move |(v, window): (usize, &[u32])| {
            let fill = colouring.and_then(|all| all.get(v)).map_or(String::new(), |&colour| {
                format!(", style=filled, fillcolor=\"{:.4} 0.4 1\"", f64::from(colour) / count)
            });
            format!("  {} [label=\"{}\"{fill}];\n", v + 1, window.iter().join(" "))
        };
        let edges = self.ends().map(|(u, v)| format!("  {} -- {};\n", u + 1, v + 1));
        let vertices = self.windows().enumerate().map(vertex);
        itertools::chain!(["graph {\n".into()], vertices, edges, ["}\n".into()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The example at the top of this file.
    #[test]
    fn rising_pairs_are_joined_where_they_overlap() {
        let graph = Neighbourhood::new(Words::Increasing, 2, 4).unwrap();
        let edge = |(u, v)| [graph.word(u), graph.word(v)].concat();
        let edges = graph.ends().map(edge).collect_vec();
        assert_eq!(edges, [[1, 2, 2, 3], [1, 2, 2, 4], [1, 3, 3, 4], [2, 3, 3, 4]]);
    }
}
