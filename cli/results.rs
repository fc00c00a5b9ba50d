//! What becomes of the rows of `search`, `attack`, `exhaust` and `merge`.

use crate::args::Global;
use crate::output::Output;
use crate::pins::PinFile;
use crate::save::{self, SaveArg};
use anyhow::Result;
use linemeet::{Status, WorstCases};
use std::path::PathBuf;

/// Pins the answer, saves its witnesses, and prints it. No failure prevents what follows it.
pub fn report(
    answer: &WorstCases,
    save: &SaveArg,
    pin: Option<PinFile>,
    global: &Global,
) -> Result<Status> {
    let pinned = pin.map_or(Ok(()), |pin| pin.store(answer));
    let mut output = Output::of(answer);
    let mut saved = Ok(());
    if let Some(folder) = &save.save {
        saved =
            save::witnesses(folder, answer).map(|paths| output.notes.extend(where_saved(&paths)));
    } else if !answer.results.is_empty() {
        let advice = "--save DIR writes the witnesses as case files; --json prints them.";
        output.notes.push(advice.into());
    }
    let status = output.print(global);
    pinned.and(saved).and(status)
}

fn where_saved(paths: &[PathBuf]) -> Option<String> {
    Some(match paths {
        [path] => format!("Saved {}.", path.display()),
        _ => format!("Saved {} cases in {}.", paths.len(), paths.first()?.parent()?.display()),
    })
}
