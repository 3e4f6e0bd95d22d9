//! The estimator that samples a constraint's risk at one point.

use layercake::sampled::{Check, Slab, Stop, Sublevel};

use super::RowAt;
use super::cones::region;
use crate::standard::{Constraint, JointRows, Kind};
use crate::watch::{Sampling, Watch};

pub(super) type Trial<'a> = Box<dyn Fn(&Sampling<'_>, f64) -> layercake::Result<Check> + 'a>;

pub(super) fn trial<'a>(
    constraint: &'a Constraint,
    x: &[f64],
    watch: &Watch<'_>,
) -> layercake::Result<Trial<'a>> {
    if let Some(event) = &constraint.custom {
        let arguments = event.arguments(x);
        return Ok(Box::new(move |sampling, confidence| {
            Sublevel::new(&*event.function, &arguments)?.check(
                &*event.density,
                sampling,
                confidence,
            )
        }));
    }
    if constraint.kind == Kind::Cones {
        let region = region(constraint, x);
        return Ok(Box::new(move |sampling, confidence| region.check(sampling, confidence)));
    }
    let rows = constraint.rows.iter().map(|row| RowAt::new(row, x));
    let (weights, sides): (Vec<_>, Vec<_>) = rows.map(|at| (at.weights, at.sides)).unzip();
    if constraint.kind == Kind::Slab && sides[0][0] < 0.0 && sides[0][0] == sides[0][1] {
        let density = constraint.mix.density()?;
        return Ok(Box::new(move |sampling, confidence| {
            Slab::new(&weights[0], -sides[0][0])?.check(density, sampling, confidence)
        }));
    }
    let deadline = watch.deadline();
    let rows = JointRows::new(constraint, &weights, false, &|| deadline.is_due())?;
    Ok(Box::new(move |sampling, confidence| rows.check(&sides, sampling, confidence)))
}
