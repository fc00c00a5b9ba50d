//! The row of nodes under a diagram: the labels that the agents used.

use super::run::Run;
use crate::picture::scene::{Anchor, Ink, Scene, Text};
use crate::picture::text;
use linemeet_core::Position;
use std::cmp::Reverse;
use std::collections::BTreeSet;

const LEFT: f64 = 72.0;
/// More would never fit.
const MAX_NODES: usize = 20;

struct Node {
    position: Position,
    label: String,
    /// The agent that starts on it.
    agent: Option<usize>,
    width: f64,
}

/// Adds the row, unless no label was used.
pub fn row(scene: &mut Scene, run: &Run<'_>) {
    let read: BTreeSet<_> =
        run.reads.iter().flatten().flat_map(|reads| reads.labels.keys().copied()).collect();
    if read.is_empty() {
        return;
    }
    let room = scene.width - LEFT - 8.0;
    let nodes = chosen(run, &read, room);
    let shown = nodes.iter().filter(|node| read.contains(&node.position)).count();
    scene.height += 6.0;
    let heading = match read.len() {
        all if all == shown => "The labels that the agents used".into(),
        all => format!("{shown} of the {} labels that the agents used", text::number(all as i64)),
    };
    scene.paragraph(&heading, Text::bold);

    let y = scene.height + 30.0;
    scene.height += 70.0;
    for (name, y) in [("label", y - 12.0), ("used by", y + 3.5), ("position", y + 21.0)] {
        scene.text(Text::new((LEFT - 6.0, y), Anchor::End, name).ink(Ink::Grey).small());
    }
    let spare = room - nodes.iter().map(|node| node.width).sum::<f64>();
    let gap = (spare / nodes.len() as f64).min(40.0);
    let mut right = LEFT;
    let mut centre = |node: &Node| {
        right += node.width + gap;
        right - (node.width + gap) / 2.0
    };
    let nodes: Vec<_> = nodes.iter().map(|node| (centre(node), node)).collect();
    for ((from, a), (to, b)) in nodes.iter().zip(&nodes[1..]) {
        let pen = Ink::Grey.pen(1.1);
        scene.line(
            (*from, y),
            (*to, y),
            if b.position == a.position + 1 { pen } else { pen.dotted() },
        );
    }
    nodes.into_iter().for_each(|(x, node)| draw(scene, run, node, (x, y)));
}

/// The starts and as many other nodes as fit, by position. Those used last and nearest a start come first.
fn chosen(run: &Run<'_>, read: &BTreeSet<Position>, mut room: f64) -> Vec<Node> {
    let (graph, starts) = (&run.case.graph, run.case.starts);
    let phases_ago = Vec::from_iter(run.reads.iter().flatten().map(|reads| {
        let last = reads.labels.values().max().copied().unwrap_or(0);
        move |position| reads.labels.get(&position).map(|phase| last - phase)
    }));
    let mut others: Vec<_> = read.iter().copied().filter(|node| !starts.contains(node)).collect();
    others.sort_by_cached_key(|&node| {
        let ago = phases_ago.iter().filter_map(|ago| ago(node)).min();
        let away = starts.map(|start| graph.distance(start, node).map_or(i64::MAX, |d| d.get()));
        (ago, away[0].min(away[1]), Reverse(graph.placed().contains_key(&node)))
    });
    let mut nodes = Vec::new();
    for position in starts.into_iter().chain(others).take(MAX_NODES) {
        let (label, agent) =
            (text::label(&graph.label(position)), starts.iter().position(|&s| s == position));
        let words = (1.13 * text::width(&label)).max(text::width(&text::number(position)));
        let width = (words + 10.0).max(if agent.is_some() { 76.0 } else { 30.0 });
        room -= width;
        if room < 0.0 && agent.is_none() {
            break;
        }
        nodes.push(Node { position, label, agent, width });
    }
    nodes.sort_by_key(|node| node.position);
    nodes
}

fn draw(scene: &mut Scene, run: &Run<'_>, node: &Node, (x, y): (f64, f64)) {
    const RADIUS: f64 = 5.5;
    let mut label = Text::new((x, y - 12.0), Anchor::Middle, &node.label);
    if let Some(agent) = node.agent {
        let (ink, forward) = (Ink::AGENTS[agent], run.tracks[agent].sign as f64);
        label = label.ink(ink).bold();
        let (back, tip) = (x + 9.0 * forward, x + 18.0 * forward);
        scene.polygon(vec![(back, y - 4.0), (tip, y), (back, y + 4.0)], ink.solid(), None);
        let level = run.case.graph.label(node.position).level();
        let words = format!("{}, level {level}", ["early", "late"][agent]);
        scene.text(Text::new((x, y + 34.0), Anchor::Middle, words).ink(ink).small());
    }
    scene.text(label);
    scene.text(Text::new((x, y + 21.0), Anchor::Middle, text::number(node.position)));
    scene.circle((x, y), RADIUS, Ink::White.solid(), None);
    // The upper half is the early agent's, and the lower half the late one's.
    for ((reads, ink), side) in run.reads.iter().flatten().zip(Ink::AGENTS).zip([-1.0, 1.0]) {
        let rim = |step: i32| {
            let (sin, cos) = (f64::from(step) * std::f64::consts::PI / 8.0).sin_cos();
            (x + RADIUS * cos, y + RADIUS * sin * side)
        };
        if reads.labels.contains_key(&node.position) {
            scene.polygon((0..=8).map(rim).collect(), ink.solid(), None);
        }
    }
    scene.circle((x, y), RADIUS, Ink::White.tint(0.0), Some(Ink::Black.pen(0.9)));
}
