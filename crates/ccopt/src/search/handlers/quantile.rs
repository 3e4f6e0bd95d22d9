//! Gauges that are sampled: the quantile of a row, and the gauge of a user's own event.

use layercake::density::Density;
use layercake::sampled::{Estimate, Slab, Sublevel, quantile_gauge};

use super::Result;
use super::tuning::*;
use crate::model::CustomEvent;
use crate::vector::dot;
use crate::watch::Sampling;

#[derive(Debug)]
pub(super) enum Source<'a> {
    /// The quantile of |ζ·y| at `sides` times the risk: 2 for one side and 1 for a slab.
    Row { density: &'a dyn Density, sides: f64 },
    /// The gauge, about the safe point, of the points where the event holds often enough.
    Custom(&'a CustomEvent),
}

/// A gauge at one point.
#[derive(Debug)]
pub(super) struct Sampled {
    pub(super) gradient: Vec<f64>,
    pub(super) gradient_errors: Vec<f64>,
    /// The standard error of the value, as a share of it.
    pub(super) error: f64,
    /// By what share the risk falls when the room for the gauge grows by a small share.
    pub(super) elasticity: f64,
}

impl Source<'_> {
    /// The gauge at `y`, or `None` where it is zero.
    pub(super) fn gauge(
        &self,
        y: &[f64],
        risk: f64,
        sampling: &Sampling<'_>,
    ) -> Result<Option<Sampled>> {
        match *self {
            Self::Row { density, sides } => {
                let risk = sides * risk;
                let tail = if risk > 1.0 { 2.0 - risk } else { risk }.min(MOST_TAIL);
                let Estimate { value, standard_error, gradient, gradient_errors, .. } =
                    quantile_gauge(density, y, tail, sampling)?;
                if value == 0.0 {
                    return Ok(None);
                }
                let slope =
                    dot(&Slab::new(y, value)?.risk(density, &rough(sampling))?.gradient, y) / risk;
                let elasticity = if slope > 0.0 { slope } else { 1.0 - tail.ln() };
                Ok(Some(Sampled {
                    gradient,
                    gradient_errors,
                    error: standard_error / value,
                    elasticity,
                }))
            }
            Self::Custom(event) => {
                let Some((start, _)) = boundary(event, y, risk, &rough(sampling), 0.0)? else {
                    return Ok(None);
                };
                let Some((reach, estimate)) = boundary(event, y, risk, sampling, start)? else {
                    return Ok(None);
                };
                // By implicit differentiation the gradient is along that of the risk.
                let slope = reach.exp() * dot(&estimate.gradient, y);
                Ok(Some(Sampled {
                    gradient: estimate.gradient.iter().map(|g| g / slope).collect(),
                    gradient_errors: estimate
                        .gradient_errors
                        .iter()
                        .map(|error| error / slope)
                        .collect(),
                    error: estimate.standard_error / slope,
                    elasticity: slope / estimate.value,
                }))
            }
        }
    }
}

fn rough<'a>(sampling: &Sampling<'a>) -> Sampling<'a> {
    let mut rough = *sampling;
    rough.draws = (sampling.draws / ROUGH_DIVISOR).max(ROUGH_DRAWS).min(sampling.draws);
    rough
}

/// The logarithm of the multiple of `y` that takes the safe point to this risk, by Newton's method
/// inside a bracket, and the last estimate on the way.
fn boundary(
    event: &CustomEvent,
    y: &[f64],
    risk: f64,
    sampling: &Sampling<'_>,
    start: f64,
) -> Result<Option<(f64, Estimate)>> {
    let (mut low, mut high, mut reach) = (f64::NEG_INFINITY, f64::INFINITY, start);
    for _ in 0..MOST_EDGE_STEPS {
        let x: Vec<f64> =
            event.safe.iter().zip(y).map(|(safe, y)| safe + reach.exp() * y).collect();
        let estimate = Sublevel::new(&*event.function, &x)?.risk(&*event.density, sampling)?;
        let (excess, slope) =
            ((estimate.value / risk).ln(), reach.exp() * dot(&estimate.gradient, y));
        let step = -excess * estimate.value / slope;
        if slope > 0.0 && excess.abs() < NEAR_EDGE && step.abs() < NEAR_EDGE {
            return Ok(Some((reach + step, estimate)));
        }
        *(if excess > 0.0 { &mut high } else { &mut low }) = reach;
        reach += step.clamp(-EDGE_STEP, EDGE_STEP);
        if !(low < reach && reach < high) {
            reach = if high.is_infinite() {
                low + EDGE_STEP
            } else {
                (0.5 * (low + high)).max(high - EDGE_STEP)
            };
        }
        if reach > FARTHEST {
            return Ok(None);
        }
        if reach < -FARTHEST {
            let (what, needs) = (
                "the search for a custom event",
                "a safe point at which it holds more often than required",
            );
            return Err(layercake::Error::Unavailable { what, needs });
        }
    }
    Err(layercake::Error::NotConverged { what: "the search for the edge of a custom event" })
}
