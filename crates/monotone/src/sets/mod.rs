//! Closed convex sets with cheap projections.
//!
//! Every projection works in place and allocates nothing.
//!
//! ```
//! use monotone::ConvexSet;
//! use monotone::sets::{Orthant, Product, Simplex};
//!
//! let set = Product::new().with(Simplex::new(2)?).with(Orthant::new(2));
//! let mut z = [1.0, 0.5, -3.0, 4.0];
//! set.project(&mut z)?;
//! assert_eq!(z, [0.75, 0.25, 0.0, 4.0]);
//! # Ok::<(), monotone::Error>(())
//! ```

mod affine;
mod ball;
mod bounds;
mod half_space;
mod orthant;
mod product;
mod second_order_cone;
mod simplex;

pub use affine::AffineSet;
pub use ball::Ball;
pub use bounds::Bounds;
pub use half_space::HalfSpace;
pub use orthant::Orthant;
pub use product::Product;
pub use second_order_cone::SecondOrderCone;
pub use simplex::Simplex;
pub(crate) use simplex::threshold;
