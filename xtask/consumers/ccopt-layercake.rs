//! Uses `ccopt-layercake` with no other dependency. `cargo xtask package` runs it.

use layercake::density::Independent;
use layercake::sampled::{Sampling, Slab};
use layercake::{ExactLaw, IndependentSum, Scalar};

fn main() -> layercake::Result<()> {
    let y = [1.0, 2.0];
    let exact = IndependentSum::new(vec![Scalar::Laplace; 2]).tail(&y, 5.0)?;
    let density = Independent::new([(Scalar::Laplace, 1.0); 2])?;
    let sampled = Slab::new(&y, 5.0)?.check(&density, &Sampling::new(10_000), 0.999)?;
    assert!(sampled.lower <= exact && exact <= sampled.upper);
    Ok(())
}
