//! The handler `centre + q(y) ≤ 0` for a gauge q with an exact oracle.
//!
//! Where q is not known to be convex its cuts only steady the search, and prove nothing.

use conic::Affine;
use layercake::ExactLaw;

use super::ellipsoid::{Ellipsoid, matched};
use super::tuning::*;
use super::{
    Approximation, Evaluation, Handler, Iterate, Linearisation, Result, Subproblem,
    normal_multiple, rates, recedes,
};
use crate::search::cuts::{Cut, Cuts, Validity};
use crate::standard::NoisyRow;
use crate::vector::norm;

#[derive(Debug)]
pub(super) struct Gauge<'a> {
    centre: Affine,
    row: &'a NoisyRow,
    law: &'a dyn ExactLaw,
    /// q(y) is the quantile of |ζ·y| at this risk.
    risk: f64,
    model: Ellipsoid,
    /// Whether a ray has been cut off since the last iterate.
    has_met_a_ray: bool,
    /// Until it is, only `centre ≤ 0` is written.
    active: bool,
    /// Where q is not known to be convex, norms that it is at least: the quantiles of parts of the
    /// noise alone. By Anderson's inequality the other parts only widen them.
    floors: Vec<Ellipsoid>,
    /// The multiplier of the cone at the last iterate, and the price that it put on each weight.
    priced: Option<(f64, Vec<f64>)>,
    at_apex: bool,
}

impl<'a> Gauge<'a> {
    pub(super) fn new(
        centre: Affine,
        row: &'a NoisyRow,
        law: &'a dyn ExactLaw,
        risk: f64,
        active: bool,
    ) -> Result<Self> {
        let deviations = &row.law.mix.deviations;
        // The quantile of an elliptical law, or of such a part, is a multiple of its spread.
        let round = |deviations: &[f64]| -> Result<Ellipsoid> {
            let mut axis = vec![0.0; deviations.len()];
            let first = deviations.iter().position(|&deviation| deviation > 0.0).unwrap_or(0);
            axis[first] = deviations[first].recip();
            Ok(Ellipsoid::round(law.quantile(&axis, risk)?, deviations))
        };
        let model = match row.law.is_elliptical {
            true => round(deviations)?,
            false => Ellipsoid::round(normal_multiple(risk), deviations),
        };
        let parts = (!row.law.is_gauge()).then(|| row.law.mix.elliptical_parts());
        let floors = parts.iter().flatten().map(|part| round(part)).collect::<Result<_>>()?;
        Ok(Self {
            centre,
            row,
            law,
            risk,
            model,
            has_met_a_ray: false,
            active,
            floors,
            priced: None,
            at_apex: true,
        })
    }

    /// The ellipsoid that matches q at `y`, which is not zero.
    fn match_at(&self, y: &[f64]) -> Result<Ellipsoid> {
        matched(self.row, self.law, y, self.risk)
    }

    /// The terms are independent and symmetric, so a subgradient with entries cleared is one still.
    fn denoised(&self, model: Ellipsoid) -> Ellipsoid {
        model.denoised(&self.row.law.mix.deviations)
    }

    /// With a subgradient g of a convex q, `centre + g·y ≤ 0` holds at every feasible point.
    fn cut(&self, gradient: &[f64], is_enforced: bool) -> Cut {
        let validity = if self.row.law.is_gauge() { Validity::Global } else { Validity::Local };
        let subgradient = Some(gradient.to_vec());
        Cut { validity, is_enforced, subgradient, ..Cut::valid(self.cut_row(gradient)) }
    }

    fn cut_row(&self, gradient: &[f64]) -> Affine {
        Affine::combination(
            gradient.iter().copied().zip(&self.row.weights).chain([(1.0, &self.centre)]),
        )
    }

    /// q(y), or less than would bring the row in. Also the matching ellipsoid, if one was needed.
    fn value(&self, centre: f64, y: &[f64]) -> Result<(f64, Option<Ellipsoid>)> {
        let spread = self.row.law.mix.spread(y);
        if self.row.law.is_elliptical || spread == 0.0 {
            return Ok((self.model.value(y), None));
        }
        // No symmetric log-concave law has a greater quantile.
        let most = spread * (1.0 - self.risk.ln());
        if !self.active && centre + BROUGHT_IN * most < 0.0 && self.row.law.is_gauge() {
            return Ok((most, None));
        }
        let model = self.match_at(y)?;
        Ok((spread * model.level(), Some(self.denoised(model))))
    }

    /// Halves the move from the present model to `far` while that gains at the cone's prices.
    /// Otherwise the anchor would leap to and fro across a sharp bend.
    fn backtrack(&self, far: Ellipsoid) -> Result<Ellipsoid> {
        let Some((_, prices)) = &self.priced else { return Ok(far) };
        let mut best = far;
        let mut y = best.anchor.clone();
        for _ in 0..MATCHING_STEPS {
            y.iter_mut().zip(&self.model.anchor).for_each(|(y, start)| *y = 0.5 * (*y + start));
            if self.row.law.mix.spread(&y) == 0.0 {
                break;
            }
            match self.match_at(&y)? {
                next if next.worth(prices) > best.worth(prices) => best = next,
                _ => break,
            }
        }
        Ok(self.denoised(best))
    }

    /// The point of unit spread whose gradient is most nearly along `prices`.
    fn supporting(&self, prices: &[f64]) -> Result<Ellipsoid> {
        let deviations = &self.row.law.mix.deviations;
        let mut best = match self.at_apex {
            true => self.match_at(
                &prices.iter().zip(deviations).map(|(p, d)| p / (d * d)).collect::<Vec<_>>(),
            )?,
            false => self.model.clone(),
        };
        let mismatch = |model: &Ellipsoid| -> (f64, Vec<f64>) {
            let worth = model.worth(prices);
            let change: Vec<f64> =
                prices.iter().zip(&model.gradient).map(|(p, g)| p / worth - g).collect();
            (norm(change.iter().zip(deviations).map(|(c, d)| c / d)) / model.level(), change)
        };
        let mut length = 1.0;
        for _ in 0..MATCHING_STEPS {
            let (size, change) = mismatch(&best);
            if size <= MATCHED || !size.is_finite() {
                break;
            }
            let y: Vec<f64> = best
                .newton_step(&change)
                .zip(&best.anchor)
                .map(|(step, y)| y + length * step)
                .collect();
            let next = self.match_at(&y)?;
            if next.worth(prices) > best.worth(prices) * (1.0 + LEAST_GAIN)
                || mismatch(&next).0 < size
            {
                best = next;
            } else {
                length *= BACKTRACKING;
            }
        }
        Ok(best)
    }
}

impl<'a> Handler<'a> for Gauge<'a> {
    fn approximation(&self) -> Approximation {
        match (self.active, self.row.law.is_elliptical) {
            (false, _) => Approximation::Outer,
            (true, true) => Approximation::Exact,
            (true, false) if self.row.law.is_gauge() => Approximation::Matched,
            (true, false) => Approximation::Local,
        }
    }

    fn scale(&self) -> f64 {
        self.row.largest()
    }

    fn write_model(&self, subproblem: &mut Subproblem) {
        if !self.active {
            return subproblem.row(self.centre.clone(), 1.0);
        }
        self.model.write(&self.centre, &self.row.weights, subproblem);
    }

    fn write_relaxation(&self, subproblem: &mut Subproblem) {
        if self.approximation() < Approximation::Matched {
            return self.write_model(subproblem);
        }
        subproblem.row(self.centre.clone(), 1.0);
        self.floors
            .iter()
            .for_each(|floor| floor.write(&self.centre, &self.row.weights, subproblem));
    }

    fn evaluate(&mut self, iterate: &Iterate<'_>, cuts: &mut Cuts) -> Result<Evaluation> {
        let (centre, y, size) =
            (self.centre.at(iterate.x), self.row.weights_at(iterate.x), self.row.size(iterate.x));
        let was_matched = self.approximation() >= Approximation::Matched;
        let duals = iterate.duals.filter(|duals| was_matched && !duals.cone.is_empty());
        self.priced = duals.map(|duals| (duals.cone[0], self.model.prices(&duals.cone)));
        let (value, model) = self.value(centre, &y)?;
        let mut evaluation = Evaluation::of((centre + value) / size);
        let mut has_overshot = false;
        if was_matched {
            let expected = self.model.value(&y);
            if centre + NEARLY_BINDING * value.max(expected) >= 0.0 {
                evaluation.error = (value - expected).abs() / size;
            }
            let bend = self.model.bend(&y);
            has_overshot = !self.model.anchor.is_empty()
                && bend > UNSEEN * size
                && value - expected + bend > OVERSHOOT * bend;
        }
        self.active |=
            centre + BROUGHT_IN * value >= 0.0 && (value > 0.0 || !self.row.law.is_elliptical);
        cuts.enforce_violated(iterate.x, VIOLATED * size);
        self.at_apex = value <= APEX * size;
        if let Some(model) = model.filter(|_| self.active && !self.at_apex) {
            cuts.add(
                self.cut(&model.gradient, iterate.struggling && evaluation.violation > VIOLATED),
            );
            self.model = if has_overshot { self.backtrack(model)? } else { model };
            self.has_met_a_ray = false;
        }
        Ok(evaluation)
    }

    fn separate(&mut self, x: &[f64], cuts: &mut Cuts) -> Result<Option<f64>> {
        let (centre, y) = (self.centre.at(x), self.row.weights_at(x));
        let (value, model) = self.value(centre, &y)?;
        let violation = (centre + value) / self.row.size(x);
        if violation > UNSEEN {
            if let Some(model) = model {
                cuts.add(self.cut(&model.gradient, false));
                if !self.active {
                    self.model = model;
                }
            }
            self.active = true;
        }
        Ok(Some(violation))
    }

    fn test_ray(&mut self, direction: &[f64], _: f64, cuts: &mut Cuts) -> Result<bool> {
        let y = rates(&self.row.weights, direction);
        let (value, model) = self.value(f64::INFINITY, &y)?;
        // Without convexity only room to spare shows that the ray stays feasible in the end.
        let spare = if self.row.law.is_gauge() { 0.0 } else { SPARE * value };
        let holds = recedes(&self.centre, direction, value + spare);
        if !holds {
            self.active = true;
            if let Some(model) = model {
                cuts.add(self.cut(&model.gradient, true));
                // A ray says less about where the optimum lies than the anchor does.
                if std::mem::replace(&mut self.has_met_a_ray, true) || self.model.anchor.is_empty()
                {
                    self.model = model;
                }
            }
        }
        Ok(holds)
    }

    /// The cone priced `α·centre + prices·y`. A subgradient along the prices gives nearly the same
    /// function with a multiplier β; at the apex β may be less than α, and `centre ≤ 0` has the rest.
    fn linearise(&mut self, cuts: &mut Cuts) -> Result<Option<Linearisation>> {
        let Some((multiplier, prices)) = self.priced.take() else { return Ok(None) };
        if self.row.law.mix.spread(&prices) == 0.0 {
            return Ok(Some(vec![(self.centre.clone(), multiplier)]));
        }
        let support = self.supporting(&prices)?;
        let needed = support.worth(&prices).max(0.0);
        let rows = vec![
            (self.cut_row(&support.gradient), needed.min(multiplier)),
            (self.centre.clone(), (multiplier - needed).max(0.0)),
        ];
        let support = self.denoised(support);
        cuts.add(self.cut(&support.gradient, false));
        // A point with no noise gives no anchor, but the prices say which way it would leave.
        if self.at_apex {
            self.model = support;
        }
        Ok(Some(rows))
    }

    fn tangent(&self) -> Option<Affine> {
        let is_smooth = self.approximation() >= Approximation::Matched && !self.at_apex;
        is_smooth.then(|| self.cut_row(&self.model.gradient))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::subproblem::OwnDuals;
    use crate::testing::{TWO_UNIFORMS, assert_near, with};

    #[test]
    fn at_the_apex_the_prices_anchor_the_model() {
        with(TWO_UNIFORMS, |_, frame| {
            let (row, mut cuts) = (&frame.constraints[0].rows[0], Cuts::default());
            let law = row.law.exact.as_deref().unwrap();
            let mut gauge = Gauge::new(row.sides[0].clone(), row, law, 0.1, true).unwrap();
            let duals = OwnDuals { rows: Vec::new(), cone: vec![1.0, -0.5, -0.5] };
            let apex = Iterate { x: &[0.0; 2], duals: Some(&duals), struggling: false };
            gauge.evaluate(&apex, &mut cuts).unwrap();
            gauge.linearise(&mut cuts).unwrap();
            assert_near(gauge.model.value(&[1.0, 1.0]), 2.0 - 0.4_f64.sqrt(), 1e-9);
        });
    }
}
