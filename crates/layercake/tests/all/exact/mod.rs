//! The exact oracles.

#![allow(clippy::unwrap_used, reason = "the helpers here serve tests alone")]

mod cases;
mod closed_forms;
mod factor;
mod property;
mod reference;
mod refusals;
mod student;

use crate::assert_close;
