//! Tests of the public API.

mod files;
mod inclusion;
mod solver;
