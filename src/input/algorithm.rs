//! Which algorithm a question is about.

use super::files::read_bytes;
use super::loaded::Loaded;
use super::names;
use crate::error::{Error, Result};
use crate::work::perform;
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Param, Params, algorithms};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The algorithm that a question is about: a built-in one, a Lua script, or one that is written in Rust.
///
/// ```
/// use linemeet::{AlgorithmSpec, Param};
///
/// let built_in = AlgorithmSpec::from("known-distance");
/// let from_file = AlgorithmSpec::from("mine.lua").with_param("pause", Param::Integer(2));
/// let from_text = AlgorithmSpec::script("sweep.lua", "function phase(i, agent) agent:sweep(i + 1) end");
/// ```
///
/// With serde it is the name alone, or an object with `name`, `text` and `params`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Written", into = "Written")]
pub struct AlgorithmSpec {
    name: String,
    text: Option<String>,
    params: Params,
    /// The script's file, if it is not where the name says.
    file: Option<PathBuf>,
    /// A script is read once, since its file may be a pipe, or change.
    loaded: Option<Loaded>,
}

/// The serde form of an [`AlgorithmSpec`].
#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "a name, or an object with name, text and params"
)]
enum Written {
    Name(String),
    Whole {
        name: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        text: Option<String>,
        #[serde(default, skip_serializing_if = "Params::is_empty")]
        params: Params,
    },
}

impl AlgorithmSpec {
    /// A script that is given as text. Answers and messages call it `name`.
    pub fn script(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..Self::from(name.into()) }
    }

    /// An algorithm that is written in Rust. Its serde form has only its name.
    pub fn custom(algorithm: impl Algorithm + 'static) -> Self {
        let name = algorithm.name().to_owned();
        Self { loaded: Some(Loaded::custom(Arc::new(algorithm))), ..Self::from(name) }
    }

    /// The same script, with another value for one of its `params`.
    pub fn with_param(self, name: impl Into<String>, value: Param) -> Self {
        self.with_params(Params::from([(name.into(), value)]))
    }

    pub(crate) fn with_params(mut self, params: Params) -> Self {
        self.params.extend(params);
        Self { loaded: None, ..self }
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same, with its script read from `file`.
    pub(crate) fn read_from(self, file: PathBuf) -> Self {
        Self { file: Some(file), loaded: None, ..self }
    }

    /// The same, with the path of its script starting from `folder`.
    pub(crate) fn in_folder(self, folder: &Path) -> Self {
        let file = folder.join(names::split(&self.name).1);
        self.read_from(file)
    }

    /// Reads the script now, and gives it the parameters of `assignments` such as `k=3`. Only the script knows
    /// their types.
    #[doc(hidden)]
    pub fn read(self, assignments: &[String], context: Context<'_>) -> Result<Self> {
        let loaded = self.load_anew(assignments, context)?;
        Ok(Self { params: loaded.get().params(), loaded: Some(loaded), ..self })
    }

    /// The algorithm, ready to run.
    pub(crate) fn load(&self, context: Context<'_>) -> Result<Loaded> {
        self.loaded.clone().map_or_else(|| self.load_anew(&[], context), Ok)
    }

    /// Loads the algorithm, and does the `work` of a question about it.
    pub(crate) fn perform<T: Send>(
        &self,
        context: Context<'_>,
        work: impl FnOnce(&Loaded) -> Result<T> + Send,
    ) -> Result<T> {
        perform(context, || {
            let loaded = self.load(context)?;
            let result = work(&loaded);
            loaded.warn(context);
            result
        })
    }

    fn load_anew(&self, assignments: &[String], context: Context<'_>) -> Result<Loaded> {
        // A wrong prefix is reported before what is inside it.
        names::wrappers(&self.name)?;
        let name = names::split(&self.name).1;
        if self.text.is_none() && !names::is_script(name) {
            let algorithm = algorithms::named(name)?;
            if !self.params.is_empty() || !assignments.is_empty() {
                return Err(Error::input(format!(
                    "{name} is built in, and has no parameters; only a script with `params` takes them"
                )));
            }
            return Loaded::built_in(&self.name, algorithm);
        }

        let (script, file) = match &self.text {
            Some(text) => (Script::new(name, text)?, None),
            None => {
                let file = self.file.as_deref().unwrap_or(name.as_ref());
                (read_script(name, file, context)?, Some(file))
            }
        };
        let mut params = self.params.clone();
        params.extend(script.parse_params(assignments)?);
        let script = if params.is_empty() { script } else { script.with_params(&params)? };
        let loaded = Loaded::script(&self.name, script, file)?;
        loaded.warn(context);
        Ok(loaded)
    }
}

/// The script in `file`. Messages call it `name`.
fn read_script(name: &str, file: &Path, context: Context<'_>) -> Result<Script> {
    let bytes = read_bytes(file, Script::MAX_BYTES, context).map_err(|error| error.at(name))?;
    Ok(Script::new(name, &Script::decode(name, &bytes)?)?)
}

/// A built-in algorithm, or the path of a script that ends in `.lua`. In front may stand `careful:` or
/// `blow-up:D:`.
impl From<String> for AlgorithmSpec {
    fn from(name: String) -> Self {
        Self { name, text: None, params: Params::new(), file: None, loaded: None }
    }
}

impl From<&str> for AlgorithmSpec {
    fn from(name: &str) -> Self {
        name.to_owned().into()
    }
}

impl From<Written> for AlgorithmSpec {
    fn from(written: Written) -> Self {
        match written {
            Written::Name(name) => name.into(),
            Written::Whole { name, text, params } => Self { text, params, ..name.into() },
        }
    }
}

impl From<AlgorithmSpec> for Written {
    fn from(AlgorithmSpec { name, text, params, .. }: AlgorithmSpec) -> Self {
        if text.is_none() && params.is_empty() {
            return Self::Name(name);
        }
        Self::Whole { name, text, params }
    }
}
