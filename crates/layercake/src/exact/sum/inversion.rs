//! The one-sided tail of one weighted sum, by peeling off uniform terms and inverting the rest.
//!
//! Let `R` be the sum without its `j` largest uniform terms, and `Fⱼ(x) = E(R − x)₊ʲ/j!`, so that
//! `F₀` is the tail. Three identities give it:
//!
//! - inversion: `Fⱼ(x) = (1/2πi) ∫ M(s) e^(−sx) / s^(j+1) ds`, where `M(s) = E e^(sR)`;
//! - peeling a uniform term of weight `w`: `Fⱼ(x) = (Fⱼ₊₁(x − w) − Fⱼ₊₁(x + w))/(2w)`;
//! - reflection: `Fⱼ(x) = E(R − x)ʲ/j! − (−1)ʲ Fⱼ(−x)`.
//!
//! Inversion is slow when a few uniform terms dominate, and that is when peeling is quick: most
//! branches fall outside the support of the rest, where they are zero or a polynomial. Taking the
//! largest term first keeps the differences from cancelling, however the weights are spread.

use super::buffer::Buffer;
use super::contour::Contour;
use super::level::{Level, MAX_DEPTH};
use super::quadrature::Quadrature;
use super::saddle::{Integrand, Saddle};
use super::series::Expansion;
use super::terms::{Bounds, Derivatives, Jet, Share, Terms};
use crate::scalar::for_each_term;
use crate::scalar::transform::Transform;
use crate::{Error, Result, Scalar};

/// The error allowed to each part, relative to the density at the threshold.
const TOLERANCE: f64 = 1e-11;
/// A tail that is surely below this is taken as zero.
const NEGLIGIBLE_TAIL: f64 = 1e-18;
/// This many deviations into a log-concave tail, nothing is left at any depth.
const FAR: f64 = 120.0;
/// So few leading uniform terms are all peeled off, if the others blur their knots only slightly.
const FEW_TERMS: usize = 7;
/// The width of such a blur, as a share of the largest weight.
const SLIGHT_BLUR: f64 = 0.2;
/// A contour with more nodes costs more than peeling another term. The first limit is for the
/// whole sum, whose contour serves every step towards a quantile, and the second for a part.
const CHEAP_NODES: (f64, f64) = (768.0, 160.0);
/// The limit on the nodes of one contour.
const MAX_NODES: f64 = 1e6;

/// The place of a part in the whole.
#[derive(Debug, Clone, Copy)]
struct Branch {
    depth: usize,
    share: Share,
    /// The error allowed in the part's slope.
    tolerance: f64,
}

/// One weighted sum, and the work that can be shared between its thresholds.
#[derive(Debug)]
pub(super) struct Inversion {
    /// The weights, which are reordered as terms are peeled off.
    weights: Buffer,
    /// For each peeled term, the position that it was swapped from.
    swaps: Vec<usize>,
    bounds: Bounds,
    smooth_variance: f64,
    pole: f64,
    levels: Vec<Level>,
    quadrature: Quadrature,
    /// The thresholds for which the quadrature holds the whole tail.
    reusable: Option<(f64, f64)>,
    /// Present while derivatives are being collected.
    derivatives: Option<Derivatives>,
}

impl Inversion {
    /// Takes weights grouped by kind, of which the largest is near one.
    pub(super) fn new(weights: Buffer, bounds: Bounds) -> Self {
        let terms = Terms { weights: &weights, bounds };
        let (mut smooth_variance, mut inverse_pole) = (0.0, 0.0_f64);
        for_each_term!(T => {
            let weights = terms.of(T::SCALAR);
            if T::SCALAR != Scalar::Uniform {
                smooth_variance += T::SCALAR.variance() * weights.iter().map(|w| w * w).sum::<f64>();
            }
            if T::POLE.is_finite() {
                inverse_pole = weights.iter().map(|w| w / T::POLE).fold(inverse_pole, f64::max);
            }
        });
        Self {
            smooth_variance,
            pole: inverse_pole.recip(),
            levels: vec![Level::new(terms)],
            weights,
            swaps: Vec::new(),
            bounds,
            quadrature: Quadrature::default(),
            reusable: None,
            derivatives: None,
        }
    }

    pub(super) fn deviation(&self) -> f64 {
        (self.levels[0].uniform_variance + self.smooth_variance).sqrt()
    }

    /// The largest value that the sum can take.
    pub(super) fn edge(&self) -> f64 {
        if self.smooth_variance > 0.0 { f64::INFINITY } else { self.levels[0].support.minus(0.0) }
    }

    pub(super) fn largest_uniform(&self) -> f64 {
        self.levels[0].largest
    }

    /// `P(sum > t)` for `t ≥ 0`.
    pub(super) fn tail(&mut self, t: f64) -> Result<Jet> {
        if self.reusable.is_some_and(|(centre, reach)| (t - centre).abs() <= reach) {
            return Ok(self.integral(0, t, Share::WHOLE));
        }
        self.reusable = None;
        if t >= self.edge().min(FAR * self.deviation()) {
            return Ok(Jet::default());
        }
        let Some(saddle) = self.integrand(0, t).saddle(0, NEGLIGIBLE_TAIL) else {
            return Ok(Jet::default());
        };
        let tolerance = TOLERANCE * saddle.tilt * saddle.estimate;
        let root = Branch { depth: 0, share: Share::WHOLE, tolerance };
        let jet = if self.is_dominated(0) {
            self.peel(t, root, 1.0)
        } else {
            self.invert(t, root, saddle)
        }?;
        if (jet.value + jet.slope).is_finite() { Ok(jet) } else { Err(NOT_CONVERGED) }
    }

    /// The tail, and the weights with its derivatives in them, in their first order.
    ///
    /// The derivatives are checked by Euler's identity.
    pub(super) fn differentiate(mut self, t: f64) -> Result<(Jet, Buffer, Derivatives)> {
        self.derivatives = Some(Derivatives::zeros(self.weights.len()));
        let jet = self.tail(t)?;
        let mut derivatives = self.derivatives.take().ok_or(NOT_CONVERGED)?;
        for (depth, level) in self.levels.iter_mut().enumerate() {
            if let Some(moments) = level.pending.take() {
                let terms = remaining(&self.weights, self.bounds, depth);
                Expansion::FORMAL.differentiate(terms, &moments, &mut derivatives);
            }
        }
        for (depth, &index) in self.swaps.iter().enumerate().rev() {
            self.weights.swap(depth, index);
            derivatives.swap(depth, index);
        }
        // Scaling the weights and the threshold together changes nothing. The quadrature knows
        // that only if it has converged.
        let growth: f64 = self.weights.iter().zip(&*derivatives.first).map(|(w, g)| w * g).sum();
        let converged = (growth + t * jet.slope).abs() <= 1e-7 * (jet.value - t * jet.slope);
        if converged { Ok((jet, self.weights, derivatives)) } else { Err(NOT_CONVERGED) }
    }

    fn integrand(&self, depth: usize, x: f64) -> Integrand<'_> {
        let level = &self.levels[depth];
        Integrand {
            terms: remaining(&self.weights, self.bounds, depth),
            x,
            gap: level.support.minus(x),
            uniform_variance: level.uniform_variance,
            smooth_variance: self.smooth_variance,
            pole: self.pole,
        }
    }

    fn is_beyond_support(&self, depth: usize, x: f64) -> bool {
        let gap = self.levels[depth].support.minus(x);
        gap <= 0.0 && gap * gap >= FAR * FAR * self.smooth_variance
    }

    /// Whether peeling is plainly the quicker way, so that no contour need be planned.
    fn is_dominated(&self, depth: usize) -> bool {
        let level = &self.levels[depth];
        let blur = level.rest + 10.0 * self.smooth_variance.sqrt();
        let few = level.leaders <= FEW_TERMS && blur < SLIGHT_BLUR * level.largest;
        let one = self.smooth_variance == 0.0 && level.support.minus(3.0 * level.largest) <= 0.0;
        (few || one) && depth < MAX_DEPTH
    }

    /// `Fⱼ(x)` at a depth of one or more.
    fn part(&mut self, x: f64, branch: Branch) -> Result<Jet> {
        let depth = branch.depth;
        if x < 0.0 {
            return self.reflect(x, branch);
        }
        if self.is_beyond_support(depth, x) {
            return Ok(Jet::default());
        }
        if self.is_dominated(depth) {
            let gap = self.levels[depth].support.minus(x);
            let bounded = self.smooth_variance == 0.0;
            let negligible = bounded && gap.powi(depth as i32 - 1) < branch.tolerance;
            return if negligible { Ok(Jet::default()) } else { self.peel(x, branch, 1.0) };
        }
        match self.integrand(depth, x).saddle(1, branch.tolerance) {
            Some(saddle) => self.invert(x, branch, saddle),
            None => Ok(Jet::default()),
        }
    }

    fn reflect(&mut self, x: f64, branch: Branch) -> Result<Jet> {
        let Branch { depth, share, .. } = branch;
        let terms = remaining(&self.weights, self.bounds, depth);
        let recorded = self.derivatives.is_some().then_some(share);
        let whole = self.levels[depth].polynomial(terms, x, recorded);
        let sign = if depth % 2 == 0 { -1.0 } else { 1.0 };
        let share = Share { factor: sign * share.factor, direction: -share.direction };
        let mirror = self.part(-x, Branch { share, ..branch })?;
        Ok(Jet {
            value: whole.value + sign * mirror.value,
            slope: whole.slope - sign * mirror.slope,
            bend: whole.bend + sign * mirror.bend,
        })
    }

    /// Peels off the largest uniform term. `kept` is the share of the two halves that is expected
    /// to survive their subtraction.
    fn peel(&mut self, x: f64, branch: Branch, kept: f64) -> Result<Jet> {
        let Branch { depth, share, tolerance } = branch;
        if self.levels.len() == depth + 1 {
            self.descend(depth);
        }
        let w = self.weights[depth];
        let scale = 0.5 / w;
        let half = |sign: f64| Branch {
            depth: depth + 1,
            share: Share { factor: sign * scale * share.factor, ..share },
            tolerance: 2.0 * w * kept * tolerance,
        };
        let (left, right) = (self.part(x - w, half(1.0))?, self.part(x + w, half(-1.0))?);
        let jet = Jet {
            value: scale * (left.value - right.value),
            slope: scale * (left.slope - right.slope),
            bend: scale * (left.bend - right.bend),
        };
        if let Some(derivatives) = &mut self.derivatives {
            let first = -scale * (2.0 * jet.value + left.slope + right.slope);
            let mixed = -scale * (2.0 * jet.slope + left.bend + right.bend);
            derivatives.add(depth, share, [first, mixed, jet.bend - 4.0 * scale * first]);
        }
        Ok(jet)
    }

    /// Moves the largest remaining uniform term to the front, and summarises those behind it.
    fn descend(&mut self, depth: usize) {
        let largest = self.levels[depth].largest;
        let index = depth + self.weights[depth..].iter().position(|&w| w == largest).unwrap_or(0);
        self.weights.swap(depth, index);
        self.swaps.push(index);
        if let Some(derivatives) = &mut self.derivatives {
            derivatives.swap(depth, index);
        }
        self.levels.push(Level::new(remaining(&self.weights, self.bounds, depth + 1)));
    }

    /// Integrates along a contour, unless that is dear and peeling would help.
    fn invert(&mut self, x: f64, branch: Branch, saddle: Saddle) -> Result<Jet> {
        let Branch { depth, share, tolerance } = branch;
        let integrand = self.integrand(depth, x);
        let contour = Contour::plan(&integrand, saddle, tolerance);
        let w = self.levels[depth].largest;
        let oscillates = integrand.gap > 0.0 && w * contour.extent > 30.0;
        let cheap = if depth == 0 { CHEAP_NODES.0 } else { CHEAP_NODES.1 };
        if contour.nodes > cheap && oscillates && depth < MAX_DEPTH {
            // Beside a much wider smooth term the two halves are nearly equal.
            let kept = (w * saddle.tilt).min(1.0);
            if kept > 0.3 || w * kept * tolerance > f64::EPSILON * saddle.estimate {
                return self.peel(x, branch, kept);
            }
        }
        if contour.nodes.is_nan() || contour.nodes > MAX_NODES {
            return Err(NOT_CONVERGED);
        }
        let mut quadrature = std::mem::take(&mut self.quadrature);
        quadrature.sample(&self.integrand(depth, x), &contour);
        self.quadrature = quadrature;
        self.reusable = (depth == 0).then_some((x, contour.reach));
        Ok(self.integral(depth, x, share))
    }

    fn integral(&mut self, depth: usize, x: f64, share: Share) -> Jet {
        let jet = self.quadrature.integral(x);
        if let Some(derivatives) = &mut self.derivatives {
            let terms = remaining(&self.weights, self.bounds, depth);
            self.quadrature.differentiate(terms, share, derivatives);
        }
        jet
    }
}

pub(super) const NOT_CONVERGED: Error =
    Error::NotConverged { what: "the tail of a sum of independent terms" };

fn remaining(weights: &[f64], mut bounds: Bounds, depth: usize) -> Terms<'_> {
    bounds[0] = depth;
    Terms { weights, bounds }
}
