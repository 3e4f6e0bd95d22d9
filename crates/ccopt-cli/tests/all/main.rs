//! The `ccopt` binary, run as a user runs it.

#![allow(clippy::unwrap_used)]

mod arrays;
mod bad_input;
mod notes;
#[cfg(unix)]
mod outputs;
mod process;
mod solve;
mod start;
mod support;
mod sweep;
mod verify;
