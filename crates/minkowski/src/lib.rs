#![doc = include_str!("../README.md")]

mod bodies;
mod body;
mod combinators;
mod cutting_plane;
mod differences;
mod error;
mod exact_sampler;
mod frame;
pub mod homogeneous;
mod linalg;
mod norm;
mod random;
mod sampling;
mod volume;

pub use bodies::{
    Cuboid, Ellipsoid, FacetPolytope, MembershipBody, PBall, VertexPolytope, Zonotope,
};
pub use body::Body;
pub use combinators::{Intersection, LinearImage, Polar, Product, Scaled};
pub use error::{Error, Result};
pub use exact_sampler::ExactSampler;
#[doc(hidden)]
pub use linalg::dot_in_lanes;
pub use nalgebra;
pub use rand;
pub use sampling::Sampler;
pub use volume::LogVolume;
