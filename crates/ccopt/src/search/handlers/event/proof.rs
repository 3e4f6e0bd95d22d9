//! Cuts for a sampled convex event, from fresh draws. Each is wrong with a stated chance at most.

use conic::{Affine, Program};

use super::faces::{Observed, Place};
use crate::search::handlers::Result;
use crate::search::handlers::sample::error_multiple;
use crate::standard::{Constraint, JointRows, NoisyRow};
use crate::watch::Sampling;

/// An event with constant weights, and what is known of its sides at every feasible point.
pub(super) struct Proof<'a> {
    pub(super) constraint: &'a Constraint,
    pub(super) rows: &'a JointRows<'a>,
    /// For the bounds of the variables.
    pub(super) program: &'a Program,
    /// For each row, a value that none of its sides exceeds.
    pub(super) ceilings: &'a [Option<f64>],
}

/// The sum of a band's two sides, which is minus its width, if no variable changes that.
fn fixed_sum(row: &NoisyRow) -> Option<f64> {
    let sum = Affine::combination(row.sides.iter().map(|side| (1.0, side)));
    (row.sides.len() == 2 && sum.is_constant()).then_some(sum.constant)
}

impl Proof<'_> {
    /// Whether its bands of fixed width fail too often wherever they are put. By Anderson's
    /// inequality they hold most often when all are centred.
    pub(super) fn is_too_narrow(&self, sampling: &Sampling<'_>, error: f64) -> Result<bool> {
        let centred = |row: &NoisyRow| vec![0.5 * fixed_sum(row).unwrap_or(f64::NEG_INFINITY); 2];
        let sides: Vec<Vec<f64>> = self.constraint.rows.iter().map(centred).collect();
        let has_bands = sides.iter().any(|sides| sides[0].is_finite());
        let confidence = (1.0 - error).min(1f64.next_down());
        Ok(has_bands
            && self.rows.check(&sides, sampling, confidence)?.lower > self.constraint.risk())
    }

    /// Since ln P is concave, `g·(c − c₀) ≤ P₀·ln(P₀/p)` at every feasible point, for the sides c
    /// and the gradient g of the risk at c₀. Each entry of g is known only to lie in an interval,
    /// so its term is replaced by the chord that lies below it over the range of its side.
    ///
    /// What was `seen` at the place must come from draws that had no part in choosing it.
    pub(super) fn cut(
        &self,
        place: &Place<'_>,
        seen: &Observed,
        error: f64,
    ) -> Result<Option<Affine>> {
        let Some(multiple) = error_multiple(error, self.constraint.sides() + 1) else {
            return Ok(None);
        };
        // P·ln(P/p) is convex, so it is greatest at an end of the interval for P.
        let room = |sign: f64| {
            let chance =
                (1.0 - seen.risk + sign * multiple * seen.error).clamp(f64::MIN_POSITIVE, 1.0);
            chance * (chance / (1.0 - self.constraint.risk())).ln()
        };
        let (mut parts, mut constant) = (Vec::new(), -room(1.0).max(room(-1.0)));
        for (i, (row, ceiling)) in self.constraint.rows.iter().zip(self.ceilings).enumerate() {
            let Some(ceiling) = *ceiling else { return Ok(None) };
            for (j, side) in row.sides.iter().enumerate() {
                let (at, (least, most)) =
                    (place.sides[i][j], self.slopes(place, seen, multiple, i, j)?);
                let term = |value: f64| (value - at) * if value > at { least } else { most };
                let across = fixed_sum(row).map_or(f64::NEG_INFINITY, |sum| sum - ceiling);
                let floor = self.program.range(side).0.max(across);
                let slope = match floor.is_finite() && floor < ceiling {
                    true => (term(ceiling) - term(floor)) / (ceiling - floor),
                    false => most,
                };
                constant += term(ceiling) - slope * ceiling;
                parts.push((slope, side));
            }
        }
        let rate: f64 = parts.iter().map(|part| part.0).sum();
        let mut cut = Affine::combination(parts);
        cut.constant += constant;
        Ok((rate.is_normal() && cut.constant.is_finite()).then(|| cut.scaled(rate.recip())))
    }

    /// An interval for the slope of the risk in side `j` of row `i`.
    fn slopes(
        &self,
        place: &Place<'_>,
        seen: &Observed,
        multiple: f64,
        i: usize,
        j: usize,
    ) -> Result<(f64, f64)> {
        let marginal = &place.marginals[i];
        // A side that few draws have met has no standard error to speak of.
        let unseen = multiple * multiple * seen.risk / marginal.spread / seen.effective_draws;
        let (slope, margin) = (seen.by_side[i][j], multiple * seen.side_errors[i][j] + unseen);
        // It adds no more to the risk than it does alone.
        let alone = match self.constraint.rows[i].law.exact {
            Some(_) => marginal.tail(-place.sides[i][j] / marginal.spread)?.1 / marginal.spread,
            None => f64::INFINITY,
        };
        let most = (slope + margin).min(alone);
        Ok(((slope - margin).max(0.0).min(most), most))
    }
}
