//! Section 5: rendezvous at an unknown distance. Alpha is the early agent and beta the late one.
//!
//! Each statement names the assumption on the delay that the paper makes once for its subsection.

mod chains;
mod equal;
mod facts;
mod lemma;
mod searching;
mod setting;
mod timetable;
mod unequal;

use super::claim::Status::{Exact, Slip};
use super::entry::{Entry, entry};

#[rustfmt::skip]
pub(super) const ENTRIES: &[Entry] = &[
    entry("fact-5.1", Exact, "Phase g of epoch j lasts (72 * 2^j + 4 g) kappa log* v rounds.", facts::phase_length),
    entry("fact-5.2", Exact, "Epoch j lasts 2^(j-1) (75 * 2^j - 2) kappa log* v rounds.", facts::epoch_length),
    entry("fact-5.3", Exact, "The first M epochs last F(M) = 2 (25 * 4^M - 2^M - 24) kappa log* v rounds.", facts::epoch_sum),
    entry("corollary-5.4", Exact, "F(M) is O(4^M log* v); we take the constant 50 kappa from Fact 5.3.", facts::running_time),
    entry("fact-5.5", Exact, "An epoch is over twice as long as the one before, and longer than all earlier ones together.", facts::epochs_grow),
    entry("fact-5.6", Exact, "The first phase of an epoch is no longer than its mean phase.", facts::first_phase),
    entry("fact-5.7", Exact, "From epoch 3 on, the last phase is under half of its epoch.", facts::last_phase),
    entry("fact-5.8", Slip, "From any round of a phase g before the last block of epoch j, an agent visits all nodes within g in 44 * 2^j kappa log* v rounds.", searching::next_search),
    entry("fact-5.10", Exact, "Phase D lies in the critical epoch, dcrit = 1 + floor(log D).", facts::critical_epoch),
    entry("fact-5.11", Exact, "After the critical epoch, each guess is at least D and each search radius exceeds 2^dcrit.", facts::later_epochs),
    entry("lemma-5.12", Exact, "In an epoch j > dcrit, before its last block, an agent visits all nodes within D in 44 * 2^j kappa log* v rounds.", searching::next_search_of_d),
    entry("lemma-5.13", Exact, "If beta sleeps through alpha's critical epoch, they meet by its end.", equal::long_delay),
    entry("lemma-5.14", Exact, "With equal levels and a delay of at most one block, they meet by the end of alpha's phase D.", equal::short_delay),
    entry("lemma-5.15", Exact, "With equal levels and a delay between one block and F(dcrit), if alpha is in epoch dcrit + m when beta begins phase D, the delay exceeds a block of that epoch.", equal::lead_needs_delay),
    entry("lemma-5.16", Slip, "With equal levels and a delay between one block and F(dcrit), if alpha is in epoch dcrit + m when beta begins phase D, they meet by the end of alpha's next epoch.", equal::lead_gives_meeting),
    entry("lemma-5.17", Exact, "With equal levels and a delay between one block and F(dcrit), they meet by the end of alpha's epoch dcrit + 2.", equal::medium_delay),
    entry("lemma-5.18", Exact, "With equal levels they meet in O(D^2 log* l) rounds; the paper names no constant, and we work out 3200 kappa from its proof.", equal::any_delay),
    entry("lemma-5.19", Exact, "With a delay below F(dcrit): if beta's level is over 12 D^2 times alpha's, they meet by the end of alpha's epoch dcrit + 1.", unequal::lemma_19),
    entry("lemma-5.20", Slip, "With a delay below F(dcrit): if beta's level is mu times alpha's, 4 < mu <= 12 D^2, they meet by the end of alpha's epoch dcrit + log mu + 1.", unequal::lemma_20),
    entry("lemma-5.21", Exact, "With a delay below F(dcrit): if beta's level is mu times alpha's, 3 < mu <= 4, they meet by the end of alpha's epoch dcrit + 2.", unequal::lemma_21),
    entry("lemma-5.22", Exact, "With a delay below F(dcrit): if beta's level is mu times alpha's, 1 < mu <= 3, they meet by the end of alpha's epoch dcrit + 2.", unequal::lemma_22),
    entry("lemma-5.23", Exact, "If beta has the larger level L, they meet in O(D^2 L min(L, D^2)) rounds; the paper names no constant, and we work out 3200 kappa D^2 L min(L, 3 D^2) from its proof.", unequal::lemma_23),
    entry("lemma-5.24", Exact, "If alpha has the larger level L and the delay is below F(dcrit), beta finishes epoch M = dcrit + log L no later than alpha does.", unequal::lemma_24),
    entry("lemma-5.25", Slip, "With a delay below F(dcrit): if alpha's level is over 4 D times beta's and beta does not finish the critical epoch first, they meet by the end of alpha's epoch dcrit + 1.", unequal::lemma_25),
    entry("lemma-5.26", Exact, "With a delay below F(dcrit): if alpha's level is over 4 D times beta's and beta finishes the critical epoch first, they meet by the end of alpha's epoch dcrit + 2.", unequal::lemma_26),
    entry("lemma-5.27", Exact, "With a delay below F(dcrit): if alpha's level L is mu times beta's, 4 < mu <= 4 D, they meet by the end of alpha's epoch dcrit + log L + 2.", unequal::lemma_27),
    entry("lemma-5.28", Slip, "With a delay below F(dcrit): if alpha's level L is mu times beta's, 3 < mu <= 4, they meet by the end of alpha's epoch dcrit + log L + 1.", unequal::lemma_28),
    entry("lemma-5.29", Slip, "With a delay below F(dcrit): if alpha's level L is mu times beta's, 1 < mu <= 3, they meet by the end of alpha's epoch dcrit + log L + 1.", unequal::lemma_29),
    entry("lemma-5.30", Exact, "If alpha has the larger level L, they meet in O(D^2 L^3) rounds; the paper names no constant, and we work out 3200 kappa from its proof.", unequal::lemma_30),
    entry("theorem-5.31", Exact, "At an unknown distance the agents meet in O(D^2 (log* l)^3) rounds; the paper names no constant, and we work out 3200 kappa from its proofs.", unequal::theorem),
];
