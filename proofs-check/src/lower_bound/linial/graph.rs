//! Linial's neighbourhood graphs, and their colourability as a formula.

use super::words::Words;
use crate::lower_bound::checks::{at_most, in_range};
use itertools::Itertools;
use linemeet_search::Result;
use linemeet_search::sat::{Cnf, Literal};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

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
    /// The windows in lexicographic order. Two words that join the same windows give one edge.
    graph: UnGraph<Box<[u32]>, ()>,
}

impl Neighbourhood {
    /// Builds the graph, or says how large it would be.
    pub fn new(words: Words, window: u32, labels: u32) -> Result<Self> {
        in_range("the window", window, MAX_WINDOW)?;
        in_range("the number of labels", labels, u32::MAX)?;
        let fix = "lower the window or the labels";
        at_most("the graph", words.count(window, labels), "vertices", MAX_VERTICES, fix)?;
        at_most("the graph", words.count(window + 1, labels), "edges", MAX_EDGES, fix)?;
        let mut this = Self { words, window, labels, graph: UnGraph::default() };
        words.for_each(window, labels, &mut |word| _ = this.graph.add_node(word.into()));
        let joins = |from: &[u32], to: &[u32]| {
            from[1..] == to[..to.len() - 1] && words.allows(from, to[to.len() - 1])
        };
        for u in 0..this.vertices() {
            let from = this.word(u).to_vec();
            for v in this.first_from(&from[1..])..this.vertices() {
                if !this.word(v).starts_with(&from[1..]) {
                    break;
                }
                if joins(&from, this.word(v)) && (u < v || !joins(this.word(v), &from)) {
                    this.graph.add_edge(NodeIndex::new(u), NodeIndex::new(v), ());
                }
            }
        }
        Ok(this)
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.graph.node_count()
    }

    /// The number of edges.
    pub fn edges(&self) -> usize {
        self.graph.edge_count()
    }

    /// The windows, in the order of the vertices.
    pub fn windows(&self) -> impl Iterator<Item = &[u32]> {
        self.graph.node_weights().map(AsRef::as_ref)
    }

    fn word(&self, vertex: usize) -> &[u32] {
        &self.graph[NodeIndex::new(vertex)]
    }

    /// The first vertex whose window is not below `word`.
    fn first_from(&self, word: &[u32]) -> usize {
        self.graph.raw_nodes().partition_point(|node| *node.weight < *word)
    }

    fn ends(&self) -> impl Iterator<Item = (usize, usize)> {
        self.graph.edge_references().map(|edge| (edge.source().index(), edge.target().index()))
    }

    /// Whether `colouring` gives each vertex a colour below `colours`, and the ends of each edge two.
    pub fn is_proper(&self, colouring: &[u32], colours: u32) -> bool {
        colouring.len() == self.vertices()
            && colouring.iter().all(|&colour| colour < colours)
            && self.ends().all(|(u, v)| colouring[u] != colouring[v])
    }

    /// The graph in DIMACS's .col format, with the windows as comments.
    pub fn to_col(&self) -> String {
        let names =
            (1..).zip(self.windows()).map(|(v, w)| format!("c {v}: {}\n", w.iter().join(" ")));
        let edges = self.ends().map(|(u, v)| format!("e {} {}\n", u + 1, v + 1));
        names
            .chain([format!("p edge {} {}\n", self.vertices(), self.edges())])
            .chain(edges)
            .collect()
    }

    /// The graph in DOT, filled with a colouring if one is given.
    pub fn to_dot(&self, colouring: Option<&[u32]>) -> String {
        let count = colouring.and_then(|all| all.iter().max()).map_or(1.0, |&c| f64::from(c) + 1.0);
        let vertex = |(v, window): (usize, &[u32])| {
            let fill = colouring.and_then(|all| all.get(v)).map_or(String::new(), |&colour| {
                format!(", style=filled, fillcolor=\"{:.4} 0.4 1\"", f64::from(colour) / count)
            });
            format!("  {} [label=\"{}\"{fill}];\n", v + 1, window.iter().join(" "))
        };
        let edges = self.ends().map(|(u, v)| format!("  {} -- {};\n", u + 1, v + 1));
        format!("graph {{\n{}}}\n", self.windows().enumerate().map(vertex).chain(edges).join(""))
    }

    /// The formula that says that there is a colouring. With C colours, variable C v + c + 1 gives vertex v,
    /// counted from 0, the colour c. Later variables serve to break symmetry.
    pub fn formula(&self, colours: u32, symmetry: Symmetry) -> Result<Cnf> {
        let (n, c) =
            (self.vertices(), in_range("the number of colours", colours, u32::MAX)? as usize);
        let clauses = c as f64 * (self.edges() as f64 + n.max(1) as f64 * c as f64 / 2.0);
        at_most("the formula", clauses, "clauses", MAX_CLAUSES, "lower the colours or the labels")?;
        let variable = |vertex: usize, colour: usize| (vertex * c + colour + 1) as Literal;
        let mut formula = Cnf::default();
        for v in 0..n {
            let first = formula.fresh(c);
            formula.add((0..c).map(|colour| variable(v, colour)));
            formula.at_most_one(first, c);
        }
        for ((u, v), colour) in
            self.ends().flat_map(|edge| (0..c).map(move |colour| (edge, colour)))
        {
            formula.add([-variable(u, colour), -variable(v, colour)]);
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
                    .map(|v| (v, self.with_swapped(v, label)))
                    .filter(|(v, image)| v < image)
                    .flat_map(|(v, image)| {
                        (0..c).map(move |k| (variable(v, k), variable(image, k)))
                    });
                formula.not_below(pairs.take(COMPARED));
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
