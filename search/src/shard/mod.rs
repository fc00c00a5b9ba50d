//! Shards and checkpoints.
