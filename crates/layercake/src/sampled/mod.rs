//! Sampled risks, their gradients, and checks with confidence intervals, for any
//! [`Density`](crate::density::Density).
//!
//! | event | risk | type |
//! | --- | --- | --- |
//! | \|ζ·y\| ≤ t | P(\|ζ·y\| > t) | [`Slab`], and [`quantile_gauge`] for its inverse |
//! | lowerᵢ ≤ ζ·yᵢ ≤ upperᵢ for all i | P(some row fails) | [`Polyhedron`] |
//! | c(x, ζ) ≤ 1, with c homogeneous in ζ | P(c(x, ζ) > 1) | [`Sublevel`] |
//! | ζ lies in a convex set that is known by its [`Chords`] | P(ζ lies outside) | [`ConvexSet`] |
//!
//! Each event has two methods. `risk` is for searching: for one [`Sampling`] it uses the same
//! random numbers at every argument, and it gives the gradient. Its value is continuous, but for a
//! jump of about a standard error where [tilting](Sampling::tilting) starts to pay. `check` is for
//! the verdict: it uses independent draws that `risk` never sees, and its interval holds at any
//! sample size. Both give the same bits at any number of threads, in bounded memory, and
//! both can be [interrupted](Sampling::until).
//!
//! No estimator counts hits. Each draws a ray from the origin and integrates along it exactly; see
//! [`Estimator`].

mod aim;
mod aiming;
mod batch;
mod check;
mod convex;
mod estimate;
mod pilot;
mod polyhedron;
mod quantile;
pub mod reference;
pub(crate) mod sequence;
mod settings;
mod slab;
mod source;
mod stop;
mod sublevel;
mod tilt;

pub use check::Check;
pub use convex::{Chords, ConvexSet, Crossing};
pub use estimate::Estimate;
pub(crate) use estimate::mean_and_error;
pub use polyhedron::{Polyhedron, PolyhedronEstimate};
pub use quantile::quantile_gauge;
pub use settings::{Estimator, Sampling, Sequence};
pub(crate) use settings::{Plan, Purpose};
pub use slab::Slab;
pub use stop::Stop;
pub(crate) use stop::poll;
pub use sublevel::{AbsoluteDot, Homogeneous, Sublevel};
