//! The densities and the sampled estimators.
//!
//! Every test is seeded. An estimate may be off by five standard errors, which with 32 replicates
//! a correct one is with probability 2e-5.

mod cases;
mod convex;
mod coverage;
mod densities;
mod estimators;
mod events;
mod interruption;
mod pinned;
mod property;
mod reference;
mod refusals;
mod resources;
