//! The least change of a point that puts it in some half-spaces, and keeps its linear rows and
//! bounds.
//!
//! The change is a billionth of the point or so, which a solver cannot tell from nothing. So it is
//! found in variables that are magnified until it is of order one.

use conic::guard::Stop;
use conic::{Cone, Options, Outcome, Program, Row, sparse};

use super::tangents::Tangent;
use super::tuning::*;
use crate::standard::Frame;

/// The margin that a tangent needs for itself, and that tangent.
type HalfSpace = (f64, Tangent);

/// The problem of the change at one point.
pub(super) struct Correction<'a> {
    pub(super) frame: &'a Frame<'a>,
    /// The point, in the frame.
    pub(super) d: &'a [f64],
    /// Variables that must not change.
    pub(super) held: &'a [usize],
    /// The share of its size by which a linear row may stay broken.
    pub(super) room: f64,
    pub(super) stop: Stop<'a>,
}

impl Correction<'_> {
    /// The change, in the problem's own units. If no change leaves the half-spaces their margins,
    /// it is the one that comes nearest to meeting them with none.
    pub(super) fn solve(&self, half_spaces: &[HalfSpace]) -> Option<Vec<f64>> {
        let sizes: Vec<f64> = self.d.iter().map(|d| d.abs().max(1.0)).collect();
        let own_sizes = self.frame.direction(&sizes);
        // A half-space as a row in the relative change, with coefficients that add up to one.
        let relative = |(margin, tangent): &HalfSpace, share: f64| {
            let terms = sparse::in_units(&tangent.slopes, &own_sizes);
            normalised(terms, f64::NEG_INFINITY, -tangent.excess - share * margin)
        };
        let (mut strict, linear) = (
            half_spaces
                .iter()
                .filter_map(|half_space| relative(half_space, 1.0))
                .collect::<Vec<_>>(),
            self.linear_rows(&sizes, 0.0),
        );
        let miss = strict.iter().chain(&linear).map(|row| row.lower.max(-row.upper));
        let unit = Some(UNIT * miss.fold(0.0, f64::max)).filter(|unit| unit.is_normal())?;
        // A row whose noise has vanished has a tolerance in place of a margin.
        let noisy = half_spaces
            .iter()
            .filter(|half_space| relative(half_space, 0.0).is_some())
            .map(|half_space| half_space.1.noise > 0.0);
        strict
            .iter_mut()
            .zip(noisy)
            .filter(|pair| pair.1)
            .for_each(|pair| pair.0.upper -= MARGIN * unit);

        let program = |half_spaces: &[Row], linear: &[Row]| {
            self.magnified(half_spaces.iter().chain(linear), &sizes, unit)
        };
        let mut projected = vec![0.0; sizes.len()];
        conic::mend(&program(&strict, &linear), &mut projected, PRECISION, self.stop);
        let loose = self.linear_rows(&sizes, self.room);
        let (wanted, options) = (program(&strict, &loose), Options::new(TOLERANCE, self.stop));
        let serves = |change: &Vec<f64>| wanted.violation(change, 1.0) <= 0.5 * MARGIN;
        // The last resort may land anywhere within reach, so it must not stand in for the shortest.
        let shortest = || match conic::solve(&wanted, &options) {
            Outcome::Solved(solved) => Some(solved.x).filter(serves),
            _ => None,
        };
        let change = Some(projected).filter(serves).or_else(shortest).or_else(|| {
            let bare: Vec<Row> =
                half_spaces.iter().filter_map(|half_space| relative(half_space, 0.0)).collect();
            conic::least_violation(&program(&bare, &loose), &options)
        })?;
        Some(change.iter().zip(own_sizes).map(|(change, size)| change * unit * size).collect())
    }

    /// The linear rows, and the tangents of the cones, in the relative change. One that is met
    /// closely enough may stay as it is, and each may be broken by a further `share` of its size.
    fn linear_rows(&self, sizes: &[f64], share: f64) -> Vec<Row> {
        let certain = self.frame.constraints.iter().flat_map(|constraint| &constraint.certain);
        let certain: Vec<Row> = certain.map(|side| side.clone().at_most_zero()).collect();
        let tangent = |cone: &Cone| {
            let mut tangent = cone.tangent(self.d);
            sparse::merge(&mut tangent.terms);
            tangent
        };
        let tangents: Vec<Row> = self.frame.program.cones.iter().map(tangent).collect();
        let relative = |(row, share): (&Row, f64)| {
            let value = sparse::dot(&row.terms, self.d);
            let (mut lower, mut upper) = (row.lower - value, row.upper - value);
            if row.violation(self.d, 1.0) <= self.room {
                (lower, upper) = (lower.min(0.0), upper.max(0.0));
            }
            let room = 0.5 * share * sparse::magnitude(&row.terms, self.d).max(1.0);
            normalised(sparse::in_units(&row.terms, sizes), lower - room, upper + room)
        };
        // An auxiliary variable is computed anew, which takes back what its own rows were broken by.
        let defines = |index| self.frame.problem.auxiliary.is_defining(index);
        let own = self.frame.program.rows.iter().enumerate();
        let own = own.map(|(index, row)| (row, if defines(index) { 0.0 } else { share }));
        let others = certain.iter().map(|row| (row, share));
        own.chain(others)
            .chain(tangents.iter().map(|row| (row, 0.0)))
            .filter_map(relative)
            .collect()
    }

    /// The program of the shortest change in this `unit`, without the rows that are out of reach.
    fn magnified<'r>(
        &self,
        rows: impl Iterator<Item = &'r Row>,
        sizes: &[f64],
        unit: f64,
    ) -> Program {
        let bounds = |ends: &[f64]| {
            let each = ends.iter().zip(self.d).zip(sizes);
            let mut bounds: Vec<f64> = each
                .map(|((end, d), size)| ((end - d) / size / unit).clamp(-TRUST, TRUST))
                .collect();
            self.held.iter().for_each(|&j| bounds[j] = 0.0);
            bounds
        };
        let near = rows.filter(|row| row.upper.min(-row.lower) < TRUST * unit);
        let magnified = |row: &Row| Row {
            terms: row.terms.clone(),
            lower: row.lower / unit,
            upper: row.upper / unit,
        };
        Program {
            cost: vec![0.0; sizes.len()],
            quadratic: (0..sizes.len()).map(|j| (j, j, 1.0)).collect(),
            lower: bounds(&self.frame.program.lower),
            upper: bounds(&self.frame.program.upper),
            rows: near.map(magnified).collect(),
            ..Program::default()
        }
    }
}

/// The row with the magnitudes of its coefficients adding up to one, if it has any.
fn normalised(mut terms: Vec<(usize, f64)>, lower: f64, upper: f64) -> Option<Row> {
    let reach =
        Some(terms.iter().map(|term| term.1.abs()).sum::<f64>()).filter(|r| r.is_normal())?;
    terms.iter_mut().for_each(|term| term.1 /= reach);
    Some(Row { terms, lower: lower / reach, upper: upper / reach })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_near, with};

    /// In a chain x₀ ≥ miss, x₁ ≥ x₀ − play, … each projection breaks the next link. The shortest
    /// change takes up the play of each, and leaves any other variable alone.
    #[test]
    fn a_chain_too_long_to_project_on_gets_the_shortest_change() {
        let (links, miss, play) = (40, 1e-9, 2e-11);
        with(&format!("variables.x = {{ size = {}, min = 0 }}", links + 1), |_, frame| {
            let link = |j: usize| match j {
                0 => Tangent { slopes: vec![(0, -1.0)], excess: miss, noise: 0.0 },
                _ => Tangent { slopes: vec![(j - 1, 1.0), (j, -1.0)], excess: -play, noise: 0.0 },
            };
            let chain: Vec<_> = (0..links).map(|j| (0.0, link(j))).collect();
            let d = vec![0.0; links + 1];
            let correction = Correction { frame, d: &d, held: &[], room: 1e-8, stop: &|| false };
            for (j, change) in correction.solve(&chain).unwrap().into_iter().enumerate() {
                let least = if j < links { miss - play * j as f64 } else { 0.0 };
                assert_near(change, least, 0.05 * miss);
            }
        });
    }
}
