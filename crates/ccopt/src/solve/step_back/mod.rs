//! Moves the point of a search the last little way inside its chance constraints.
//!
//! A search meets its rows to within a tolerance, and rounding moves its point again. The check
//! forgives neither. So the point is projected on the tangents of the constraints that bind, with a
//! margin on those that fail, which grows until they hold.

mod correction;
mod tangents;
mod tuning;

use conic::guard::Stop;
use conic::{Affine, Program, Row, sparse};

use correction::Correction;
use tangents::{Tangent, apex_tangents, tangents};
use tuning::*;

use crate::answer::Incumbent;
use crate::check;
use crate::context::Context;
use crate::search::Candidate;
use crate::standard::{Constraint, Frame};

/// A search's candidate as an incumbent, if it passes the check once it has stepped back.
pub(super) fn accept(
    context: &Context<'_>,
    frame: &Frame<'_>,
    candidate: Candidate,
) -> Option<Incumbent> {
    let candidate = restored(context, frame, candidate);
    let point = context.check(frame.problem, candidate.x.clone()).ok()?;
    Some(Incumbent::new(frame, candidate, point))
}

/// The candidate, stepped back inside its rows, with its true objective.
pub(super) fn restored(
    context: &Context<'_>,
    frame: &Frame<'_>,
    candidate: Candidate,
) -> Candidate {
    let slight = SLIGHT * context.settings.tolerance * candidate.objective.abs().max(1.0);
    let x = step_back(frame, candidate.x, slight, &|| context.watch.overdue());
    Candidate { objective: frame.problem.objective(&x), x, ..candidate }
}

/// A point near `x` whose computed risks are within what is allowed, if one is found, and else `x`.
/// Noise that nearly vanishes is made to vanish, if that costs no more than `slight`.
pub(crate) fn step_back(
    frame: &Frame<'_>,
    mut x: Vec<f64>,
    slight: f64,
    stop: Stop<'_>,
) -> Vec<f64> {
    let (problem, d) = (frame.problem, frame.coordinates(&x));
    let room = frame.program.violation(&d, 1.0).clamp(LINEAR_ROOM.0, LINEAR_ROOM.1);
    problem.auxiliary.complete(&mut x);
    let enough = problem.objective(&x) + slight;
    let (mut best, mut tried) = (None::<Vec<f64>>, Vec::new());
    for zero in [check::ZERO, 0.0].into_iter().chain(WIDER_ZEROS) {
        if zero > check::ZERO && best.is_some() {
            break;
        }
        let near_apex = |constraint: &Constraint| -> Vec<bool> {
            constraint.rows.iter().map(|row| row.is_near_apex(&d, zero)).collect()
        };
        let apexes: Vec<Vec<bool>> = frame.constraints.iter().map(near_apex).collect();
        let step = StepBack { frame, apexes, zero, room, stop };
        let start = step.snapped(x.clone());
        if tried.contains(&start) {
            continue;
        }
        tried.push(start.clone());
        let both = best.into_iter().chain(step.run(start));
        best = both.min_by(|a, b| problem.objective(a).total_cmp(&problem.objective(b)));
        if best.as_ref().is_some_and(|best| problem.objective(best) <= enough) || stop() {
            break;
        }
    }
    best.unwrap_or(x)
}

struct StepBack<'a> {
    frame: &'a Frame<'a>,
    /// For each row of each constraint, whether its noise is meant to vanish.
    apexes: Vec<Vec<bool>>,
    /// How near to a bound or to zero a variable is taken to be there.
    zero: f64,
    /// The violation of the linear rows that is allowed.
    room: f64,
    stop: Stop<'a>,
}

impl StepBack<'_> {
    /// The weights that are meant to vanish.
    fn vanishing(&self) -> impl Iterator<Item = &Affine> {
        let rows = self.frame.problem.constraints.iter().flat_map(|constraint| &constraint.rows);
        rows.zip(self.apexes.iter().flatten())
            .filter(|pair| *pair.1)
            .flat_map(|pair| &pair.0.weights)
    }

    /// The point with the variables of those weights put where they were meant to be.
    fn snapped(&self, mut x: Vec<f64>) -> Vec<f64> {
        let (Frame { problem, units, .. }, d) = (self.frame, self.frame.coordinates(&x));
        let Program { lower, upper, .. } = problem.program;
        for weight in self.vanishing() {
            for &(j, _) in &weight.terms {
                let reach = self.zero * units[j] * d[j].abs().max(1.0);
                let mut places = root(weight).into_iter().chain([0.0, lower[j], upper[j]]);
                x[j] = places.find(|place| (x[j] - place).abs() <= reach).unwrap_or(x[j]);
            }
        }
        problem.program.clamp(&mut x);
        x
    }

    /// The check takes noise within rounding of zero as none. Far from the origin that spans a few
    /// floats, so the point goes to the one at which it is true.
    fn land_on_apexes(&self, x: &mut [f64]) {
        let problem = self.frame.problem;
        for row in problem.constraints.iter().flat_map(|constraint| &constraint.rows) {
            if check::RowAt::new(row, x).has_vanished() {
                for weight in &row.weights {
                    root(weight).into_iter().for_each(|root| x[weight.terms[0].0] = root);
                }
            }
        }
        problem.program.clamp(x);
    }

    fn run(&self, mut x: Vec<f64>) -> Option<Vec<f64>> {
        let (frame, constraints) = (self.frame, self.frame.problem.constraints);
        let (mut failures, mut passable) = (vec![0; constraints.len()], None);
        let vanished = self.vanishing().filter(|weight| weight.at(&x) == 0.0);
        let held: Vec<usize> =
            vanished.flat_map(|weight| &weight.terms).map(|term| term.0).collect();
        for step in 0..=MOST_STEPS {
            self.land_on_apexes(&mut x);
            frame.problem.auxiliary.complete(&mut x);
            let (risks, d) = (check::computed(constraints, &x), frame.coordinates(&x));
            let at_apex =
                |index: usize| apex_tangents(&constraints[index], &x, &self.apexes[index]);
            let fails = |&index: &usize| match risks[index] {
                Some(measured) => measured.risk > constraints[index].risk(),
                None => at_apex(index).iter().any(|tangent| tangent.excess > 0.0),
            };
            let failing: Vec<usize> = (0..constraints.len()).filter(fails).collect();
            let is_linear_met = self.meets_linear_rows(&x, &d);
            if is_linear_met && failing.is_empty() {
                return Some(x);
            }
            let mut each = risks.iter().zip(constraints);
            if is_linear_met && each.all(|(risk, c)| risk.is_none_or(|risk| risk.meets(c))) {
                passable.get_or_insert_with(|| x.clone());
            }
            if step == MOST_STEPS || (self.stop)() {
                break;
            }
            failing.into_iter().for_each(|index| failures[index] += 1);

            let mut half_spaces = Vec::new();
            for (index, (constraint, &failures)) in constraints.iter().zip(&failures).enumerate() {
                let mut own = at_apex(index);
                own.retain(|tangent| failures > 0 || tangent.noise == 0.0);
                if risks[index]
                    .is_some_and(|at| at.risk > NEAR_LIMIT * constraint.risk() || failures > 0)
                {
                    own.extend(tangents(constraint, &x, &self.apexes[index]).ok()?);
                }
                half_spaces.extend(
                    own.into_iter()
                        .map(|tangent| (self.margin(&tangent, failures, &x, &d), tangent)),
                );
            }
            let correction =
                Correction { frame, d: &d, held: &held, room: self.room, stop: self.stop };
            let Some(change) = correction.solve(&half_spaces) else {
                break;
            };
            x.iter_mut().zip(change).for_each(|(x, change)| *x += change);
            frame.problem.program.clamp(&mut x);
        }
        passable
    }

    /// Whether the linear rows hold at `x` to within their room, and the rounding of `x`.
    fn meets_linear_rows(&self, x: &[f64], d: &[f64]) -> bool {
        let spacings: Vec<f64> =
            x.iter().zip(&self.frame.units).map(|(&x, unit)| spacing(x) / unit).collect();
        self.frame.program.rows.iter().all(|row: &Row| {
            let size = sparse::magnitude(&row.terms, d).max(1.0);
            row.violation(d, 1.0)
                <= 2.0 * self.room + sparse::magnitude(&row.terms, &spacings) / size
        })
    }

    /// The margin that a tangent has earned by so many `failures` of its constraint.
    fn margin(&self, tangent: &Tangent, failures: i32, x: &[f64], d: &[f64]) -> f64 {
        let total = |of: &dyn Fn(usize) -> f64| -> f64 {
            tangent.slopes.iter().map(|&(j, a)| (a * of(j)).abs()).sum()
        };
        let size = total(&|j| d[j] * self.frame.units[j]) + tangent.noise;
        let by_size = FIRST_MARGIN * size * (GROWTH.powi(failures) - 1.0) / (GROWTH - 1.0);
        by_size.max(ROUNDING_MARGIN * total(&|j| spacing(x[j])) * f64::from(failures))
    }
}

/// Where a weight of one variable is zero.
fn root(weight: &Affine) -> Option<f64> {
    let [(_, slope)] = weight.terms[..] else { return None };
    Some(0.0 - weight.constant / slope).filter(|root| root.is_finite())
}

/// The distance from a float to the next.
fn spacing(x: f64) -> f64 {
    x.abs().next_up() - x.abs()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{TWO_UNIFORMS, assert_near, with};

    #[test]
    fn a_point_just_outside_comes_just_inside_along_its_linear_rows() {
        with(&format!("{TWO_UNIFORMS}constraints.tie = 'x[0] = x[1]'"), |context, frame| {
            let edge = 1.0 / (2.0 - 0.4_f64.sqrt());
            let outside = vec![edge + 1e-7; 2];
            assert!(context.check(frame.problem, outside.clone()).is_err());
            let inside = accept(context, frame, Candidate::at(frame.problem, outside)).unwrap();
            inside.point.x().iter().for_each(|&x| assert_near(x, edge, 1e-8));
        });
    }

    #[test]
    fn faint_noise_is_made_to_vanish_unless_that_costs_more_than_is_slight() {
        let toml = r#"
        maximize = "1e6*x"
        variables.x = { min = 0 }
        random.a = { law = "uniform", scale = 1 }
        chance.c = { holds = "a*x <= 9e-9", risk = 0.05 }
    "#;
        with(toml, |_, frame| {
            assert_eq!(step_back(frame, vec![1e-8], 1.0, &|| false), [0.0]);
            assert_near(step_back(frame, vec![1e-8], 1e-7, &|| false)[0], 1e-8, 1e-15);
        });
    }
}
