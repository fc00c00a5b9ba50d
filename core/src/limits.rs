//! How far a computation may go: in rounds, moves and memory, and until it is called off.

use crate::bytes::Bytes;
use crate::options::{OptionOf, parse_integer};
use crate::units::in_range;
use crate::{Error, MAX_ROUNDS, Result, Round};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

/// How far one agent's walk is followed, and what the whole computation may use.
///
/// Only `horizon` and `moves` can change an answer, so serde stores nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limits {
    /// The last round looked at.
    pub horizon: Round,
    /// The most moves that an agent may ask for. A repeat counts its body once.
    pub moves: u64,
    /// The most memory. What is known to need more is refused: see [`Self::fit`].
    #[serde(skip)]
    pub memory: Bytes,
    /// The handle by which another thread calls the computation off.
    #[serde(skip)]
    pub budget: Budget,
    #[doc(hidden)]
    #[serde(skip)]
    pub thresholds: Thresholds,
}

impl Limits {
    /// Every limit that a user can set, for flags and files.
    pub const OPTIONS: &[OptionOf<Self>] = &[
        OptionOf {
            name: "horizon",
            value_name: Some("ROUNDS"),
            help: "Give up on an execution after this round",
            parse: |limits, text| {
                limits.horizon = Self::new(parse_integer(text)?, 1)?.horizon;
                Ok(())
            },
            show: |limits| limits.horizon.to_string(),
        },
        OptionOf {
            name: "max-moves",
            value_name: Some("N"),
            help: "Give up on an agent after this many walks and waits",
            parse: |limits, text| {
                limits.moves = Self::new(1, parse_integer(text)?)?.moves;
                Ok(())
            },
            show: |limits| limits.moves.to_string(),
        },
        OptionOf {
            name: "max-memory",
            value_name: Some("SIZE"),
            help: "Stop, with what is known, before using more memory than this, as in 500MB or 8GB",
            parse: |limits, text| text.parse().map(|memory| limits.memory = memory),
            show: |limits| limits.memory.exactly(),
        },
    ];

    /// Checks that both limits are positive and at most [`MAX_ROUNDS`].
    pub fn new(horizon: Round, moves: i64) -> Result<Self> {
        Ok(Self {
            horizon: in_range("the horizon", horizon, 1, MAX_ROUNDS)?,
            moves: in_range("the limit on moves", moves, 1, MAX_ROUNDS)?.unsigned_abs(),
            ..Self::default()
        })
    }

    /// The same, with a budget that is spent as soon as it is time to wrap up. That leaves the time
    /// between the two stages for confirming what was found.
    #[doc(hidden)]
    pub fn for_searching(mut self) -> Self {
        self.budget.is_for_searching = true;
        self
    }

    /// [`Error::TooLarge`] if `what`, which needs about so many `bytes`, cannot fit in the memory.
    pub fn fit(&self, what: impl fmt::Display, bytes: u128) -> Result<()> {
        if bytes <= self.memory.0 as u128 {
            return Ok(());
        }
        let needs = Bytes(u64::try_from(bytes).unwrap_or(u64::MAX));
        Err(Error::TooLarge { what: what.to_string(), needs, allowed: self.memory })
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            horizon: MAX_ROUNDS,
            moves: 4_000_000,
            memory: Bytes::default(),
            budget: Budget::default(),
            thresholds: Thresholds::default(),
        }
    }
}

/// Which of the [`Limits`] ended a walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::horizon`].
    Horizon,
    /// [`Limits::moves`].
    Moves,
}

impl std::str::FromStr for Bytes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let is_named = |name: &str| {
            name.eq_ignore_ascii_case(unit.trim()) || name[..1].eq_ignore_ascii_case(unit.trim())
        };
        let size = Self::UNITS.into_iter().find(|(name, _)| is_named(name));
        let bytes = number.trim().parse::<f64>().ok().zip(size);
        match bytes.map(|(number, (_, size))| (number * size as f64).round()) {
            Some(bytes) if bytes >= 1.0 => Ok(Self(bytes as u64)),
            _ => Err(Error::Format("not an amount of memory; write one like 500MB or 8GB".into())),
        }
    }
}

/// Why work was stopped before its end. With serde it is the value of `stopped_by`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StopCause {
    /// The user pressed Ctrl-C.
    CtrlC,
    /// Another process, such as a scheduler, asked this one to end.
    Sigterm,
    /// The terminal was closed.
    Sighup,
    /// The process reached the system's limit on CPU time.
    Sigxcpu,
    /// The time limit was reached.
    TimeLimit,
    /// The limit on memory was reached.
    MaxMemory,
    /// The program that asked the question called it off.
    Cancelled,
}

/// A handle by which one thread calls off what others compute, in two stages.
///
/// After [`Self::wrap_up`], adversaries stop searching and confirm the best that they have. After
/// [`Self::spend`], every loop returns [`Error::Interrupted`] at once. The default is never called off.
/// A budget changes no answer, so all budgets compare equal.
#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    shared: Option<&'static Shared>,
    /// Whether this copy takes the first stage for the second.
    is_for_searching: bool,
}

/// What all copies of a [`Budget`] share.
#[derive(Debug, Default)]
struct Shared {
    stage: AtomicU8,
    cause: OnceLock<StopCause>,
}

impl Budget {
    const WRAP_UP: u8 = 1;
    const SPENT: u8 = 2;

    /// A budget that can be called off. Its copies share a few bytes, which are never freed.
    pub fn cancellable() -> Self {
        Self { shared: Some(Box::leak(Box::default())), is_for_searching: false }
    }

    /// Asks for what is known so far.
    pub fn wrap_up(self) {
        self.reach(Self::WRAP_UP);
    }

    /// [`Self::wrap_up`], with a reason. Of several reasons, the first is kept.
    #[doc(hidden)]
    pub fn wrap_up_for(self, cause: StopCause) {
        if let Some(shared) = self.shared {
            shared.cause.get_or_init(|| cause);
        }
        self.wrap_up();
    }

    /// The reason that was given, if any was.
    #[doc(hidden)]
    pub fn cause(self) -> Option<StopCause> {
        self.shared?.cause.get().copied()
    }

    /// Ends all work.
    pub fn spend(self) {
        self.reach(Self::SPENT);
    }

    /// Whether either stage has been reached.
    #[inline]
    pub fn is_wrapping_up(self) -> bool {
        self.stage() >= Self::WRAP_UP
    }

    /// Whether the second has.
    #[inline]
    pub fn is_spent(self) -> bool {
        self.stage() >= Self::SPENT - u8::from(self.is_for_searching)
    }

    /// [`Error::Interrupted`] if it is spent. This costs one load, so inner loops can call it.
    #[inline]
    pub fn check(self) -> Result<()> {
        if self.is_spent() { Err(Error::Interrupted) } else { Ok(()) }
    }

    #[inline]
    fn stage(self) -> u8 {
        self.shared.map_or(0, |shared| shared.stage.load(Ordering::Relaxed))
    }

    fn reach(self, stage: u8) {
        if let Some(shared) = self.shared {
            shared.stage.fetch_max(stage, Ordering::Relaxed);
        }
    }
}

impl PartialEq for Budget {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Budget {}

/// A kind of size at which an engine changes its method, and which must change no established answer.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Threshold {
    /// When work is cut into parts.
    Slices,
    /// How much is remembered.
    Caches,
    /// How much is done between two looks at the best so far.
    Waves,
    /// How much is tried before a method gives up or hands over.
    Budgets,
    /// When repeats are folded.
    Folds,
}

/// The kinds of [`Threshold`] that a test forces small, so that tiny cases take the paths of large ones.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Thresholds(pub u8);

impl Thresholds {
    /// Every kind is small.
    pub const SMALL: Self = Self(u8::MAX);

    /// Also `kind` is small.
    pub const fn with(self, kind: Threshold) -> Self {
        Self(self.0 | 1 << kind as u8)
    }

    /// The value of one threshold.
    #[inline]
    pub fn pick<T>(self, kind: Threshold, usual: T, small: T) -> T {
        if self.0 >> kind as u8 & 1 == 1 { small } else { usual }
    }
}
