//! VR-SPP as Theorem 4 prints it.

use std::iter::zip;

use monotone::algorithms::Schedule;

use super::Form;
use super::metric::Scaled;
use super::run::{Run, Termination};

/// θ in the step size θ/j. The theorem needs it above α/2.
const THETA: f64 = 1.0;
/// `a` in the number of inner steps ⌈(k + 1)^(2a)⌉. The theorem needs it above 1.
const EXPONENT: f64 = 1.05;
/// The most work, in the units of [`Field::work`](super::Field::work): a few seconds.
const MOST_WORK: f64 = 5e9;
const MOST_ITERATIONS: u64 = 100;
/// The draws with which multipliers are taken from the reciprocal form to the gauge.
const LAST_DRAWS: u64 = 16_384;

/// Runs as many outer iterations as the work allows. The theorem has no rule for stopping.
pub(super) fn run(run: &mut Run<'_>) -> monotone::Result<Termination> {
    let field = run.inclusion.field(Form::Reciprocal);
    let schedule = Schedule::polynomial(THETA, EXPONENT)?;
    let mut spent = 0.0;
    let is_affordable = |&outer: &u64| {
        let draws =
            (1..=schedule.inner_steps(outer)).map(|inner| schedule.batch(outer, inner).size);
        spent += draws.map(|draws| field.work(draws, None)).sum::<f64>();
        outer == 0 || spent <= MOST_WORK
    };
    let iterations = (0..MOST_ITERATIONS).take_while(is_affordable).count() as u64;

    let (scales, mut z) = (vec![1.0; run.z.len()], run.z.clone());
    let scaled = Scaled { field, scales: &scales };
    run.iterate(scaled, schedule, iterations, |point| z.copy_from_slice(point))?;
    run.test_convexity(&z);

    let (x, multipliers) = z.split_at_mut(run.inclusion.variables());
    let evaluations = field.evaluate(x, Some(run.fresh_unless_stopped(LAST_DRAWS)))?;
    zip(multipliers, field.to_gauge(x, &evaluations)).for_each(|(entry, factor)| *entry *= factor);
    run.z = z;
    Ok(if run.context.watch.stopped() { Termination::Stopped } else { Termination::WorkLimit })
}
