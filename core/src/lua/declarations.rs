//! What the top level of a script declares.

use super::fault::Fault;
use super::numbers::whole;
use crate::Knows;
use crate::error::excerpt;
use mlua::{Table, Value};

pub(super) struct Declarations {
    pub(super) knows: Knows,
    pub(super) repeats_from: Option<u64>,
    /// The names of the two functions, as the script spells them.
    pub(super) phase: String,
    pub(super) bound: Option<String>,
}

impl Declarations {
    /// Reads the globals that running `text` left.
    pub(super) fn read(globals: &Table, text: &str) -> Result<Self, Fault> {
        let mut named: Vec<(String, Value)> = globals.pairs().flatten().collect();
        named.sort_by(|a, b| a.0.cmp(&b.0));
        // A name in other letter case counts only if its value is of the right kind: BOUND may be a constant.
        let find = |wanted: &str, fits: fn(&Value) -> bool| {
            let similar =
                |(name, value): &&(String, Value)| name.eq_ignore_ascii_case(wanted) && fits(value);
            named.iter().find(|(name, _)| name == wanted).or_else(|| named.iter().find(similar))
        };
        let wrong = |name: &str, message: String| Fault {
            line: text.lines().position(|line| line.trim_start().starts_with(name)).map(|n| n + 1),
            ..Fault::mistake(&message)
        };
        let function = |wanted: &str, arguments: &str| match find(wanted, Value::is_function) {
            Some((name, Value::Function(_))) => Ok(Some(name.clone())),
            None => Ok(None),
            Some((name, _)) => Err(wrong(
                name,
                format!("{name} is no function; write `function {wanted}({arguments}) ... end`"),
            )),
        };

        let knows =
            find("knows", Value::is_string).map_or(Ok(Knows::Nothing), |(name, value)| {
                let word = value.as_string().map(|word| word.to_string_lossy());
                match word.as_ref().map(|word| word.trim().to_ascii_lowercase()).as_deref() {
                    Some("nothing") => Ok(Knows::Nothing),
                    Some("distance") => Ok(Knows::Distance),
                    Some("position") => Ok(Knows::Position),
                    _ => Err(wrong(
                        name,
                        format!(
                            "knows is {}; give \"nothing\", \"distance\" or \"position\"",
                            word.map_or(format!("a {}", value.type_name()), |word| format!(
                                "\"{}\"",
                                excerpt(&word)
                            ))
                        ),
                    )),
                }
            })?;
        let repeats_from = find("repeats_from", Value::is_integer).map(|(name, value)| {
            let phase = whole(name, value).ok().and_then(|phase| u64::try_from(phase).ok());
            phase.ok_or_else(|| wrong(name, "repeats_from is no phase; give 0, 1, 2, ...".into()))
        });
        let missing = || {
            Fault::mistake(
                "there is no function phase; define `function phase(i, agent) ... end`, without `local`",
            )
        };
        Ok(Self {
            knows,
            repeats_from: repeats_from.transpose()?,
            phase: function("phase", "i, agent")?.ok_or_else(missing)?,
            bound: function("bound", "d, level, kappa")?,
        })
    }
}
