//! The tests of `monotone`, by topic.

mod algorithms;
mod bad_input;
mod property_operators;
mod stochastic;
mod support;
