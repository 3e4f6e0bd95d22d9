#![doc = include_str!("../README.md")]

mod bodies;
mod body;
mod combinators;
mod cutting_plane;
mod differences;
mod error;
mod frame;
pub mod homogeneous;
mod linalg;
mod sampling;
mod volume;

pub use bodies::{
    Cuboid, Ellipsoid, FacetPolytope, MembershipBody, PBall, VertexPolytope, Zonotope,
};
pub use body::Body;
pub use combinators::{Intersection, LinearImage, Polar, Product, Scaled};
pub use error::{Error, Result};
pub use nalgebra;
pub use sampling::{ExactSampler, Sampler};
pub use volume::LogVolume;
