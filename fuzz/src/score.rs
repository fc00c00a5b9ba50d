//! Meeting times as libFuzzer features, so that it keeps and mutates the slowest inputs.
//!
//! Coverage alone cannot tell a slow meeting from a fast one. Each (distance, levels) has a champion time
//! and a row of extra counters. An input that reaches the champion sets the counter of its time.

use crate::instance::{MAX_DISTANCE, MAX_LEVEL};
use linemeet_core::{Round, Setting};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicI64, AtomicU8, Ordering::Relaxed};

const CELLS: usize = (MAX_DISTANCE * MAX_LEVEL * MAX_LEVEL) as usize;
/// A prime, since times tend to differ by multiples of D and of kappa.
const SLOTS: usize = 61;

static CHAMPIONS: [AtomicI64; CELLS] = [const { AtomicI64::new(0) }; CELLS];

// SAFETY: libFuzzer reads and clears this section as plain bytes between runs, on the thread that runs
// the target. `AtomicU8` has the layout of a byte, and every value is valid.
#[allow(unsafe_code, reason = "the section is libFuzzer's interface for extra features")]
#[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
#[used]
static COUNTERS: [[AtomicU8; SLOTS]; CELLS] =
    [const { [const { AtomicU8::new(0) }; SLOTS] }; CELLS];

/// `LINEMEET_FUZZ_FEEDBACK=off` leaves only coverage, for comparison.
static IS_ON: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("LINEMEET_FUZZ_FEEDBACK").is_none_or(|value| value != "off"));

pub(crate) fn reward(setting: &Setting, time: Round) {
    let [early, late] = setting.levels.map(|level| level.get().min(MAX_LEVEL) - 1);
    let cell = (((setting.distance.get().min(MAX_DISTANCE) - 1) * MAX_LEVEL + early) * MAX_LEVEL
        + late) as usize;
    if *IS_ON && CHAMPIONS[cell].fetch_max(time, Relaxed) <= time {
        COUNTERS[cell][time as usize % SLOTS].store(1, Relaxed);
    }
}
