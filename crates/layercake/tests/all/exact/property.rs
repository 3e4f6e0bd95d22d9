//! Laws that every exact oracle obeys, and identities that tie a sum to a shorter one.

use layercake::{Elliptical, ExactLaw, IndependentSum, Scalar};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;

use super::cases::{Case, weights};

type Vector = DVector<f64>;

/// proptest's default, which reads `PROPTEST_CASES`, with a fixed seed.
pub(super) fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2);
    ProptestConfig { rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// The quantile of a random law at a random risk, with a point and a direction.
#[derive(Debug)]
struct Gauge {
    law: Box<dyn ExactLaw>,
    risk: f64,
    y: Vector,
    v: Vector,
}

impl Gauge {
    fn new(seed: u64) -> Self {
        let mut case = Case::new(seed, 300);
        let (sum, n, rng) = (case.law(), case.y.len(), &mut case.rng);
        let factor = DMatrix::from_fn(n, 3, |_, _| rng.random_range(-1.0..1.0));
        let law: Box<dyn ExactLaw> = match rng.random_range(0..16) {
            0 => Box::new(Elliptical::normal(n).with_factor(factor).unwrap()),
            1 => Box::new(Elliptical::student_t(n, rng.random_range(0.5..40.0)).unwrap()),
            2 => Box::new(Elliptical::uniform_ball(n)),
            _ => Box::new(sum),
        };
        Self { law, risk: case.risk, v: weights(rng, n).into(), y: case.y.into() }
    }

    fn at(&self, y: &Vector) -> f64 {
        self.law.quantile(y.as_slice(), self.risk).unwrap()
    }

    fn gradient(&self, y: &Vector) -> Vector {
        let mut gradient = y.clone();
        self.law.quantile_gradient(y.as_slice(), self.risk, gradient.as_mut_slice()).unwrap();
        gradient
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_quantile_is_symmetric_and_homogeneous(seed: u64, exponent in -200.0..200f64) {
        let (q, factor) = (Gauge::new(seed), 10f64.powf(exponent));
        prop_assert_eq!(q.at(&-&q.y), q.at(&q.y));
        prop_assert_eq!(q.gradient(&-&q.y), -q.gradient(&q.y));
        prop_assert!((q.at(&(&q.y * factor)) / (factor * q.at(&q.y)) - 1.0).abs() <= 1e-9);
    }

    #[test]
    fn the_triangle_inequality_holds_and_the_gradient_gives_a_cut(seed: u64, length in -8.0..1f64) {
        let q = Gauge::new(seed);
        let step = &q.v * 10f64.powf(length);
        let (moved, slack) = (&q.y + &step, 1e-9 * (q.at(&q.y) + q.at(&step)));
        prop_assert!(q.at(&moved) <= q.at(&q.y) + q.at(&step) + slack);
        prop_assert!(q.gradient(&q.y).dot(&moved).abs() <= q.at(&moved) + slack);
    }

    #[test]
    fn eulers_identity_holds(seed: u64) {
        let q = Gauge::new(seed);
        prop_assert!((q.gradient(&q.y).dot(&q.y) / q.at(&q.y) - 1.0).abs() <= 1e-9);
    }

    /// By convexity the differences on the two sides bracket the slope, at any step.
    #[test]
    fn finite_differences_bracket_the_gradient(seed: u64) {
        let (q, h) = (Gauge::new(seed), 1e-4);
        let (centre, slope) = (q.at(&q.y), q.gradient(&q.y).dot(&q.v));
        let [ahead, behind] = [h, -h].map(|h| (q.at(&(&q.y + &q.v * h)) - centre) / h);
        prop_assert!(behind - 1e-6 * centre <= slope && slope <= ahead + 1e-6 * centre);
    }

    #[test]
    fn the_tail_inverts_the_quantile_and_shares_its_gradient(seed: u64) {
        let q = Gauge::new(seed);
        let (t, mut gradient) = (q.at(&q.y), q.y.clone());
        let tail = q.law.tail_gradient(q.y.as_slice(), t, gradient.as_mut_slice())?;
        let rounding = 4.0 * f64::EPSILON * t * tail.density;
        prop_assert!((tail.risk - q.risk).abs() <= 1e-9 * q.risk + rounding);
        let expected = q.gradient(&q.y);
        prop_assert!((gradient / tail.density - &expected).amax() <= 1e-7 * expected.amax());
    }

    /// Knots of the density and the edge of the support are where an inversion is slowest.
    #[test]
    fn the_tail_falls_through_knots_and_edges(seed: u64, closeness in 1.0..16f64) {
        let mut case = Case::new(seed, 300);
        let (law, y, offset) = (case.law(), case.y, 10f64.powf(-closeness));
        let signed = y.iter().map(|w| if case.rng.random_bool(0.8) { w.abs() } else { -w.abs() });
        let (knot, edge) = (signed.sum::<f64>().abs(), y.iter().map(|w| w.abs()).sum());
        let mut thresholds = vec![0.0, offset, 1.0 / offset];
        for centre in [1.0, knot, edge] {
            thresholds.extend([centre * (1.0 - offset), centre, centre * (1.0 + offset)]);
        }
        thresholds.sort_by(f64::total_cmp);
        let (mut last, mut gradient) = (1.0, y.clone());
        for t in thresholds {
            let risk = law.tail_gradient(&y, t, &mut gradient)?.risk;
            prop_assert!(risk <= last * (1.0 + 1e-9) + 1e-17);
            prop_assert!(gradient.iter().zip(&y).all(|(g, w)| g.is_finite() && g * w >= 0.0));
            last = risk;
        }
    }

    /// With a uniform term of weight `w`, the density at `t` is `P(|rest − t| ≤ w)/(2w)`.
    #[test]
    fn a_uniform_term_averages_the_rest(seed: u64, eighths in 1..24) {
        let Case { mut laws, mut y, risk, .. } = Case::new(seed, 2000);
        let w = f64::from(eighths) / 8.0;
        let rest = (IndependentSum::new(laws.clone()), y.clone());
        laws.push(Scalar::Uniform);
        y.push(w);
        let law = IndependentSum::new(laws);
        // Few enough digits that t ± w is not rounded.
        let t = f64::from(law.quantile(&y, risk)? as f32);
        let density = law.tail_gradient(&y, t, &mut y.clone())?.density;
        let [near, far] = [t - w, t + w].map(|x| rest.0.tail(&rest.1, x.abs()).unwrap());
        let expected = (if t < w { 2.0 - near } else { near } - far) / (2.0 * w);
        prop_assert!((density - expected).abs() <= 1e-8 * expected + 1e-16, "{density} {expected}");
    }

    /// Where no term dominates, the model has the Hessian's diagonal and is close in any direction.
    #[test]
    fn the_curvature_model_matches_differences_of_the_gradient(seed: u64, n in 30..120usize) {
        let Case { laws, mut rng, risk, .. } = Case::new(seed, 20);
        let law = IndependentSum::new(laws.into_iter().cycle().take(n).collect());
        let y = Vector::from_fn(n, |i, _| f64::from(i > 0) * rng.random_range(0.5..1.0));
        let v = Vector::from_fn(n, |_, _| rng.random_range(-1.0..1.0));
        let q = Gauge { law: Box::new(law), risk: risk.max(1e-3), y, v };
        let (mut gradient, mut diagonal) = (q.y.clone(), q.y.clone());
        let (y, outputs) = (q.y.as_slice(), (gradient.as_mut_slice(), diagonal.as_mut_slice()));
        q.law.quantile_curvature(y, q.risk, outputs.0, outputs.1)?;
        let ratio = |v: &Vector| {
            let change = q.gradient(&(&q.y + v * 1e-3)) - q.gradient(&(&q.y - v * 1e-3));
            let inner = |a: &Vector, b: &Vector| a.component_mul(&diagonal).dot(b);
            let model = inner(v, v) - inner(v, &q.y).powi(2) / inner(&q.y, &q.y);
            model / (change.dot(v) / 2e-3)
        };
        for i in 0..3 {
            let along = ratio(&Vector::from_fn(n, |j, _| f64::from(i == j)));
            prop_assert!((along - 1.0).abs() <= 0.01, "{along} along axis {i}");
        }
        prop_assert!((ratio(&q.v) - 1.0).abs() <= 0.25, "{}", ratio(&q.v));
    }
}
