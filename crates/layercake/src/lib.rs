//! The layercake crate.

mod error;
mod exact;
mod scalar;
mod simd;
pub mod special;

pub use error::{Error, Result};
pub use exact::{Elliptical, ExactLaw, IndependentSum, MIN_RISK, Tail, psd_factor};
pub use scalar::Scalar;
