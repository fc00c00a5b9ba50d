//! An interpreter that runs Lua rendezvous algorithms on unknown values.
