#![doc = include_str!("../README.md")]

pub mod confidence;
pub mod density;
mod dot;
mod error;
mod exact;
pub mod joint;
mod root;
pub mod sampled;
mod scalar;
mod simd;
pub mod special;
mod uniform;

pub use density::Density;
pub use error::{Error, MIN_RISK, Result};
pub use exact::{
    Elliptical, ExactLaw, IndependentSum, SignedLaw, StudentSum, Tail, Term, psd_factor,
};
pub use scalar::Scalar;
pub use {minkowski, nalgebra, rand};
