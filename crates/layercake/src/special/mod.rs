//! The standard normal distribution, accurate to a relative 1e-13 or better far into both tails.
//!
//! ```
//! use layercake::special::{normal_quantile, normal_tail};
//!
//! let z = -normal_quantile(1e-12);
//! assert!((normal_tail(z) / 1e-12 - 1.0).abs() < 1e-13);
//! ```

mod beta;
mod gamma;
mod normal;
mod split;
#[cfg(test)]
mod tests;

pub(crate) use beta::{beta_logit_quantile, beta_quantile, beta_split, beta_upper_quantile};
pub(crate) use gamma::{gamma_tail, gamma_upper_quantile};
pub(crate) use normal::{CENTRE, FAR_TAIL, NEAR_TAIL, Rational};
pub use normal::{normal_cdf, normal_pdf, normal_quantile, normal_tail};
pub(crate) use split::Side;
