//! Bourreau, Narayanan and Nolin's *Optimal Deterministic Rendezvous in Labeled Lines*, as Vasilii Nesterov's
//! formalisation states it. Levels are that paper's, and to touch is to meet or to swap the ends of an edge.

mod construction;
mod passes;
mod walks;

use super::claim::Status::{Exact, Proved, Sampled};
use super::entry::{Entry, entry};

#[rustfmt::skip]
pub(super) const ENTRIES: &[Entry] = &[
    entry("bnn-1.1", Proved, "For each node u within D of a start, the plain agents touch by (896 kappa + 14336) D level(u), and the careful ones meet by four times that.", passes::theorem),
    entry("bnn-2.1", Sampled, "Nodes of level i with at most 16 neighbours get different values below 4096 in i + 3 rounds.", construction::linial),
    entry("bnn-3.1", Sampled, "If the plain agents touch by t at the delay ceil(tau / 4), the careful ones meet by 4 t at the delay tau.", walks::careful),
    entry("bnn-3.2", Exact, "Agents touch if their order reverses, or if one visits both ends of an interval while the other stays inside.", walks::touch),
    entry("bnn-3.4", Sampled, "A level alone keeps nodes that are R apart, with one within R - 1 of each of its nodes.", construction::kept_alone),
    entry("bnn-3.5", Sampled, "There is a coloured ruling set with the properties G1 to G5, for kappa = 40001.", construction::ruling_set),
    entry("bnn-4.1", Exact, "Pass L begins at home, at T = 28 (L - 1).", passes::timetable),
    entry("bnn-4.2", Exact, "Until T + L / 2 an agent is within L / 2 of home, and from T to T + 3 L it visits all nodes within L.", passes::range),
    entry("bnn-4.3", Exact, "With L = 2^(ceil(log D) + 1), the delay is below 5 L / 2 <= 10 D, or the agents touch by T + 3 L.", passes::long_delay),
    entry("bnn-4.4", Sampled, "If a node u is within 2 D of the start and L >= 8 kappa D level(u) + 128 D, pass L has a plan with R >= 2 D.", construction::progress),
    entry("bnn-4.5", Exact, "With a delay below 10 D and different R in pass L, the larger at least D, the agents touch by T + 7 L.", passes::different_spacings),
    entry("bnn-4.6", Exact, "With a delay below 10 D, one R >= D and one member, the agents meet by T + 5 L.", passes::same_member),
    entry("bnn-4.7", Exact, "With a delay below 10 D, one R >= D and members of different colours, the agents touch by T + 28 L, in a bit in which the colours differ.", passes::different_colours),
];
