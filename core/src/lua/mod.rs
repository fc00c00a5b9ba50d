//! Lua algorithms.
