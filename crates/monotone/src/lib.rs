#![doc = include_str!("../README.md")]

pub mod algorithms;
mod driver;
mod error;
mod operator;
pub mod resolvents;
pub mod sets;
mod vector;
mod yosida;

pub use driver::{Algorithm, Driver, Outcome, Progress, Step, Stop};
pub use error::{Error, Result};
pub use nalgebra;
pub use operator::{
    Batch, ConvexSet, Dimension, FnOperator, Noiseless, Operator, Resolvent, SetValued, Stochastic,
};
pub use rand;
pub use rand_chacha::ChaCha8Rng;
pub use yosida::Yosida;
