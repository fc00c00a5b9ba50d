//! What the top level of a script declares.

use super::fault::{Fault, SCRIPT};
use super::numbers::whole;
use super::params;
use super::text::{self, Facts};
use crate::error::excerpt;
use crate::{Knows, Params, Rules};
use mlua::{Function, Table, Value};

pub(super) struct Declarations {
    pub(super) knows: Knows,
    pub(super) repeats_from: Option<u64>,
    pub(super) repeats_surely: bool,
    pub(super) looks_around: bool,
    pub(super) claimed_under: Rules,
    /// All parameters, with the values that the top level left.
    pub(super) params: Params,
    /// The names of the two functions, as the script spells them.
    pub(super) phase: String,
    pub(super) bound: Option<String>,
}

impl Declarations {
    /// Reads the globals that running `text` left.
    pub(super) fn read(globals: &Table, text: &str, facts: &Facts) -> Result<Self, Fault> {
        let named = params::fields(globals);
        // A name in other letter case counts only if its value is of the right kind: BOUND may be a constant.
        let find = |wanted: &str, fits: fn(&Value) -> bool| {
            let similar =
                |(name, value): &&(String, Value)| name.eq_ignore_ascii_case(wanted) && fits(value);
            named.iter().find(|(name, _)| name == wanted).or_else(|| named.iter().find(similar))
        };
        let wrong = |name: &str, message: String| Fault {
            line: text::line_of(text, &[name]),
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
        let repeats_from = repeats_from.transpose()?;
        let phase = function("phase", "i, agent")?.ok_or_else(missing)?;
        let repeats_surely = repeats_from.is_some_and(|first| {
            let info = globals.raw_get::<Function>(phase.as_str()).map(|phase| phase.info());
            let info = info.ok().filter(|info| info.short_src.as_deref() == Some(SCRIPT));
            let line = info.and_then(|info| info.line_defined);
            line.is_some_and(|line| facts.ignores_index(line, first))
        });
        let claimed_under = find("claimed_under", Value::is_table).map(|(name, value)| {
            rules(value).map_err(|problem| wrong(name, format!("claimed_under: {problem}")))
        });
        Ok(Self {
            knows,
            repeats_from,
            repeats_surely,
            looks_around: repeats_from.is_some() && facts.looks_around,
            claimed_under: claimed_under.transpose()?.unwrap_or_default(),
            params: params::read(globals),
            phase,
            bound: function("bound", "d, level, kappa")?,
        })
    }
}

/// A table of rules, by the names of their flags.
fn rules(value: &Value) -> Result<Rules, String> {
    let table = value.as_table().filter(|table| table.raw_len() == 0);
    let table =
        table.ok_or("write a table of rules, as in { crossing = \"meet\", oriented = true }")?;
    let mut rules = Rules::default();
    for (name, value) in params::fields(table) {
        let text = if value.is_table() { Ok("a table".into()) } else { value.to_string() };
        rules.set(&name, &text.unwrap_or_default()).map_err(|error| error.to_string())?;
    }
    Ok(rules)
}
