//! What the reading has seen a script do, kept so that the guard can compare it with the real algorithm.

use super::blocks::Growth;
use super::facts::Facts;
use super::moves::Move;
use super::path::{Asked, Path, Quotients};
use super::script::Piece;
use crate::polynomial::Polynomial;

pub(crate) struct Transcript {
    /// `None` unless the claim is the script's own.
    pub(crate) bound: Option<ReadBound>,
    pub(crate) walks: Walks,
}

/// The paths through a script's `bound`.
pub(crate) struct ReadBound {
    pub(crate) pieces: Vec<Piece>,
    pub(crate) quotients: Quotients,
}

/// The paths through a script's phases.
pub(crate) enum Walks {
    /// No text was read.
    None,
    /// Each path is a whole walk of the early agent.
    Repeating(Vec<ReadPath>, Quotients),
    /// The paths through each of the first blocks of phases, and last through the general one.
    Growing(Growth, Vec<Vec<ReadPath>>),
}

/// The moves that a script makes where the `facts` hold and the world gives the `answers`.
pub(crate) struct ReadPath {
    pub(crate) facts: Facts,
    pub(crate) answers: Vec<(Asked, i64)>,
    /// Each phase begins with its [`Move::Phase`], and so does the body of a loop of phases.
    pub(crate) moves: Vec<Move>,
    /// Where one of these is at least 0, the body of a loop may have more moves than the sandbox takes.
    pub(crate) excesses: Vec<Polynomial>,
    /// Whether the last phase was not read to its end.
    pub(crate) has_gap: bool,
    reads_kappa: bool,
}

impl ReadPath {
    pub(super) fn of(path: &Path) -> Self {
        Self {
            facts: path.facts.clone(),
            answers: path.answers.clone(),
            moves: path.moves.clone(),
            excesses: path.excesses.clone(),
            has_gap: path.gap.is_some(),
            reads_kappa: path.reads_kappa,
        }
    }
}

impl Walks {
    pub(super) fn read_kappa(&self) -> bool {
        match self {
            Self::None => false,
            Self::Repeating(paths, _) => paths.iter().any(|path| path.reads_kappa),
            Self::Growing(_, blocks) => blocks.iter().flatten().any(|path| path.reads_kappa),
        }
    }
}
