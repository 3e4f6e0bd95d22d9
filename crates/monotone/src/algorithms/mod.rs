//! Methods for `0 ∈ T(z)`. Each is a step; a [`Driver`](crate::Driver) runs it.
//!
//! | what is known of `T` | method |
//! | --- | --- |
//! | its resolvent | [`ProximalPoint`]: plain, relaxed or anchored |
//! | `A + B`, the resolvent of each | [`DouglasRachford`] |
//! | `F + B`, values of `F` everywhere and the resolvent of `B` | [`ForwardBackwardForward`] |
//! | `F + N_C`, values of `F` on `C` and the projection on `C` | [`Extragradient`] |
//! | `F + B`, samples of `F` and the resolvent of `B` | [`InexactProximalPoint`] around [`StochasticApproximation`] |
//!
//! The two line-search methods run alone, or as the [`InnerSolver`] of [`InexactProximalPoint`].

mod douglas_rachford;
mod extragradient;
mod forward_backward_forward;
mod inexact;
mod line_search;
mod proximal_point;
mod schedule;
mod stochastic;

pub use douglas_rachford::DouglasRachford;
pub use extragradient::Extragradient;
pub use forward_backward_forward::ForwardBackwardForward;
pub use inexact::{Accuracy, ErrorRule, InexactProximalPoint, InnerSolver};
pub use proximal_point::ProximalPoint;
pub use schedule::Schedule;
pub use stochastic::StochasticApproximation;
