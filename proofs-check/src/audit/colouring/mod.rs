//! Section 6, the colouring EarlyStopCV, and what sections 2 and 4 take from it.

mod agents;
mod choices;
mod corpus;
mod executions;
pub(super) mod kappa;

pub(super) use agents::{simulation, stage_1};
pub(super) use executions::within_kappa;

use super::claim::Status::{Exact, Sampled, Slip};
use super::entry::{Entry, entry};
use executions as runs;

#[rustfmt::skip]
pub(super) const ENTRIES: &[Entry] = &[
    entry("proposition-6.1", Exact, "EncodeSF gives different strings different encodings.", choices::decodable),
    entry("proposition-6.2", Exact, "The encodings of two different strings differ within the length of the shorter.", choices::suffix_free),
    entry("lemma-6.3", Exact, "If the smaller of two different numbers has l bits, CVChoice gives at most 8 l + 3.", choices::choice_is_small),
    entry("lemma-6.4", Slip, "For an own colour of l bits, ChooseNewColour gives Pdone, Cdone or at most max(11, 8 l + 3).", choices::new_colour_is_small),
    entry("proposition-6.5", Sampled, "A node skips Phase 1 exactly if its first colour is at most 51 or marks a local extreme.", runs::never_phase_1),
    entry("proposition-6.6", Sampled, "A node's rounds of Phase 1 follow one another from round 3 on.", runs::phase_1_rounds),
    entry("lemma-6.7", Sampled, "In each round of Phase 1 but the last, a colour of l bits becomes a number up to 8 l + 3.", runs::colour_shrinks),
    entry("lemma-6.8", Sampled, "A node with a label v > 51 performs Phase 1 at most log* v + 1 times.", runs::phase_1_is_short),
    entry("claim-7", Sampled, "After round j < log* v, the colour of a node v in Phase 1 is at most 20 times the (j - 2)-fold logarithm of v.", runs::iterated_logarithm),
    entry("lemma-6.9", Sampled, "A node performs Phase 2 at most 56 times.", runs::phase_2_is_short),
    entry("theorem-6.10", Sampled, "A node v stops within log* v + 59 rounds.", runs::stops_in_time),
    entry("proposition-6.11", Sampled, "Round 2 marks exactly the local extremes, and gives every other node its smaller neighbour as parent and its larger as child.", runs::orientation),
    entry("proposition-6.12", Sampled, "Until its Phase 2, a node holds its neighbours' current Phase 1 colours.", runs::knows_neighbours),
    entry("corollary-6.13", Sampled, "ChooseNewColour is given the parent's and the child's colours of the round before.", runs::knows_neighbours),
    entry("proposition-6.14", Sampled, "A Phase 1 colour does not change in Phase 2.", runs::stays_settled),
    entry("lemma-6.15", Sampled, "Neighbours with different colours keep them different in a round in which neither performs Phase 1.", runs::neither_in_phase_1),
    entry("lemma-6.16", Sampled, "A local extreme and a neighbour with a different colour keep them different.", runs::beside_an_extreme),
    entry("proposition-6.17", Sampled, "A node takes Pdone only if its parent's colour was at most 51 in the round before.", runs::pdone_has_cause),
    entry("proposition-6.18", Sampled, "The child of a node that has just performed Phase 1 has not settled on Pdone.", runs::child_is_not_pdone),
    entry("lemma-6.19", Slip, "Neighbours that are no extremes keep their colours different in a round in which just one performs Phase 1.", runs::one_in_phase_1),
    entry("lemma-6.20", Exact, "If b differs from a and from c, then CVChoice(a, b) differs from CVChoice(b, c).", choices::choices_differ),
    entry("lemma-6.21", Sampled, "Properly coloured neighbours keep their colours different in a round in which both perform Phase 1.", runs::both_in_phase_1),
    entry("lemma-6.22", Sampled, "Neighbours have different Phase 1 colours after every round from 2 on.", runs::always_different),
    entry("lemma-6.23", Sampled, "Neighbours settle on different Phase 1 colours.", runs::settle_differently),
    entry("proposition-6.24", Sampled, "Each node chooses one final colour and stops.", runs::each_node_chooses),
    entry("proposition-6.25", Sampled, "One of 0, 1 and 2 is free when a node chooses, and it takes the least.", runs::a_colour_is_free),
    entry("lemma-6.26", Sampled, "Neighbours that settled on different colours choose their final ones in different rounds.", runs::choose_apart),
    entry("lemma-6.27", Sampled, "Neighbours that choose in different rounds choose different final colours.", runs::later_avoids_earlier),
    entry("theorem-6.28", Sampled, "The final colours are a proper 3-colouring.", runs::proper),
];
