//! The tests of `minkowski`, by topic.

#![allow(clippy::unwrap_used)]

mod bad_input;
mod homogeneous;
mod property_bodies;
mod sampling;
mod support;
mod volume;
