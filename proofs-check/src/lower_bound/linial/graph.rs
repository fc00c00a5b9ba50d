//! Linial's neighbourhood graphs, and their colourability as a formula.

use super::words::Words;
use crate::lower_bound::checks::{at_most, in_range};
use itertools::Itertools;
use linemeet_core::Limits;
use linemeet_search::sat::{Cnf, Literal};
use linemeet_search::{Monitor, Result};

pub(in crate::lower_bound) const MAX_WINDOW: u32 = 64;
const MAX_VERTICES: f64 = 2e6;
const MAX_EDGES: f64 = 1e7;
const MAX_CLAUSES: f64 = 3e7;
/// A symmetry is broken on so many variables. The later ones hardly ever decide the comparison.
const COMPARED: usize = 200;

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
        let bytes = 4.0 * (vertices * f64::from(window) + 2.0 * edges);
        limits.fit(
            format_args!("a graph of {vertices:.1e} vertices and {edges:.1e} edges"),
            bytes as u128,
        )?;

        let mut this = Self { words, window, labels, letters: Vec::new(), edges: Vec::new() };
        words.for_each(window, labels, &mut |word| {
            monitor.check().map(|()| this.letters.extend(word))
        })?;
        let joins = |from: &[u32], to: &[u32]| {
            from[1..] == to[..to.len() - 1] && words.allows(from, to[to.len() - 1])
        };
        let mut edges = Vec::new();
        for (u, from) in this.windows().enumerate() {
            monitor.check()?;
            let after = this.first_from(&from[1..])..this.vertices();
            for v in after.take_while(|&v| this.word(v).starts_with(&from[1..])) {
                if joins(from, this.word(v)) && (u < v || !joins(this.word(v), from)) {
                    edges.push([u as u32, v as u32]);
                }
            }
        }
        Ok(Self { edges, ..this })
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

    fn word(&self, vertex: usize) -> &[u32] {
        &self.letters[vertex * self.window as usize..][..self.window as usize]
    }

    /// The first vertex whose window is not below `word`.
    fn first_from(&self, word: &[u32]) -> usize {
        let mut range = 0..self.vertices();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range =
                if self.word(middle) < word { middle + 1..range.end } else { range.start..middle };
        }
        range.start
    }

    fn ends(&self) -> impl Iterator<Item = (usize, usize)> {
        self.edges.iter().map(|&[u, v]| (u as usize, v as usize))
    }

    /// Whether `colouring` gives each vertex a colour below `colours`, and the ends of each edge two.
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

    /// About how many clauses the formula has. Nearly all have two literals.
    pub(super) fn clauses(&self, colours: u32) -> f64 {
        let colours = f64::from(colours);
        colours * (self.edges() as f64 + self.vertices().max(1) as f64 * colours / 2.0)
    }

    /// The formula that says that there is a colouring. With C colours, variable C v + c + 1 gives vertex v,
    /// counted from 0, the colour c. Later variables serve to break symmetry.
    pub fn formula(&self, colours: u32, symmetry: Symmetry) -> Result<Cnf> {
        self.formula_within(colours, symmetry, Limits::default(), &())
    }

    /// The same within a limit on memory, and until the monitor stops it.
    pub fn formula_within(
        &self,
        colours: u32,
        symmetry: Symmetry,
        limits: Limits,
        monitor: &dyn Monitor,
    ) -> Result<Cnf> {
        let n = self.vertices();
        let c = in_range("the number of colours", colours, u32::MAX)? as usize;
        let clauses = self.clauses(colours);
        at_most("the formula", clauses, "clauses", MAX_CLAUSES, "lower the colours or the labels")?;
        limits.fit(format_args!("a formula of {clauses:.1e} clauses"), 12 * clauses as u128)?;
        let variable = |vertex: usize, colour: usize| (vertex * c + colour + 1) as Literal;
        let mut formula = Cnf::default();
        for v in 0..n {
            monitor.check()?;
            let first = formula.fresh(c);
            formula.add((0..c).map(|colour| variable(v, colour)));
            formula.at_most_one(first, c);
        }
        for (u, v) in self.ends() {
            monitor.check()?;
            (0..c).for_each(|colour| formula.add([-variable(u, colour), -variable(v, colour)]));
        }
        if symmetry == Symmetry::Kept || n == 0 {
            return Ok(formula);
        }
        // Each symmetry exchanges pairs of variables. Once the earlier of a pair equals the later, the later
        // needs no comparison.
        for colour in 1..c {
            let pairs = (0..n).map(|v| (variable(v, colour - 1), variable(v, colour)));
            formula.not_below(pairs.take(COMPARED));
        }
        if self.words != Words::Increasing || self.window == 1 {
            for label in 1..self.labels {
                let pairs = (0..n)
                    .take_while(|_| !monitor.should_stop())
                    .map(|v| (v, self.with_swapped(v, label)))
                    .filter(|(v, image)| v < image)
                    .flat_map(|(v, image)| {
                        (0..c).map(move |k| (variable(v, k), variable(image, k)))
                    });
                formula.not_below(pairs.take(COMPARED));
                monitor.check()?;
            }
        }
        Ok(formula)
    }

    /// The image of a vertex when `label` and the next change places.
    fn with_swapped(&self, vertex: usize, label: u32) -> usize {
        let swap = |&l: &u32| if l == label { l + 1 } else { l - u32::from(l == label + 1) };
        self.first_from(&self.word(vertex).iter().map(swap).collect_vec())
    }
}

/// Whether a formula has clauses that leave one of each set of symmetric solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symmetry {
    /// It has: it is satisfiable exactly if the plain one is, and far easier to refute.
    Broken,
    /// It is the plain formula.
    Kept,
}
