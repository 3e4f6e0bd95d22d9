//! Uses `ccopt-monotone` with no other dependency. `cargo xtask package` runs it.

use monotone::Resolvent;
use monotone::resolvents::NormalCone;
use monotone::sets::Simplex;

fn main() -> monotone::Result<()> {
    let mut point = [1.0, 0.5];
    NormalCone(Simplex::new(2)?).resolve(1.0, &mut point)?;
    assert!((point[0] - 0.75).abs() < 1e-12);
    Ok(())
}
