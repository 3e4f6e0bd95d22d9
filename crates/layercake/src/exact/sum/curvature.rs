//! The diagonal model of the quantile's Hessian that has the Hessian's own diagonal.

use super::buffer::Buffer;
use super::terms::{Derivatives, Jet};

const ROUNDS: usize = 4;
/// The limit on the ratio of an entry of the model to that of the Hessian.
const MAX_CORRECTION: f64 = 100.0;
/// The error of the Hessian's entry for a dominant term, relative to the quantile.
const NOISE: f64 = 1e-11;
/// The term of the largest weight is solved for first unless another exceeds it by this factor.
const PRECEDENCE: f64 = 1.1;

/// The model `D` at the quantile, for weights of which the largest is near one.
///
/// With `dᵢ = Dᵢwᵢ²` and `T = Σdᵢ`, the model's diagonal is `Dᵢ(1 − dᵢ/T)`. The largest `dᵢ` is
/// solved for given the others, and those, being under `T/2`, converge by substitution.
pub(super) fn diagonal_model(
    weights: &[f64],
    quantile: f64,
    jet: Jet,
    derivatives: Derivatives,
) -> Buffer {
    let Derivatives { first, mixed: mut model, second: mut hessian } = derivatives;
    let per_density = -jet.slope.recip();
    for ((entry, mixed), first) in hessian.iter_mut().zip(&*model).zip(&*first) {
        let g = first * per_density;
        *entry = ((*entry + g * (2.0 * mixed + g * jet.bend)) * per_density).max(0.0);
    }
    let dominant = position_of_largest(weights.iter().copied());
    // If a dominant term's entry were lost in rounding, the model would be flat along the others.
    if hessian.iter().any(|&entry| entry > NOISE * quantile) {
        hessian[dominant] = hessian[dominant].max(NOISE * quantile);
    }

    // Two terms alone tie, by Euler's identity, and either may take the large correction. On the
    // lesser one it would make the model far too stiff for a caller who limits the entries.
    let favour = |i: usize| if i == dominant { PRECEDENCE } else { 1.0 };
    let leader = position_of_largest(
        (0..weights.len()).map(|i| favour(i) * hessian[i] * weights[i].powi(2)),
    );
    let (entry, square) = (std::mem::take(&mut hessian[leader]), weights[leader].powi(2));
    let corrected = |exact: f64, taken: f64, total: f64| {
        let left = (total - taken).max(total / MAX_CORRECTION);
        if left > 0.0 { exact * (total / left) } else { exact }
    };
    let total = |model: &[f64]| model.iter().zip(weights).map(|(d, w)| d * w * w).sum::<f64>();
    model.copy_from_slice(&hessian);
    let mut others = total(&model);
    for _ in 0..ROUNDS {
        let all = others + corrected(entry, entry * square, others) * square;
        for ((d, &exact), w) in model.iter_mut().zip(&*hessian).zip(weights) {
            *d = corrected(exact, *d * w * w, all);
        }
        others = total(&model);
    }
    model[leader] = corrected(entry, entry * square, others);
    model
}

fn position_of_largest(values: impl Iterator<Item = f64>) -> usize {
    values.enumerate().fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best }).0
}
