#![doc = include_str!("../README.md")]

pub mod document;
mod error;
pub mod limits;
pub mod lp;
pub mod message;
pub mod mps;
pub mod name;
pub mod number;
pub mod place;
pub mod program;
pub mod solution;
pub mod table;
#[cfg(test)]
mod testing;
pub mod text;

pub use error::{Cause, Error, Warning};
