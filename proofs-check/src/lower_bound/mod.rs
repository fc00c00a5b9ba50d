//! The lower bound.
