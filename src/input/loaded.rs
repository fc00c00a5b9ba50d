//! An algorithm that is ready to run, together with all that it borrows.

use super::names::{self, Wrapper};
use super::paths::full_path;
use crate::error::Result;
use linemeet_core::algorithms::Careful;
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Params};
use linemeet_proofs_check::lower_bound::BlowUp;
use linemeet_search::Context;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// An algorithm that is ready to run. Copies share it.
#[derive(Clone)]
pub(crate) struct Loaded {
    outermost: Layer,
    /// What is inside the prefixes of its name.
    innermost: Layer,
    /// It changes whenever the algorithm does: a script's digest with its parameters, or a built-in name.
    pub(crate) fingerprint: String,
    /// Its name in a witness, which must replay in any folder. A script that is a file has its full path.
    pub(crate) stored_name: String,
}

#[derive(Clone)]
enum Layer {
    BuiltIn(&'static dyn Algorithm),
    Script(Arc<Script>),
    Custom(Arc<dyn Algorithm>),
    Wrapped(Arc<Wrapped>),
}

type Borrowing<'a> = Box<dyn Algorithm + 'a>;

self_cell::self_cell!(
    /// CarefulWalk and the blow-up borrow the algorithm inside them, so the two are kept together.
    struct Wrapped {
        owner: Layer,
        #[covariant]
        dependent: Borrowing,
    }
);

impl Layer {
    fn get(&self) -> &dyn Algorithm {
        match self {
            Self::BuiltIn(algorithm) => *algorithm,
            Self::Script(script) => &**script,
            Self::Custom(algorithm) => &**algorithm,
            Self::Wrapped(wrapped) => &**wrapped.borrow_dependent(),
        }
    }

    fn wrap(self, wrapper: Wrapper) -> Result<Self> {
        let wrapped = Wrapped::try_new(self, |inner| -> Result<Borrowing<'_>> {
            Ok(match wrapper {
                Wrapper::Careful => Box::new(Careful::new(inner.get())?),
                Wrapper::BlowUp(factor) => Box::new(BlowUp::new(inner.get(), factor)?),
            })
        })?;
        Ok(Self::Wrapped(Arc::new(wrapped)))
    }
}

impl Loaded {
    /// The algorithm of a `name` with this built-in one innermost.
    pub(crate) fn built_in(name: &str, innermost: &'static dyn Algorithm) -> Result<Self> {
        Self::new(name, Layer::BuiltIn(innermost), innermost.name(), None)
    }

    /// The algorithm of a `name` with this script innermost, which was read from `file` or given as text.
    pub(crate) fn script(name: &str, innermost: Script, file: Option<&Path>) -> Result<Self> {
        let digest = innermost.digest();
        Self::new(name, Layer::Script(Arc::new(innermost)), &digest, file)
    }

    /// An algorithm that the caller wrote in Rust.
    pub(crate) fn custom(algorithm: Arc<dyn Algorithm>) -> Self {
        let name = algorithm.name().to_owned();
        let layer = Layer::Custom(algorithm);
        Self {
            outermost: layer.clone(),
            innermost: layer,
            fingerprint: name.clone(),
            stored_name: name,
        }
    }

    fn new(name: &str, innermost: Layer, identity: &str, file: Option<&Path>) -> Result<Self> {
        let outermost =
            names::wrappers(name)?.into_iter().try_rfold(innermost.clone(), Layer::wrap)?;
        let fingerprint = format!("{}{identity}", names::split(name).0);

        // A wrapper spells its own prefix, as `blow-up:1000:` for `blow-up:10^3:`.
        let own_name = outermost.get().name();
        let full = file.and_then(|file| full_path(file).ok());
        let stored_name = match full.as_deref().and_then(Path::to_str) {
            Some(full) => format!("{}{full}", names::split(own_name).0),
            None => own_name.into(),
        };
        Ok(Self { outermost, innermost, fingerprint, stored_name })
    }

    /// The same algorithm, with these parameters for its script. No file is read again.
    pub(crate) fn with_params(&self, params: &Params) -> Result<Self> {
        let Layer::Script(script) = &self.innermost else { return Ok(self.clone()) };
        let changed = Self::script(self.get().name(), script.with_params(params)?, None)?;
        Ok(Self { stored_name: self.stored_name.clone(), ..changed })
    }

    pub(crate) fn get(&self) -> &dyn Algorithm {
        self.outermost.get()
    }

    /// The script, if the algorithm is one with nothing built around it.
    pub(crate) fn plain_script(&self) -> Option<&Script> {
        match &self.outermost {
            Layer::Script(script) => Some(script),
            _ => None,
        }
    }

    /// Passes on what is suspect about a script. Some of that shows only while it runs, so this is called before
    /// the work and after it.
    pub(crate) fn warn(&self, context: Context<'_>) {
        for warning in self.innermost.get().warnings() {
            context.note(format_args!("warning: {warning}"));
        }
    }
}

impl fmt::Debug for Loaded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Loaded").field(&self.get().name()).finish()
    }
}
