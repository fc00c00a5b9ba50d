//! What a search logs about its choice of engine. A process has one logger, so this is one test.

mod common;

use common::space;
use linemeet_core::algorithms::{KnownDistance, OwnLabel};
use linemeet_search::{Context, search};
use log::{Level, LevelFilter, Log, Metadata, Record};
use std::sync::Mutex;

struct Lines(Mutex<Vec<(Level, String)>>);

static LINES: Lines = Lines(Mutex::new(Vec::new()));

impl Log for Lines {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        self.0.lock().unwrap().push((record.level(), record.args().to_string()));
    }

    fn flush(&self) {}
}

/// Checks that the lines since the last call have this level, and begin with these words.
#[track_caller]
fn assert_logged(level: Level, beginnings: &[&str]) {
    let lines = std::mem::take(&mut *LINES.0.lock().unwrap());
    assert_eq!(lines.len(), beginnings.len(), "{lines:#?}");
    for ((found_level, line), beginning) in lines.iter().zip(beginnings) {
        assert!(*found_level == level && line.starts_with(beginning), "{lines:#?}");
    }
}

#[test]
fn each_engine_is_logged_with_its_reason_and_its_time() {
    log::set_logger(&LINES).unwrap();
    log::set_max_level(LevelFilter::Debug);

    search(&OwnLabel, &space(2, "4"), &()).unwrap();
    assert_logged(
        Level::Info,
        &[
            "D = 2: trying enumeration of answers, because ",
            "D = 2: enumeration of answers gives no upper bound: the algorithm reads the label of its start",
            "D = 2: enumeration of answers took ",
            "D = 2: trying enumeration of answers for each pair of start labels, because ",
            "D = 2: enumeration of answers for each pair of start labels took ",
            "D = 2: shrinking and replaying the witness took ",
        ],
    );

    // A search inside a larger run must not flood the output of `--verbose`.
    search(&KnownDistance, &space(1, "4"), &Context::new().quiet()).unwrap();
    assert_logged(
        Level::Debug,
        &[
            "D = 1: trying enumeration of answers, because ",
            "D = 1: enumeration of answers took ",
            "D = 1: shrinking and replaying the witness took ",
        ],
    );
}
