//! What a theorem is about: a script, a built-in algorithm, or CarefulWalk around one of those.
//!
//! A name proves nothing, since a file or a certificate can have any. So the kind of an algorithm is
//! found from its text, and a theorem that cannot vouch for a name uses the digest of that text.

use linemeet_core::algorithms::{self, Careful};
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Assumption, Assumptions, Knows, Params, Source};
use sha2::{Digest, Sha256};

/// What the name of a blown-up algorithm begins with. No such algorithm has a theorem.
const BLOW_UP: &str = "blow-up:";

/// How the moves of an algorithm are tied to what the prover reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The algorithm is its text.
    Script,
    /// Rust code of ours, with a Lua text that is its twin.
    BuiltIn,
    /// The ruling-set walk, whose cases are written out in the prover.
    Plans,
    /// Anyone's Rust code, which may give a Lua text as its source.
    Foreign,
}

/// The algorithm inside CarefulWalk, or else the algorithm itself.
pub(crate) fn plain(algorithm: &dyn Algorithm) -> &dyn Algorithm {
    algorithm.careful_inner().unwrap_or(algorithm)
}

/// The text that a theorem about the algorithm is read from.
pub(crate) fn source(algorithm: &dyn Algorithm) -> Option<Source> {
    plain(algorithm).source()
}

impl Kind {
    pub(crate) fn of(algorithm: &dyn Algorithm) -> Self {
        let plain = plain(algorithm);
        let namesake = algorithms::named(plain.name());
        match plain.source() {
            _ if plain.follows_plans() => Self::Plans,
            Some(source) if source.name == plain.name() => Self::Script,
            source if namesake.is_ok_and(|built_in| built_in.source() == source) => Self::BuiltIn,
            _ => Self::Foreign,
        }
    }

    /// What carries a theorem over from that which was read to the algorithm.
    pub(crate) fn assumptions(self) -> Assumptions {
        match self {
            Self::Script => Assumptions::NONE,
            Self::BuiltIn => Assumption::BuiltInTwin.into(),
            Self::Plans => Assumption::PlanLegs.into(),
            Self::Foreign => Assumption::GivenSource.into(),
        }
    }

    fn is_built_in(self) -> bool {
        matches!(self, Self::BuiltIn | Self::Plans)
    }
}

/// The algorithm of a theorem.
pub(crate) struct Subject {
    /// `None` if the text must stand for it.
    name: Option<String>,
    kind: Kind,
    pub(crate) is_careful: bool,
    pub(crate) knows: Knows,
    pub(crate) source: Option<Source>,
    /// The values of all parameters, whether they were given or are defaults.
    pub(crate) params: Params,
}

impl Subject {
    pub(crate) fn of(algorithm: &dyn Algorithm) -> Self {
        let kind = Kind::of(algorithm);
        let source = source(algorithm);
        let all_params = |source: &Source| match Script::of(source) {
            Ok(script) => script.values().clone(),
            Err(_) => source.params.clone(),
        };
        let own_name = plain(algorithm).name();
        let is_misleading = !kind.is_built_in()
            && (algorithms::named(own_name).is_ok()
                || own_name.starts_with(Careful::PREFIX)
                || own_name.starts_with(BLOW_UP));
        Self {
            name: (!is_misleading).then(|| algorithm.name().into()),
            kind,
            is_careful: algorithm.careful_inner().is_some(),
            knows: algorithm.knows(),
            params: source.as_ref().map(all_params).unwrap_or_default(),
            source,
        }
    }

    /// The name, if the theorem can vouch for it.
    pub(crate) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// From now on the digest stands for the algorithm, if it has one.
    pub(crate) fn forget_name(&mut self) {
        if self.digest().is_some() {
            self.name = None;
        }
    }

    /// The SHA-256 of the text. A built-in algorithm is more than its text, and has none.
    pub(crate) fn digest(&self) -> Option<String> {
        let source = self.source.as_ref().filter(|_| !self.kind.is_built_in())?;
        Some(format!("{:x}", Sha256::digest(source.text.as_bytes())))
    }
}

/// Whether `name` is plainly that of another algorithm: it differs in being built in, careful or blown up.
///
/// A script may have moved, so two names of scripts never differ. A name that is neither built in nor
/// that of a Lua file is the caller's own, and says nothing.
pub(crate) fn is_name_of_another(name: &str, algorithm: &dyn Algorithm) -> bool {
    let (has_prefix, inner) = match name.strip_prefix(Careful::PREFIX) {
        Some(inner) => (true, inner),
        None => (false, name),
    };
    let is_careful = algorithm.careful_inner().is_some();
    let is_built_in = Kind::of(algorithm).is_built_in();
    if inner.starts_with(BLOW_UP) || inner.starts_with(Careful::PREFIX) {
        true
    } else if let Ok(named) = algorithms::named(inner) {
        let names_careful = has_prefix || named.careful_inner().is_some();
        !is_built_in
            || plain(named).name() != plain(algorithm).name()
            || names_careful != is_careful
    } else if inner.to_ascii_lowercase().ends_with(".lua") {
        is_built_in || has_prefix != is_careful
    } else {
        has_prefix && !is_careful
    }
}
