//! Executable checks of the paper.
