//! Tries one way of solving after another until an answer is verified.

use crate::backend::{self, Tuning};
use crate::certificate::{farkas, outright_farkas, plain_bound, polished_bound, ray};
use crate::options::Options;
use crate::outcome::{Candidate, Outcome, Solved, WarmStart, gap};
use crate::polish::mend;
use crate::presolve::{Presolved, presolve};
use crate::program::{Duals, Program, activity, norm};
use crate::scaling::{Recipe, Scaling};
use crate::{elastic, footprint};

/// A point that violates a row by more than this is not worth returning.
const USELESS: f64 = 1e-3;

/// After each attempt, the multiple of the tolerance that is not worth another.
const LEEWAY: [f64; 6] = [1.0, 2.0, 5.0, 10.0, 10.0, 10.0];

/// So many free variables, and one in so many, need more regularisation.
const MANY_FREE: (usize, usize) = (100, 8);
/// The factor on their regularisation.
const STIFFENING: f64 = 10.0;
/// Once the cheap way has failed, a looser target than this saves less than another failure costs.
const CAREFUL_TOLERANCE: f64 = 1e-7;
/// No interior-point method gets closer in double precision.
const FINEST: f64 = 1e-14;
/// That of the solve for a certificate, whatever the caller's. Polishing does the rest.
const ELASTIC_TOLERANCE: f64 = 1e-8;
/// A row that changes by less than this share of its terms along a rough ray does not end it.
const PARALLEL: f64 = 1e-3;
/// The share by which presolve's rounding may put a constant outside its cone.
const ON_THE_CONE: f64 = 1e-10;

/// One way of solving.
#[derive(Clone, Copy, Debug)]
struct Attempt {
    /// Whether it is run on the programs of the [`Options::condenser`].
    condense: bool,
    presolve: bool,
    recipe: Recipe,
    /// Whether the units follow the sizes of an earlier answer.
    fitted: bool,
    /// Its accuracy is a share of the tolerance.
    tuning: Tuning,
}

const RECIPE: Recipe = Recipe { geometric: 4, ruiz: 3, by_forcing: false };
const RUIZ_ALONE: Recipe = Recipe { geometric: 0, ruiz: 10, ..RECIPE };

const QUICK: Attempt = Attempt {
    condense: false,
    presolve: true,
    recipe: RECIPE,
    fitted: false,
    tuning: Tuning { accuracy: 0.1, regulariser: 1e-8, refine: false, step: 0.99 },
};
const CAREFUL: Attempt =
    Attempt { tuning: Tuning { accuracy: 1e-3, refine: true, ..QUICK.tuning }, ..QUICK };

/// The ways to solve the whole program.
const WAYS: [Attempt; 6] = [
    QUICK,
    Attempt { fitted: true, ..CAREFUL },
    CAREFUL,
    Attempt { presolve: false, recipe: RUIZ_ALONE, ..CAREFUL },
    Attempt {
        fitted: true,
        tuning: Tuning { regulariser: 1e-12, step: 0.9, ..CAREFUL.tuning },
        ..CAREFUL
    },
    Attempt { recipe: Recipe { by_forcing: true, ..RECIPE }, ..CAREFUL },
];

/// What is tried before those, if there are states. A condensed row has many tiny entries, which
/// mislead a geometric mean.
const CONDENSED: [Attempt; 2] = [
    Attempt { condense: true, recipe: RUIZ_ALONE, ..QUICK },
    Attempt { condense: true, ..CAREFUL },
];

/// Solves the program. See [`Outcome`] for what each answer guarantees.
pub fn solve(program: &Program, options: &Options<'_>) -> Outcome {
    if let Err(fault) = program.validate() {
        return Outcome::Failed(fault.into());
    }
    if let Some(duals) = crossed_sides(program) {
        return Outcome::Infeasible(duals);
    }
    if let Some(need) = footprint::shortage(program) {
        let cause = format!("a cone program needs {need}");
        (options.give_up)(&cause);
        return Outcome::Failed(cause);
    }
    let mut best: Option<Solved> = None;
    let mut has_loosened = false;
    let mut failure = String::from("the cone solver found no point that passes the check");
    let mut start = options.warm_start.cloned().unwrap_or_default();
    let first = start.way;
    let condensed = CONDENSED.into_iter().filter(|_| options.condenser.is_some());
    let condensed = condensed.map(|attempt| (first, attempt)).zip(LEEWAY);
    let whole = WAYS.into_iter().enumerate().cycle().skip(first).zip(LEEWAY);
    for ((way, attempt), leeway) in condensed.chain(whole) {
        if (options.stop)() {
            return Outcome::Stopped(best.map(|best| best.x));
        }
        let candidate = match options.condenser.filter(|_| attempt.condense) {
            Some(condenser) => {
                let solve = |small: &Program| attempt.run(small, &start, options).ok();
                let excused = if options.thorough { 0.0 } else { options.usable_violation() };
                let found = condenser.run(program, options.tolerance, excused, options.stop, solve);
                let Some(candidate) = found else { continue };
                Ok(candidate)
            }
            None => attempt.run(program, &start, options),
        };
        if (options.stop)() {
            let iterate =
                if let Ok(Candidate::Point { x, .. }) = candidate { Some(x) } else { None };
            return Outcome::Stopped(best.map(|best| best.x).or(iterate));
        }
        match candidate {
            Err(cause) => failure = cause,
            Ok(Candidate::Farkas(duals)) => {
                let proof = farkas(program, Duals::from_flat(program, &duals), options.stop)
                    .or_else(|| {
                        let is_first = !std::mem::replace(&mut has_loosened, true);
                        is_first.then(|| farkas_by_loosening(program, options))?
                    });
                if let Some(proof) = proof {
                    return Outcome::Infeasible(proof);
                }
            }
            Ok(Candidate::Ray(direction)) => {
                if let Some(proof) = ray(program, direction.clone(), options.stop) {
                    return Outcome::Unbounded(proof);
                }
                start.x = where_it_ends(program, direction);
            }
            Ok(Candidate::Point { x, duals, converged }) => {
                start.x.clone_from(&x);
                let solved = assess(program, x, Duals::from_flat(program, &duals), way, options);
                let usable = converged && solved.violation <= options.usable_violation();
                if solved.error() <= options.tolerance || !options.thorough && usable {
                    return Outcome::Solved(solved);
                }
                // Far enough out, a point meets contradictory rows to within a share of their terms.
                let is_suspect = solved.bound.is_none_or(|bound| bound > solved.objective);
                if let Some(proof) = is_suspect
                    .then(|| outright_farkas(program, solved.duals.clone(), options.stop))
                    .flatten()
                {
                    return Outcome::Infeasible(proof);
                }
                if solved.violation <= USELESS {
                    best = Some(match best {
                        Some(other) => solved.combine(other),
                        None => solved,
                    });
                }
            }
        }
        if best.as_ref().is_some_and(|best| best.error() <= leeway * options.tolerance) {
            break;
        }
    }
    best.map_or(Outcome::Failed(failure), Outcome::Solved)
}

/// A point that needs about the least loosening of the rows and cones. Nothing of it is verified.
pub fn least_violation(program: &Program, options: &Options<'_>) -> Option<Vec<f64>> {
    program.validate().ok().filter(|()| crossed_sides(program).is_none())?;
    match CAREFUL.run(&elastic::loosened(program), &WarmStart::default(), options).ok()? {
        Candidate::Point { mut x, .. } => x.pop().map(|_| x),
        Candidate::Farkas(_) | Candidate::Ray(_) => None,
    }
}

fn farkas_by_loosening(program: &Program, options: &Options<'_>) -> Option<Duals> {
    let (loosened, options) =
        (elastic::loosened(program), Options { tolerance: ELASTIC_TOLERANCE, ..*options });
    match CAREFUL.run(&loosened, &WarmStart::default(), &options).ok()? {
        Candidate::Point { duals, .. } => {
            farkas(program, elastic::restored(Duals::from_flat(&loosened, &duals)), options.stop)
        }
        Candidate::Farkas(_) | Candidate::Ray(_) => None,
    }
}

/// Multipliers that name the row whose own sides cross, or nothing if a variable's bounds do.
fn crossed_sides(program: &Program) -> Option<Duals> {
    let row = program.rows.iter().position(|row| row.lower > row.upper);
    if row.is_none()
        && program.lower.iter().zip(&program.upper).all(|(lower, upper)| lower <= upper)
    {
        return None;
    }
    let mut flat = vec![0.0; program.rows.len() + program.entries().count()];
    if let Some(i) = row {
        flat[i] = 1.0;
    }
    Some(Duals::from_flat(program, &flat))
}

/// The point at which a direction from the origin first meets a distant side, cone or bound.
fn where_it_ends(program: &Program, direction: Vec<f64>) -> Vec<f64> {
    let bounds = (0..direction.len()).map(|j| (direction[j], program.lower[j], program.upper[j]));
    let rows = program.rows.iter().map(|row| {
        let (rate, size) = activity(&row.terms, &direction);
        (if rate.abs() > PARALLEL * size { rate } else { 0.0 }, row.lower, row.upper)
    });
    let cones = program.cones.iter().filter_map(|cone| {
        let rates: Vec<f64> =
            cone.entries.iter().map(|e| activity(&e.terms, &direction).0).collect();
        let (head, tail) = rates.split_first()?;
        Some((norm(tail) - head, 0.0, cone.entries[0].constant))
    });
    let lengths = bounds
        .chain(rows)
        .chain(cones)
        .map(|(rate, lower, upper)| if rate > 0.0 { upper } else { lower } / rate);
    let length = lengths
        .filter(|length| length.is_normal() && *length > 0.0)
        .reduce(f64::min)
        .unwrap_or(0.0);
    direction.into_iter().map(|rate| rate * length).collect()
}

impl Attempt {
    /// A free variable in an equation puts two pivots of the regulariser's size side by side. With
    /// many of them, as in a network, the usual size lets rounding break the factorisation.
    fn stiffening(self, program: &Program) -> f64 {
        let free = (0..program.cost.len()).filter(|&j| program.is_free(j));
        let is_network = free.count() >= MANY_FREE.0.max(program.cost.len() / MANY_FREE.1);
        if is_network && self.presolve { STIFFENING } else { 1.0 }
    }

    /// A candidate in terms of the original program.
    fn run(
        self,
        original: &Program,
        start: &WarmStart,
        options: &Options<'_>,
    ) -> Result<Candidate, String> {
        let Presolved { program, postsolve, answer } = presolve(original, self.presolve);
        let candidate = match answer {
            Some(answer) => answer,
            None if program.cost.is_empty() => without_variables(&program),
            None if (options.stop)() => return Err("the solve was stopped".into()),
            None => {
                let target = if self.tuning.refine {
                    options.tolerance.min(CAREFUL_TOLERANCE)
                } else {
                    options.tolerance
                };
                let accuracy = (self.tuning.accuracy * target).max(FINEST);
                let regulariser = self.tuning.regulariser * self.stiffening(&program);
                let tuning = Tuning { accuracy, regulariser, ..self.tuning };
                let mut scaling = Scaling::new(&program, self.recipe);
                if self.fitted {
                    let size = |&j: &usize| start.x.get(j).copied().unwrap_or(0.0);
                    scaling
                        .fit(&program, &postsolve.variables.iter().map(size).collect::<Vec<_>>());
                }
                backend::run(&program, &scaling, tuning, options)?
            }
        };
        Ok(match candidate {
            Candidate::Point { mut x, duals, converged } => {
                let duals = postsolve.dual(&program, &duals, Some(&x));
                program.clamp(&mut x);
                Candidate::Point { x: postsolve.primal(&x, 1.0), duals, converged }
            }
            Candidate::Farkas(duals) => Candidate::Farkas(postsolve.dual(&program, &duals, None)),
            Candidate::Ray(direction) => Candidate::Ray(postsolve.primal(&direction, 0.0)),
        })
    }
}

/// Decides a program whose rows and cones are all constants.
fn without_variables(program: &Program) -> Candidate {
    let sign = |holds: bool| if holds { 0.0 } else { 1.0 };
    let mut duals: Vec<f64> =
        program.rows.iter().map(|row| sign(row.upper >= 0.0) - sign(row.lower <= 0.0)).collect();
    for cone in program.cones.iter().filter(|cone| !cone.entries.is_empty()) {
        let values: Vec<f64> = cone.entries.iter().map(|entry| entry.constant).collect();
        let length = norm(&values[1..]);
        let weight = sign(values[0] >= length * (1.0 - ON_THE_CONE));
        duals.push(weight);
        duals.extend(values[1..].iter().map(|v| -weight * v / length.max(f64::MIN_POSITIVE)));
    }
    if duals.iter().any(|&y| y != 0.0) {
        Candidate::Farkas(duals)
    } else {
        Candidate::Point { x: Vec::new(), duals, converged: true }
    }
}

/// Measures a point and its multipliers on the original program, polishing them if asked to.
fn assess(
    program: &Program,
    mut x: Vec<f64>,
    mut duals: Duals,
    way: usize,
    options: &Options<'_>,
) -> Solved {
    let tolerance = options.tolerance;
    program.clamp(&mut x);
    let violation = if options.thorough {
        mend(program, &mut x, tolerance, options.stop)
    } else {
        program.violation(&x, 1.0)
    };
    let bound = if options.thorough && violation <= USELESS {
        polished_bound(program, &x, &mut duals, tolerance, options.stop)
    } else {
        plain_bound(program, &x, &mut duals, tolerance)
    };
    Solved { objective: program.objective(&x), x, duals, bound, violation, way }
}

impl Solved {
    /// The worse of the violation and the relative gap. An objective below the bound counts too:
    /// it shows that the violation matters.
    fn error(&self) -> f64 {
        self.bound.map_or(1.0, |_| gap(self.objective, self.bound)).max(self.violation)
    }

    /// The better bound of the two, with the point that is better beside it.
    fn combine(mut self, mut other: Self) -> Self {
        if self.bound > other.bound {
            (other.bound, other.duals) = (self.bound, self.duals.clone());
        } else if other.bound.is_some() {
            (self.bound, self.duals) = (other.bound, other.duals.clone());
        }
        if (self.error(), self.violation) < (other.error(), other.violation) { self } else { other }
    }
}
