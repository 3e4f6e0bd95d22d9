//! The bodies, one to a file.

mod cuboid;
mod ellipsoid;
mod facet_polytope;
mod membership;
mod p_ball;
mod vertex_polytope;
mod zonotope;

pub use cuboid::Cuboid;
pub use ellipsoid::Ellipsoid;
pub use facet_polytope::FacetPolytope;
pub use membership::MembershipBody;
pub use p_ball::PBall;
pub use vertex_polytope::VertexPolytope;
pub use zonotope::Zonotope;
