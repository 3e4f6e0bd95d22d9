//! The norm problem of Hong, Yang and Zhang, as a user's own homogeneous event.
//!
//! Maximise Σxᵢ over x ≥ 0, with P(Σᵢ ξᵢⱼ² xᵢ² ≤ 100 for j = 1…10) ≥ 0.9 and ξ standard normal. By
//! symmetry the optimum has equal entries, so a chi-squared quantile gives it in closed form.

#![allow(clippy::print_stdout)]

use ccopt::layercake::density::Radial;
use ccopt::layercake::sampled::Homogeneous;
use ccopt::{CustomEvent, Level, Model, sum};

const SIZE: usize = 10;
const LIMIT: f64 = 100.0;
/// 100/√q, where q is the quantile at 0.9^(1/10) of χ² with ten degrees of freedom.
const CLOSED_FORM: f64 = 20.8185;

/// c(x, ξ) = maxⱼ Σᵢ ξᵢⱼ² xᵢ² / 100.
#[derive(Debug)]
struct WorstNorm;

impl WorstNorm {
    /// The greatest of the sums, and the row of noise that gives it.
    fn worst<'a>(x: &[f64], noise: &'a [f64]) -> (f64, &'a [f64]) {
        let norm =
            |row: &[f64]| row.iter().zip(x).map(|(z, x)| (z * x) * (z * x)).sum::<f64>() / LIMIT;
        let rows = noise.chunks_exact(SIZE).map(|row| (norm(row), row));
        rows.fold((0.0, noise), |worst, row| if row.0 > worst.0 { row } else { worst })
    }
}

impl Homogeneous for WorstNorm {
    fn dimension(&self) -> usize {
        SIZE * SIZE
    }

    fn variables(&self) -> usize {
        SIZE
    }

    fn degree(&self) -> f64 {
        2.0
    }

    fn value(&self, x: &[f64], noise: &[f64]) -> f64 {
        Self::worst(x, noise).0
    }

    fn gradient(&self, x: &[f64], noise: &[f64], gradient: &mut [f64]) {
        for ((slope, z), x) in gradient.iter_mut().zip(Self::worst(x, noise).1).zip(x) {
            *slope = 2.0 * z * z * x / LIMIT;
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new();
    let x = model.variables("x", SIZE, 0.0..)?;
    model.maximize(sum(&x))?;
    let event = CustomEvent::new(WorstNorm, &x, Radial::normal(SIZE * SIZE)?);
    model.chance_event("norms", event, Level::Probability(0.9))?;

    let solution = model.solve()?;
    let point = solution.point().ok_or_else(|| solution.notes.join("; "))?;
    let ([lower, upper], shortfall) =
        (point.chance[0].interval, 1.0 - point.objective / CLOSED_FORM);
    println!("{} in {:.1} s", solution.status(), solution.seconds);
    println!("objective   {:.4}, {:.2}% below the closed form", point.objective, 100.0 * shortfall);
    println!("probability {lower:.4} to {upper:.4}");
    assert!((0.0..0.003).contains(&shortfall) && lower >= 0.9);
    Ok(())
}
