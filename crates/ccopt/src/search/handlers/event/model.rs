//! A convex model of `−ln P ≤ budget` for an event, from one evaluation of it.

use conic::Affine;
use layercake::MIN_RISK;

use super::coupling::{Coupling, Edge};
use super::faces::{Face, Observed, Place};
use super::side::SideModel;
use super::tuning::*;
use crate::search::handlers::{Precision, Result};
use crate::search::subproblem::Subproblem;
use crate::standard::Constraint;
use crate::vector::dot;

/// `offset + Σ sides + remainders·Δy + ½·Σ edges + ½·damping·distance²`.
#[derive(Debug)]
pub(super) struct EventModel<'a> {
    pub(super) place: Place<'a>,
    pub(super) observed: Observed,
    /// Whether it has the value and the gradient of the evaluation.
    pub(super) is_in_place: bool,
    budget: f64,
    sides: Vec<SideModel>,
    edges: Vec<Edge>,
    /// The excess of each side at the place, from which its move is measured.
    starts: Vec<f64>,
    offset: f64,
    /// For each row, the part of the gradient in its weights that the sides do not have.
    remainders: Vec<Vec<f64>>,
}

/// A step from the place of a model.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Step {
    /// The model's value there, without damping.
    pub(super) value: f64,
    /// Twice what that exceeds its tangent by.
    pub(super) second_order: f64,
    /// The squared distance that the damping multiplies.
    pub(super) distance: f64,
    /// How wrong the model could be there; infinite if some side has come in a long way.
    pub(super) uncertainty: f64,
}

impl<'a> EventModel<'a> {
    /// An evaluation with a risk of zero gives Boole's model, in which the risks of the sides add up.
    pub(super) fn new(
        constraint: &Constraint,
        faces: &[Face],
        place: Place<'a>,
        observed: Observed,
        aim: f64,
        coupling: Option<&Coupling>,
    ) -> Result<Self> {
        let (budget, chance) = (-(-aim).ln_1p(), 1.0 - observed.risk);
        let total = -(-observed.risk).ln_1p();
        let is_informed = total > 0.0 && chance > INFORMED * (1.0 - aim);
        let is_in_place = is_informed && (total / budget).ln().abs() <= NEAR;
        let own = faces.iter().map(|face| {
            let marginal = &place.marginals[face.row()];
            let z = -face.value(&place) / marginal.spread;
            Ok((z, marginal.tail(z)?))
        });
        let own = own.collect::<Result<Vec<_>>>()?;
        let (count, least) = (faces.len() as f64, (NEGLIGIBLE * aim).max(MIN_RISK));
        let scale = if is_in_place { 1.0 } else { budget / total };
        let boole: f64 = own.iter().map(|own| own.1.0 + BOOLE_FLOOR * aim / count).sum();

        let (mut sides, mut offset) = (Vec::new(), if is_informed { scale * total } else { 0.0 });
        for (face, (z, (risk, density))) in faces.iter().zip(own) {
            let marginal = &place.marginals[face.row()];
            let (wanted, factor) = match is_informed {
                true if risk < least || density <= 0.0 => (least, chance.recip()),
                true => (
                    scale * risk,
                    (face.total(&observed.by_side) * marginal.spread / chance / density).max(0.0),
                ),
                false => (aim * (risk + BOOLE_FLOOR * aim / count) / boole, budget / aim),
            };
            let most = if constraint.rows[face.row()].has_constant_weights() {
                0.5 + 0.5 * aim
            } else {
                CONVEX_RISK
            };
            let anchored = wanted.min(most).max(least);
            let farthest = (TRUSTED * anchored).max(aim / (TRUSTED_PART * count)).min(most);
            sides.push(SideModel::new(
                marginal,
                anchored,
                (anchored == risk).then_some(z),
                factor,
                farthest,
            )?);
            offset -= if is_informed { factor * (scale * risk).min(most) } else { 0.0 };
        }

        let mut remainders = if is_in_place { observed.by_weights.clone() } else { Vec::new() };
        remainders.iter_mut().flatten().for_each(|slope| *slope /= chance);
        for (face, side) in faces.iter().zip(&sides) {
            if let (Some(remainder), Some(norm)) = (remainders.get_mut(face.row()), &side.norm) {
                let slope = face.total(&observed.by_side) / chance;
                remainder.iter_mut().zip(&norm.gradient).for_each(|(rest, g)| *rest -= slope * g);
            }
        }
        let edges = coupling
            .filter(|_| is_informed)
            .map_or_else(Vec::new, |coupling| coupling.edges(&sides));
        let start = |(face, side): (&Face, &SideModel)| {
            side.clipped(side.excess(face.value(&place), &place.marginals[face.row()].weights))
        };
        let starts = faces.iter().zip(&sides).map(start).collect();
        Ok(Self { place, observed, is_in_place, budget, sides, edges, starts, offset, remainders })
    }

    pub(super) fn budget(&self) -> f64 {
        self.budget
    }

    pub(super) fn step(&self, constraint: &Constraint, faces: &[Face], to: &Place<'_>) -> Step {
        let mut step = Step { value: self.offset, ..Step::default() };
        for (row, remainder) in self.remainders.iter().enumerate() {
            step.value += dot(remainder, &self.moved(to, row));
        }
        let mut moves = Vec::new();
        for ((face, side), start) in faces.iter().zip(&self.sides).zip(&self.starts) {
            let weights = &to.marginals[face.row()].weights;
            let excess = side.excess(face.value(to), weights);
            let turn = (constraint.rows[face.row()].law.mix.spread(&self.moved(to, face.row()))
                / side.spread)
                .powi(2);
            moves.push(side.clipped(excess) - start);
            step.value += side.value(excess);
            step.second_order += side.second_order(excess, weights);
            step.distance += side.slope * side.hazard() * (side.clipped(excess).powi(2) + turn);
            let near = excess.max(-FADED / side.hazard());
            step.uncertainty += 0.5
                * (side.slope + HIDDEN * side.density)
                * side.hazard()
                * (near * near + turn.min(1.0));
            if excess * side.hazard() > 1.0 {
                step.uncertainty = f64::INFINITY;
            }
        }
        let bend: f64 =
            self.edges.iter().map(|&(i, j, weight)| weight * (moves[i] - moves[j]).powi(2)).sum();
        step.value += 0.5 * bend;
        step.second_order += bend;
        step.uncertainty += 0.5 * bend;
        step
    }

    /// The change in a row's weights.
    fn moved(&self, to: &Place<'_>, row: usize) -> Vec<f64> {
        to.marginals[row]
            .weights
            .iter()
            .zip(&self.place.marginals[row].weights)
            .map(|(to, from)| to - from)
            .collect()
    }

    /// The change in the gradient of −ln P from here to another model, along the step between them.
    pub(super) fn secant(&self, faces: &[Face], to: &Self) -> f64 {
        let along = |Observed { risk, by_side, by_weights, .. }: &Observed| {
            let sides = faces.iter().map(|face| {
                face.total(by_side) * (face.value(&to.place) - face.value(&self.place))
            });
            let weights = by_weights
                .iter()
                .enumerate()
                .map(|(row, gradient)| dot(gradient, &self.moved(&to.place, row)));
            sides.chain(weights).sum::<f64>() / (1.0 - risk)
        };
        along(&to.observed) - along(&self.observed)
    }

    /// An error e in a slope wastes e²/2 over the curvature.
    pub(super) fn precision(&self, constraint: &Constraint, faces: &[Face]) -> Precision {
        let Observed { risk, error, side_errors, weight_errors, .. } = &self.observed;
        let (mut loss, mut ties) = (0.0, vec![0.0; faces.len()]);
        for &(i, j, weight) in &self.edges {
            ties[i] += weight;
            ties[j] += weight;
        }
        for ((face, side), tie) in faces.iter().zip(&self.sides).zip(ties) {
            let deviations = &constraint.rows[face.row()].law.mix.deviations;
            let turns =
                weight_errors.get(face.row()).filter(|_| side.norm.is_some()).into_iter().flatten();
            let square = face.total(side_errors).powi(2)
                + turns.zip(deviations).map(|(e, d)| (e / d).powi(2)).sum::<f64>();
            let error = square.sqrt() * side.spread / (1.0 - risk);
            if error > 0.0 {
                loss += 0.5 * error * error / (side.slope.max(error) * side.hazard() + TIE * tie);
            }
        }
        Precision { error: error / (1.0 - risk) / self.budget, loss: loss / self.budget }
    }

    /// The gradient of the evaluation's risk in x.
    pub(super) fn gradient(&self, constraint: &Constraint, faces: &[Face]) -> Affine {
        let mut parts: Vec<(f64, &Affine)> = Vec::new();
        for (face, side) in faces.iter().zip(&self.sides) {
            parts.extend(face.0.iter().map(|m| {
                (self.observed.by_side[m.row][m.side], &constraint.rows[m.row].sides[m.side])
            }));
            let slopes = side
                .norm
                .iter()
                .flat_map(|norm| &norm.gradient)
                .map(|g| g * face.total(&self.observed.by_side));
            parts.extend(slopes.zip(&constraint.rows[face.row()].weights));
        }
        for (remainder, row) in self.remainders.iter().zip(&constraint.rows) {
            parts.extend(
                remainder.iter().map(|rest| rest * (1.0 - self.observed.risk)).zip(&row.weights),
            );
        }
        Affine { constant: 0.0, ..Affine::combination(parts) }
    }

    pub(super) fn write(
        &self,
        constraint: &Constraint,
        faces: &[Face],
        damping: f64,
        subproblem: &mut Subproblem,
    ) {
        let mut total = Affine::constant(self.offset / self.budget - 1.0);
        let moved = |row: usize| {
            let from = constraint.rows[row].weights.iter().zip(&self.place.marginals[row].weights);
            from.map(|(weight, from)| Affine { constant: weight.constant - from, ..weight.clone() })
        };
        let (mut distances, mut excesses) = (Vec::new(), Vec::new());
        for (face, side) in faces.iter().zip(&self.sides) {
            let row = &constraint.rows[face.row()];
            let members: Vec<_> = face
                .0
                .iter()
                .map(|m| (constraint.rows[m.row].sides[m.side].scaled(m.factor), m.factor))
                .collect();
            let (excess, cost) = side.write(
                &members,
                &row.weights,
                self.budget,
                (faces.len() as f64).recip(),
                subproblem,
            );
            total.terms.push((cost, 1.0));
            excesses.push(excess);
            let root = (damping * (side.slope + DAMPED * side.density) * side.hazard()
                / self.budget)
                .sqrt();
            distances.push(Affine::variable(excess).scaled(root));
            let turns =
                moved(face.row()).zip(&row.law.mix.deviations).filter(|turn| !turn.0.is_constant());
            distances
                .extend(turns.map(|(turn, deviation)| turn.scaled(root * deviation / side.spread)));
        }
        for (row, remainder) in self.remainders.iter().enumerate() {
            for (turn, rest) in moved(row).zip(remainder) {
                let turn = turn.scaled(rest / self.budget);
                total.terms.extend(turn.terms);
                total.constant += turn.constant;
            }
        }
        distances.retain(|_| damping > 0.0);
        distances.extend(self.edges.iter().map(|&(i, j, weight)| {
            let terms = vec![(excesses[i], 1.0), (excesses[j], -1.0)];
            Affine { terms, constant: self.starts[j] - self.starts[i] }
                .scaled((weight / self.budget).sqrt())
        }));
        if !distances.is_empty() {
            let extra = subproblem.free_variable();
            subproblem.half_square(&Affine::variable(extra), distances, DAMPING_SIZE);
            total.terms.push((extra, 1.0));
        }
        subproblem.soft_row(total.scaled(1.0));
    }
}
