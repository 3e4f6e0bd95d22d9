//! Adaptive quadrature: the panel with the largest error is refined until the errors are small.
//!
//! A panel starts with bounds alone. Where some row nearly surely fails, or the shock has no mass,
//! those settle it, whatever kinks and features it holds.

use super::integrand::{Integrand, Part};
use super::landmarks::Landmarks;
use super::rule::{LONG, Rule, SHORT};
use crate::{Error, Result};

/// The errors allowed, as shares of [`Integrand::sizes`]. What is estimated is the error of Gauss's
/// rule, and that of Kronrod's is far smaller.
const TOLERANCES: [f64; 3] = [5e-11, 5e-10, 5e-10];
/// Smaller errors are lost among the subnormal numbers.
const LEAST_ERROR: f64 = 1e-290;
/// The most panels, and the most panels times rows. They bound a call to about a second and 130 MB.
const MOST_PANELS: usize = 8_192;
const MOST_ENTRIES: usize = 1 << 23;

const NOT_CONVERGED: Error = Error::NotConverged { what: "the quadrature over the common shock" };

pub(super) struct Panel {
    pub(super) start: f64,
    pub(super) end: f64,
    /// The rule behind `part`, unless that comes from bounds.
    pub(super) rule: Option<Rule>,
    part: Part,
}

impl Panel {
    fn new(integrand: &Integrand, start: f64, end: f64, rule: Option<Rule>) -> Self {
        let part = match rule {
            Some(rule) => integrand.integrate(start, end, rule),
            None => integrand.bound(start, end),
        };
        Self { start, end, rule, part }
    }
}

/// Panels that cover the shock's axis.
pub(super) struct Mesh {
    pub(super) panels: Vec<Panel>,
    /// The running sum of the panels' slopes, which is good enough to set the tolerance.
    slopes: Vec<[f64; 2]>,
}

impl Mesh {
    /// A mesh on which the risk is accurate, and its derivatives too if they are wanted.
    pub(super) fn new(integrand: &Integrand, with_slopes: bool) -> Result<Self> {
        let (landmarks, rows) = (Landmarks::of(integrand), integrand.rows.len());
        let mut mesh = Self { panels: Vec::new(), slopes: vec![[0.0; 2]; rows] };
        mesh.push(Panel::new(integrand, f64::NEG_INFINITY, 0.0, None));
        mesh.push(Panel::new(integrand, 0.0, f64::INFINITY, None));
        while let Some(worst) = mesh.worst(integrand, if with_slopes { 3 } else { 1 })? {
            if mesh.panels.len() >= MOST_PANELS.min(MOST_ENTRIES / rows) {
                return Err(NOT_CONVERGED);
            }
            let Panel { start, end, rule, part } = mesh.panels.swap_remove(worst);
            accumulate(&mut mesh.slopes, -1.0, &part);
            let better = match rule {
                None => landmarks.rule(start, end),
                Some(rule) => (rule == SHORT).then_some(LONG),
            };
            if better.is_some() {
                mesh.push(Panel::new(integrand, start, end, better));
                continue;
            }
            let cut = landmarks.cut(start, end).ok_or(NOT_CONVERGED)?;
            for (start, end) in [(start, cut), (cut, end)] {
                // The short rule costs little more than the bounds that might spare it.
                let rule = rule.or_else(|| landmarks.rule(start, end).filter(|&r| r == SHORT));
                mesh.push(Panel::new(integrand, start, end, rule));
            }
        }
        Ok(mesh)
    }

    pub(super) fn risk(&self) -> f64 {
        self.panels.iter().map(|panel| panel.part.risk).sum()
    }

    /// For each row, the sizes of the derivatives in its limits.
    pub(super) fn slopes(&self) -> Vec<[f64; 2]> {
        let mut slopes = vec![[0.0; 2]; self.slopes.len()];
        self.panels.iter().for_each(|panel| accumulate(&mut slopes, 1.0, &panel.part));
        slopes
    }

    fn push(&mut self, panel: Panel) {
        accumulate(&mut self.slopes, 1.0, &panel.part);
        self.panels.push(panel);
    }

    /// The panel to refine, unless the first `measures` kinds of error are all small enough.
    fn worst(&self, integrand: &Integrand, measures: usize) -> Result<Option<usize>> {
        let sizes = integrand.sizes(self.risk(), &self.slopes);
        for measure in 0..measures {
            let errors = self.panels.iter().map(|panel| panel.part.errors[measure]);
            let total: f64 = errors.clone().sum();
            if total.is_nan() || !sizes[measure].is_finite() {
                return Err(NOT_CONVERGED);
            }
            if total > TOLERANCES[measure] * sizes[measure] + LEAST_ERROR {
                return Ok(errors.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map(|e| e.0));
            }
        }
        Ok(None)
    }
}

fn accumulate(slopes: &mut [[f64; 2]], factor: f64, part: &Part) {
    crate::dot::add_scaled(slopes.as_flattened_mut(), factor, part.slopes.as_flattened());
}
