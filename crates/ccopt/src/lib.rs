#![doc = include_str!("../README.md")]

mod answer;
mod api;
mod check;
mod compensated;
mod context;
mod error;
pub mod file;
pub mod inclusion;
mod limits;
mod model;
mod observer;
mod search;
mod settings;
mod shape;
mod solution;
mod solve;
mod standard;
mod start;
#[cfg(test)]
mod testing;
mod threads;
mod vector;
mod verify;
mod watch;

pub use error::{Error, ExprError, ShapeError};
pub use model::{
    Array, CustomEvent, Expr, Index, Law, Level, Model, Parameter, Random, Row, Variable, dot, sum,
};
pub use observer::{Observer, Progress};
pub use settings::{Method, Schedule, Settings};
pub use solution::{ChanceReport, Conflict, Outcome, Point, Ray, Reachable, Solution, Status};
pub use start::Start;
pub use verify::{ChanceCheck, Frequency, Verdict, Verification, Violation};
pub use {layercake, minkowski, monotone};
