//! Bodies made of other bodies.

mod intersection;
mod linear_image;
mod polar;
mod product;
mod scaled;
mod section;

pub use intersection::Intersection;
pub use linear_image::LinearImage;
pub use polar::Polar;
pub use product::Product;
pub use scaled::Scaled;
