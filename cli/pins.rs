//! `--pin`: a question with its answer, kept in a file for `check`.

use crate::args::Global;
use crate::{files, output};
use anyhow::{Context, Result, anyhow};
use linemeet::command::{Pin, Pinnable, folder_of};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct PinArg {
    /// Add the question and its answer to this file, for `check`
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    pin: Option<PathBuf>,
}

impl PinArg {
    /// To be called before the work begins. `Q` has the command's flags that make up its question.
    pub fn prepare<Q: clap::Args>(&self, global: &Global) -> Result<Option<PinFile>> {
        let (Some(path), Some((command, typed))) = (&self.pin, &global.typed) else {
            return Ok(None);
        };
        let file = files::reserve_shared(path)?;
        let editable = files::contents(&file).and_then(|old| Ok(Pin::accepts(&old)?));
        editable.map_err(|why| anyhow!("{}: {why:#}; it is left as it is", path.display()))?;
        let pin = Pin::new::<Q>(command, typed, folder_of(&file))?;
        Ok(Some(PinFile { path: path.clone(), file, pin }))
    }
}

/// A pin file that waits for an answer.
pub struct PinFile {
    /// As the user gave it.
    path: PathBuf,
    /// Without links.
    file: PathBuf,
    pin: Pin,
}

impl PinFile {
    /// Adds the pin, or replaces the answer if the question is there. A run that was stopped has no answer.
    pub fn store(mut self, answer: &impl Pinnable) -> Result<()> {
        let name = self.path.display();
        let Some(lines) = answer.pinned() else {
            output::note(format_args!("the answer is not whole, so {name} is left as it is"));
            return Ok(());
        };
        let mut changes = Vec::new();
        let add = |old: &[u8]| {
            let (new, differences) = self.pin.add_to(old, &lines)?;
            changes = differences;
            Ok(new)
        };
        files::update(&self.file, add).with_context(|| name.to_string())?;
        output::note(format_args!("pinned in {name}: {}", self.pin.question()));
        changes.iter().for_each(|change| output::note(format_args!("  changed: {change}")));
        Ok(())
    }
}
