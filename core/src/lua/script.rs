//! A script as an algorithm.

use super::declarations::Declarations;
use super::fault::Fault;
use super::machine::{Machine, Phase};
use super::memo::Pool;
use super::meter::Cause;
use super::params::{self, Domain};
use super::text::{check_strings, line_of};
use crate::text::{normalise, to_utf8};
use crate::{Agent, Algorithm, Bound, Error, Knows, Params, Result, Rules, Setting, Source, Stop};
use sha2::{Digest, Sha256};
use std::cell::RefCell;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// An algorithm that is given as the text of a Lua 5.4 script.
pub struct Script {
    pub(super) source: Source,
    defaults: Arc<Params>,
    pool: Arc<Pool>,
    pub(super) declared: Declarations,
    /// The first call that ran out of instructions, time or memory. Later calls fail with it at once, or
    /// a search would wait for the same endless loop in each of its cases.
    exhausted: OnceLock<Error>,
    warnings: Arc<Warnings>,
}

/// What looks like a mistake in a text. Its variants with other parameters share this.
#[derive(Default)]
struct Warnings {
    /// Finding these takes trial runs, so it is done once.
    forgotten_variables: OnceLock<Vec<String>>,
    /// The line of a bit operation that would give another result if products wrapped round.
    wrap_line: OnceLock<usize>,
}

impl Script {
    /// The size of the longest script.
    pub const MAX_BYTES: usize = 1 << 20;

    /// The text of a script's file, for [`Self::new`].
    ///
    /// It takes the encodings and line ends that [`text::decode`](crate::text::decode) takes. But where that
    /// would change the bytes of a string, as with a letter in Latin-1, this is an error that names the line.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<String> {
        let original = to_utf8(bytes).map_err(|error| Error::Format(format!("{name}: {error}")))?;
        let text = normalise(&String::from_utf8_lossy(&original));
        check_strings(&original, &text).map_err(|fault| fault.report(name))?;
        Ok(text)
    }

    /// Compiles a script and reads its declarations. Messages and cases call it `name`.
    pub fn new(name: impl Into<String>, text: &str) -> Result<Self> {
        let name = name.into();
        if text.len() > Self::MAX_BYTES {
            return Err(Error::Format(format!("{name} is larger than 1 MiB; shorten it")));
        }
        let source = Source::new(name, text);
        check_strings(text.as_bytes(), &source.text).map_err(|fault| fault.report(&source.name))?;
        Self::load(source, None)
    }

    /// The script of a source, with its parameters.
    pub fn of(source: &Source) -> Result<Self> {
        let script = Self::new(source.name.as_str(), &source.text)?;
        if source.params.is_empty() { Ok(script) } else { script.with_params(&source.params) }
    }

    /// `original` is the script of which this one is a variant with other parameters.
    fn load(source: Source, original: Option<&Self>) -> Result<Self> {
        let pool = Arc::default();
        let warnings = original.map_or_else(Arc::default, |original| original.warnings.clone());
        let text = &source.text;
        let read =
            |machine: &mut Machine| Declarations::read(&machine.globals()?, text, machine.facts());
        let declared = with_machine(&source, &pool, &warnings, read)
            .map_err(|fault| fault.report(&source.name))?;
        let is_lost = |&(name, value): &(&String, _)| declared.params.get(name) != Some(value);
        if let Some((name, _)) = source.params.iter().find(is_lost) {
            let fault = Fault::mistake(&format!(
                "the top level overwrites params.{name}; give all defaults in one table, `params = {{ ... }}`"
            ));
            return Err(Fault { line: line_of(text, &["params"]), ..fault }.report(&source.name));
        }
        let defaults = match original {
            Some(original) => original.defaults.clone(),
            None => Arc::new(declared.params.clone()),
        };
        Ok(Self { source, defaults, pool, declared, exhausted: OnceLock::new(), warnings })
    }

    /// The same script with other values for some of its [`defaults`](Self::defaults), each of the
    /// default's type. The text is not compiled again, so this takes microseconds.
    pub fn with_params(&self, params: &Params) -> Result<Self> {
        let mut source = self.source.clone();
        for (name, value) in params {
            let value =
                params::typed(&self.defaults, name, value).map_err(|why| self.refuse(why))?;
            source.params.insert(name.clone(), value);
        }
        Self::load(source, Some(self))
    }

    /// Reads texts such as `k=3` for [`Self::with_params`]. Of two for one name, the later counts.
    pub fn parse_params(&self, assignments: &[impl AsRef<str>]) -> Result<Params> {
        let parse =
            |text: &str| params::parse(&self.defaults, text).map_err(|why| self.refuse(why));
        assignments.iter().map(|text| parse(text.as_ref())).collect()
    }

    fn refuse(&self, why: String) -> Error {
        Error::Algorithm(format!("{}: {why}", self.source.name))
    }

    /// Its parameters, with the values that its text gives them.
    pub fn defaults(&self) -> &Params {
        &self.defaults
    }

    /// Its parameters as the top level leaves them: those that were given, and the defaults of the others.
    #[doc(hidden)]
    pub fn values(&self) -> &Params {
        &self.declared.params
    }

    /// Whether it has a function `bound`.
    #[doc(hidden)]
    pub fn has_bound(&self) -> bool {
        self.declared.bound.is_some()
    }

    /// The values that its `space` allows for some of its parameters, by name.
    #[doc(hidden)]
    pub fn space(&self) -> Result<Vec<(String, Domain)>> {
        self.call(|machine| params::space(&machine.globals()?, &self.source.text))
    }

    /// The SHA-256 of the text with Unix line ends, in hexadecimal. Parameters that were replaced count
    /// as further text, after a zero byte.
    pub fn digest(&self) -> String {
        let mut digest = Sha256::new_with_prefix(self.source.text.as_bytes());
        for (name, value) in &self.source.params {
            digest.update(format!("\0{name} = {value}"));
        }
        format!("{:x}", digest.finalize())
    }

    /// What looks like a mistake and is no error, each as a line that names its place. Running the script can
    /// add to them.
    pub fn warnings(&self) -> Vec<String> {
        let forgotten =
            self.warnings.forgotten_variables.get_or_init(|| self.forgotten_variables());
        let wrapping = self.warnings.wrap_line.get().map(|line| {
            format!(
                "{}:{line}: a product beyond 64 bits goes into a bit operation, and the result differs from plain Lua's, as a script's integers do not wrap round; for a 64-bit hash, reduce each product with `% (1 << 64)`",
                self.name()
            )
        });
        forgotten.iter().cloned().chain(wrapping).collect()
    }

    /// Performs phase 0 with few instructions, and says whether it was cut short, by them or by a limit.
    pub(super) fn try_briefly(
        &self,
        instructions: u64,
        agent: &mut Agent<'_>,
    ) -> Result<bool, Fault> {
        let function = &self.declared.phase;
        let phase =
            Phase { function, index: 0, like: 0, folds: true, allowance: Some(instructions) };
        let perform = |machine: &mut Machine| machine.phase(phase, agent);
        match with_machine(&self.source, &self.pool, &self.warnings, perform) {
            Ok(ended) => Ok(ended.is_err()),
            Err(fault @ Fault { cause: Cause::Mistake(_), .. }) => Err(fault),
            Err(_) => Ok(true),
        }
    }

    fn call<T>(&self, work: impl FnOnce(&mut Machine) -> Result<T, Fault>) -> Result<T> {
        if let Some(error) = self.exhausted.get() {
            return Err(error.clone());
        }
        let result = with_machine(&self.source, &self.pool, &self.warnings, work);
        result.map_err(|fault| match fault.cause {
            Cause::Mistake(_) | Cause::Interrupted => fault.report(self.name()),
            _ => self.exhausted.get_or_init(|| fault.report(self.name())).clone(),
        })
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Script").field("name", &self.name()).finish_non_exhaustive()
    }
}

impl Algorithm for Script {
    fn name(&self) -> &str {
        &self.source.name
    }

    fn knows(&self) -> Knows {
        self.declared.knows
    }

    fn repeats_from(&self) -> Option<u64> {
        self.declared.repeats_from
    }

    fn repeats_surely(&self) -> bool {
        self.declared.repeats_surely
    }

    fn looks_around(&self) -> bool {
        self.declared.looks_around
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let folds = self.declared.repeats_from.is_none_or(|from| index < from);
        let sure_from = self.declared.repeats_from.filter(|_| self.declared.repeats_surely);
        let like = sure_from.map_or(index, |from| index.min(from));
        let phase = Phase { function: &self.declared.phase, index, like, folds, allowance: None };
        self.call(|machine| machine.phase(phase, agent))?
    }

    fn bound(&self, setting: &Setting) -> Result<Bound> {
        let Some(function) = &self.declared.bound else { return Ok(Bound::NONE) };
        let rounds = self.call(|machine| machine.bound(function, setting))?;
        Ok(rounds.map_or(Bound::NONE, Bound::within))
    }

    fn claimed_under(&self) -> Rules {
        self.declared.claimed_under
    }

    fn params(&self) -> Params {
        self.source.params.clone()
    }

    fn source(&self) -> Option<Source> {
        Some(self.source.clone())
    }

    fn warnings(&self) -> Vec<String> {
        Script::warnings(self)
    }
}

/// Lends this thread's interpreter for a text, which all its variants share. It is off the shelf
/// meanwhile, so calls may nest.
fn with_machine<T>(
    source: &Source,
    pool: &Arc<Pool>,
    warnings: &Warnings,
    work: impl FnOnce(&mut Machine) -> Result<T, Fault>,
) -> Result<T, Fault> {
    const KEPT: usize = 4;
    thread_local! {
        static SHELF: RefCell<Vec<(Arc<str>, Box<Machine>)>> = const { RefCell::new(Vec::new()) };
    }
    let found = SHELF.with_borrow_mut(|shelf| {
        let place = shelf.iter().position(|(text, _)| Arc::ptr_eq(text, &source.text))?;
        Some(shelf.remove(place))
    });
    let (text, mut machine) = match found {
        Some(found) => found,
        None => (source.text.clone(), Box::new(Machine::new(&source.text)?)),
    };
    machine.serve(pool, &source.params)?;
    let result = work(&mut machine);
    if let Some(line) = machine.wrap_line() {
        warnings.wrap_line.get_or_init(|| line);
    }
    SHELF.with_borrow_mut(|shelf| {
        shelf.truncate(KEPT - 1);
        shelf.insert(0, (text, machine));
    });
    result
}
