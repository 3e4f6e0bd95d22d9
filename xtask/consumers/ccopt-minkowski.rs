//! Uses `ccopt-minkowski` with no other dependency. `cargo xtask package` runs it.

use minkowski::{Body, PBall};

fn main() -> minkowski::Result<()> {
    let disc = PBall::new(2, 2.0)?;
    assert!((disc.gauge(&[3.0, 4.0]) - 5.0).abs() < 1e-12);
    Ok(())
}
