//! What a script did wrong, as one line that names the place.

use super::meter::{Cause, INSTRUCTIONS, MEMORY, SECONDS};
use crate::Error;

/// What Lua calls the script in its own messages. It would cut a long path short.
pub(super) const SCRIPT: &str = "script";
/// What it calls our own Lua.
pub(super) const SANDBOX: &str = "sandbox";
/// What it calls an integer or a label that is none of its own integers.
pub(super) const LARGE: &str = "large number";
/// What our operators call such a label.
pub(super) const LARGE_LABEL: &str = "large label";

/// The globals and fields of standard Lua that a script does not get.
const ABSENT: [&str; 17] = [
    "os",
    "io",
    "debug",
    "package",
    "require",
    "dofile",
    "load",
    "loadfile",
    "coroutine",
    "pcall",
    "xpcall",
    "collectgarbage",
    "warn",
    "utf8",
    "random",
    "randomseed",
    "dump",
];

#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub(super) cause: Cause,
    pub(super) line: Option<usize>,
    pub(super) phase: Option<u64>,
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self { cause, line: None, phase: None }
    }
}

impl From<mlua::Error> for Fault {
    fn from(error: mlua::Error) -> Self {
        match error {
            mlua::Error::CallbackError { cause, .. } => (*cause).clone().into(),
            mlua::Error::MemoryError(_) => Cause::Memory.into(),
            mlua::Error::RuntimeError(message) | mlua::Error::SyntaxError { message, .. } => {
                Self::mistake(&message)
            }
            other => Self::mistake(&other.to_string()),
        }
    }
}

impl Fault {
    /// A message, from which the place that Lua puts in front is taken off.
    pub(super) fn mistake(message: &str) -> Self {
        let message = message.split("\nstack traceback:").next().unwrap_or_default();
        let place = |chunk: &str| {
            let (line, rest) = message.strip_prefix(chunk)?.strip_prefix(':')?.split_once(": ")?;
            Some((line.parse::<usize>().ok()?, rest))
        };
        let (line, message) = match (place(SCRIPT), place(SANDBOX)) {
            (Some((line, rest)), _) => (Some(line), rest),
            // The variables of our own Lua would mean nothing to the user.
            (_, Some((_, rest))) => (None, rest.split(" (local '").next().unwrap_or(rest)),
            _ => (None, message),
        };
        Self { line, ..Cause::Mistake(one_line(message)).into() }
    }

    pub(super) fn report(&self, name: &str) -> Error {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        let phase = self.phase.map(|phase| format!(" (in phase {phase})")).unwrap_or_default();
        let cause = match &self.cause {
            Cause::Interrupted => return Error::Interrupted,
            Cause::Mistake(message) => format!("{message}{}", advice(message)),
            Cause::Instructions => format!(
                "over the limit of {} million instructions; look for an endless loop, or a pattern on a long string",
                INSTRUCTIONS / 1_000_000
            ),
            Cause::Time => format!(
                "over the limit of {SECONDS} s of CPU time; look for an endless loop on large strings or tables"
            ),
            Cause::Memory => format!(
                "over the limit of {} MiB of memory; look for a string, table or recursion that grows without end",
                MEMORY >> 20
            ),
        };
        Error::Algorithm(format!("{name}{line}: {cause}{phase}"))
    }
}

fn one_line(message: &str) -> String {
    const SHOWN: usize = 300;
    let shown = message.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c });
    shown.collect::<String>() + if message.chars().nth(SHOWN).is_some() { "..." } else { "" }
}

/// The fix for those of Lua's own messages that do not suggest one.
fn advice(message: &str) -> &'static str {
    let is_nil =
        |name: &str| message.contains("a nil value") && message.contains(&format!("'{name}')"));
    if ABSENT.into_iter().any(is_nil) {
        "; a script has no files, processes, clock, randomness, modules or ways to catch an error"
    } else if message.contains("call a nil value (method ") {
        "; an agent has walk, wait, sweep, loop, offset, label, port, path_end, cycle, level, kappa, colour, quick_colour, distance and position_bit"
    } else if message.contains(&format!("a {LARGE_LABEL} value")) {
        "; a label of 2^63 or more has only comparisons, bit, bit_length and log_star"
    } else if message.contains(LARGE) {
        "; it overflows the 64 bits that this needs"
    } else {
        ""
    }
}

pub(super) fn line_in_script(frame: &mlua::Debug<'_>) -> Option<usize> {
    frame.current_line().filter(|_| frame.source().short_src.as_deref() == Some(SCRIPT))
}

/// The line of the innermost function of the script that is running.
pub(super) fn current_line(lua: &mlua::Lua) -> Option<usize> {
    (0..).map_while(|level| lua.inspect_stack(level, line_in_script)).flatten().next()
}
