//! The regularised incomplete beta function and its inverses, for shapes `a, b > 0`.

use super::split::{Side, Split, continued_fraction, invert, log_kernel};

/// The `x` with `P(X ≤ x) = p`, for `X` beta-distributed.
pub(crate) fn beta_quantile(a: f64, b: f64, p: f64) -> f64 {
    logistic(beta_logit_quantile(a, b, Side::Lower, p))
}

/// The `x` with `P(X > x) = p`.
pub(crate) fn beta_upper_quantile(a: f64, b: f64, p: f64) -> f64 {
    logistic(beta_logit_quantile(a, b, Side::Upper, p))
}

/// `ln(x/(1 − x))` at the `x` that leaves mass `p` on the given side.
pub(crate) fn beta_logit_quantile(a: f64, b: f64, side: Side, p: f64) -> f64 {
    let split = |u: f64| beta_split(a, b, logistic(u), logistic(-u));
    invert(split, side, p, (a / b).ln(), (1.0 / a + 1.0 / b).sqrt())
}

fn logistic(u: f64) -> f64 {
    1.0 / (1.0 + (-u).exp())
}

/// Cuts the law at `x`. Taking `y = 1 − x` as well keeps the digits of a cut close to one.
pub(crate) fn beta_split(a: f64, b: f64, x: f64, y: f64) -> Split {
    if x <= 0.0 {
        return Split::empty(Side::Lower);
    }
    if y <= 0.0 {
        return Split::empty(Side::Upper);
    }
    let n = a + b;
    let excess = if x < y { n.mul_add(x, -a) } else { (-n).mul_add(y, b) };
    let log_density =
        log_kernel(a, n * x, excess) + log_kernel(b, n * y, -excess) - log_kernel(n, n, 0.0);
    let (side, fraction) = if excess < y - x {
        (Side::Lower, fraction(a, b, x, excess))
    } else {
        (Side::Upper, fraction(b, a, y, -excess))
    };
    Split { side, log_mass: log_density - fraction.ln(), log_density }
}

/// `xᵃ(1 − x)ᵇ / (B(a, b) Iₓ(a, b))`, in a form that takes `excess = (a + b)x − a` as given.
fn fraction(a: f64, b: f64, x: f64, excess: f64) -> f64 {
    continued_fraction(a * (1.0 - excess) / (a + 1.0), |m| {
        let width = a + (2.0 * m - 1.0);
        let shared = m * (b - m) * x / width;
        let top = shared * x * (a + (m - 1.0)) / width * (a + b + (m - 1.0));
        (top, m + shared + (a + m) / (width + 2.0) * (1.0 - excess + m * (2.0 - x)))
    })
}
