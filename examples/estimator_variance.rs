//! The variance of each estimator against the dimension, for a slab of risk 0.05 under the standard
//! normal law.
//!
//! `cargo run --example estimator_variance [DIRECTORY]` prints a table and draws it.

#![allow(clippy::print_stdout)]

use std::error::Error;
use std::f64::consts::LN_2;

use ccopt_examples::{Line, LogPlot, figure_path};
use layercake::density::Radial;
use layercake::sampled::{
    AbsoluteDot, Estimate, Estimator, Sampling, Sequence, Slab, Sublevel, reference,
};
use layercake::special::normal_quantile;

const RISK: f64 = 0.05;
const DRAWS: u64 = 20_000;
const DIMENSIONS: [usize; 10] = [2, 3, 5, 7, 10, 20, 50, 100, 300, 1_000];
const NAMES: [&str; 4] =
    ["Theorem 2, corrected", "level by mass", "radial law", "radial law, tilted"];

/// The variance of one draw, or NaN if too few draws carry the estimate to tell.
fn variance(estimate: &Estimate) -> f64 {
    let ratio = estimate.draws as f64 / estimate.effective_draws;
    if estimate.has_collapsed() { f64::NAN } else { estimate.value.powi(2) * (ratio - 1.0) }
}

/// The variances in the order of [`NAMES`].
fn measure(n: usize) -> layercake::Result<[f64; 4]> {
    let (normal, function) = (Radial::normal(n)?, AbsoluteDot::new(n, 1.0)?);
    let x = vec![-1.0 / (normal_quantile(0.5 * RISK) * (n as f64).sqrt()); n];
    let plain = Sampling::new(DRAWS).with_sequence(Sequence::PseudoRandom).with_tilting(false);
    let slab = Slab::new(&x, 1.0)?;
    let estimates = [
        reference::theorem_2(&normal, &Sublevel::new(&function, &x)?, &plain)?,
        slab.risk(&normal, &plain.with_estimator(Estimator::LevelByMass))?,
        slab.risk(&normal, &plain)?,
        slab.risk(&normal, &plain.with_tilting(true))?,
    ];
    Ok(estimates.each_ref().map(variance))
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut rows = Vec::new();
    println!("    n{}", NAMES.map(|name| format!("{name:>22}")).concat());
    for n in DIMENSIONS {
        let variances = measure(n)?;
        let cell = |v: f64| if v.is_nan() { "collapsed".to_owned() } else { format!("{v:.2e}") };
        println!("{n:5}{}", variances.map(|v| format!("{:>22}", cell(v))).concat());
        rows.push((n as f64, variances));
    }

    let measured = |k: usize| Line::solid(NAMES[k], rows.iter().map(|(n, v)| (*n, v[k])));
    let mut lines: Vec<Line> = (0..NAMES.len()).map(measured).collect();
    // At x = 0 the second moment of Theorem 2's integrand is n!/Γ(1 + n/2)² · (4/3)^(n/2), which is
    // the mean of its level's factor times that of its radius's.
    let log_factorial = |n: u32| (1..=n).map(|i| f64::from(i).ln()).sum::<f64>();
    let at_zero = (1..=6).map(|half| {
        let radius = f64::from(half) * (2.0 * LN_2 - 3f64.ln());
        let level = log_factorial(2 * half) - 2.0 * log_factorial(half);
        (f64::from(2 * half), (level + radius).exp_m1())
    });
    lines.push(Line::dashed("Theorem 2 at x = 0, exact", at_zero));
    lines.push(Line::dashed("counting hits", rows.iter().map(|(n, _)| (*n, RISK * (1.0 - RISK)))));

    let path = figure_path("estimator_variance.svg");
    let title = "A slab of risk 0.05 under the standard normal law";
    LogPlot { title, x_label: "dimension", y_label: "variance of one draw" }.save(&lines, &path)?;
    println!("wrote {}", path.display());
    Ok(())
}
