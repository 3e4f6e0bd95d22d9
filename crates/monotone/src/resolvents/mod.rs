//! Maximal monotone operators with exact resolvents, and ways to make more of them.
//!
//! A type named for a convex function stands for its subdifferential: its resolvent is the
//! function's proximal map, and its selection is a subgradient. Others follow by combination:
//!
//! | function | operator |
//! | --- | --- |
//! | indicator of `C` | `NormalCone(C)` |
//! | support function of `C` | `Inverse(NormalCone(C))` |
//! | half the squared distance to `C` | `Yosida::new(NormalCone(C), 1.0)` |
//! | Huber's loss of width `δ` | `Yosida::new(L1Norm::new(n), δ)` |
//! | convex quadratic | `Linear::new(hessian, gradient_at_zero)` |
//! | `w·f` | `Scaled::new(f, w)` |
//! | `f(z − a) + b·z` | `Shifted::new(f, a, b)` |
//! | the conjugate of `f` | `Inverse(f)` |
//!
//! ```
//! use monotone::Resolvent;
//! use monotone::resolvents::{L1Norm, Scaled};
//!
//! let mut z = [3.0, -0.5];
//! Scaled::new(L1Norm::new(2), 2.0)?.resolve(0.5, &mut z)?;
//! assert_eq!(z, [2.0, 0.0]);
//! # Ok::<(), monotone::Error>(())
//! ```

mod combinators;
mod euclidean_norm;
mod l1_norm;
mod linear;
mod log_barrier;
mod maximum;
mod normal_cone;

pub use combinators::{Inverse, Scaled, Shifted};
pub use euclidean_norm::EuclideanNorm;
pub use l1_norm::L1Norm;
pub use linear::Linear;
pub use log_barrier::LogBarrier;
pub use maximum::Maximum;
pub use normal_cone::NormalCone;
