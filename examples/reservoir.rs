//! What Boole's split costs a reservoir with correlated inflows.

#![allow(clippy::print_stdout)]

use ccopt::file::{self, ReadOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let models = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    let mut earnings = Vec::new();
    for name in ["reservoir.toml", "reservoir_boole.toml"] {
        let solution = file::read(models.join(name), &ReadOptions::default())?.model.solve()?;
        let point = solution.point().ok_or("no plan")?;
        let releases = point.get("release").ok_or("no releases")?;
        println!(
            "{name:21} {}: earns {:.0}, releases {releases:.1?}",
            solution.status(),
            point.objective
        );
        earnings.push(point.objective);
    }
    let gain = earnings[0] / earnings[1] - 1.0;
    println!("the joint constraint earns {:.1}% more, under the same promise", 100.0 * gain);
    assert!(gain > 0.0);
    Ok(())
}
