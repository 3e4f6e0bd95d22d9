//! Every law of the table against integrals of its own potential, so a new law needs no twin.

use std::collections::HashSet;
use std::f64::consts::PI;

use gauss_quad::GaussLegendre;
use rand::SeedableRng;

use super::law::Law;
use super::transform::{Cumulant, Envelope, Transform};
use super::{Scalar, with_law};
use crate::simd::*;

type C = nalgebra::Complex<f64>;

fn density<L: Law>(x: f64) -> f64 {
    (L::log_peak() - L::potential(x.abs())).exp()
}

/// `∫ f·p` from `start` on, in short panels that end at the kinks.
fn integral<L: Law>(start: f64, f: impl Fn(f64) -> C) -> C {
    let rule = GaussLegendre::new(12.try_into().unwrap());
    let grid = (-300..300).map(|k| 0.3 * f64::from(k) + 0.05).chain(L::KINKS.iter().copied());
    let mut ends: Vec<f64> = grid.filter(|&x| x > start).chain([start.max(-90.0)]).collect();
    ends.sort_by(f64::total_cmp);
    let panel = |&[a, b]: &[f64; 2]| {
        let part = |pick: fn(C) -> f64| rule.integrate(a, b, |x| pick(f(x)) * density::<L>(x));
        C::new(part(|c| c.re), part(|c| c.im))
    };
    ends.array_windows().map(panel).sum()
}

/// `zᵏ` times the k-th derivative of `m` at `z`.
fn derivative<L: Law>(z: C, k: i32) -> C {
    integral::<L>(f64::NEG_INFINITY, |x| (z * x).powi(k) * (z * x).exp())
}

#[track_caller]
fn close<L: Law>(found: impl Into<C>, expected: impl Into<C>) {
    let (found, expected) = (found.into(), expected.into());
    let tolerance = 1e-9 * expected.norm() + 1e-14;
    assert!((found - expected).norm() <= tolerance, "{}: {found} is not {expected}", L::NAME);
}

fn check_distribution<L: Law>() {
    close::<L>(derivative::<L>(C::ZERO, 0), 1.0);
    close::<L>(L::VARIANCE, integral::<L>(f64::NEG_INFINITY, |x| C::from(x * x)));
    for z in [0.0, 0.3, 0.95, 1.5, 5.0] {
        let (tail, at) = L::tail(z);
        close::<L>(tail, integral::<L>(z, |_| C::ONE));
        close::<L>(at, density::<L>(z));
    }
    for tail in [0.5, 0.3, 0.01, 1e-6] {
        let (z, at) = L::quantile(tail);
        close::<L>(L::tail(z).0, tail);
        close::<L>(at, density::<L>(z));
    }
}

fn check_shape<L: Law>() {
    let potentials = (-200..200).map(|k| L::potential(0.05 * f64::from(k).abs()));
    let potentials: Vec<f64> = potentials.collect();
    let convex = potentials.array_windows().all(|[a, b, c]| a + c >= 2.0 * b - 1e-12);
    assert_eq!(L::IS_LOG_CONCAVE, convex, "{}", L::NAME);
    if let Some(k) = L::POWER {
        close::<L>(L::potential(0.3), L::potential(0.6) * 0.5_f64.powf(k));
    }
    for (z, share) in [(0.0, 0.5), (0.3, 0.999), (0.9, 1e-4), (0.5, 0.2)] {
        let level = vectorize!(simd => L::level(splat(simd, z), splat(simd, share))[0]);
        let [inside, outside] = [-1e-9, 1e-9].map(|step| density::<L>(level * (1.0 + step)));
        assert!((outside..=inside).contains(&(share * density::<L>(z))), "{} at {z}", L::NAME);
    }
}

/// Kolmogorov's test, at a level of about 1e-5.
fn check_draws<L: Law>() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut draws: Vec<f64> = (0..40_000).map(|_| L::sample(&mut rng)).collect();
    draws.sort_by(f64::total_cmp);
    for (rank, &x) in draws.iter().enumerate() {
        let below = if x < 0.0 { L::tail(-x).0 } else { 1.0 - L::tail(x).0 };
        assert!((below - rank as f64 / 4e4).abs() < 2.5 / 200.0, "{} at {x}", L::NAME);
    }
}

fn check_transform<L: Law<Term = T>, T: Law + Transform>() {
    assert_eq!(T::SCALAR.name(), T::NAME);
    let w = 0.4;
    let edge = if T::SCALAR == Scalar::Uniform { w } else { 0.0 };
    for s in [C::new(0.9, 0.0), C::new(0.02, 0.03), C::new(0.5, 0.5), C::new(1.0, 6.0)] {
        let [m, first, second] = [0, 1, 2].map(|k| derivative::<T>(w * s, k));
        let copies = L::COPIES as i32;
        close::<L>(m.powi(copies), derivative::<L>(w * s * f64::from(copies), 0));

        let (found, envelope, cumulant) = vectorize!(simd => {
            let node = Complex { re: splat(simd, s.re), im: splat(simd, s.im) };
            let (rate, curvature) = T::log_derivatives(w, node);
            let found = [T::factor(w, node, node.recip()), rate, curvature];
            let (mut bound, mut sums) = (Envelope::new(simd), Cumulant::new(simd));
            T::add_envelope(load(simd, &[w]), s.re, s.im, &mut bound);
            T::add_cumulant(load(simd, &[w]), s.re, &mut sums);
            let cumulant = [sums.value(), sums.slope.reduce_sum(), sums.bend.reduce_sum()];
            (found.map(|c| C::new(c.re[0], c.im[0])), bound.ln(), cumulant)
        });
        close::<T>(found[0] * (s * C::new(edge, PI * T::DECAY * w)).exp(), m);
        close::<T>(found[1], first / m);
        close::<T>(found[2], second / m);
        let excess = envelope + edge * s.re - m.norm().ln();
        assert!((-1e-9..if s.im == 0.0 { 1e-9 } else { 1.0 }).contains(&excess), "{}", T::NAME);
        if s.im == 0.0 {
            close::<T>(cumulant[0] + edge * s, m.ln());
            close::<T>(cumulant[1] + edge * s, first / m);
            close::<T>(cumulant[2], second / m - (first / m).powi(2));
        }
        if (w * s).norm() < 0.4 * T::RADIUS {
            let terms = T::SERIES.iter().zip(1..).map(|(c, q)| c * (w * s).powi(2 * q));
            close::<T>(terms.sum::<C>(), first / m);
        }
    }
    // The series ends or has its radius as the limit of ratios, and the tail falls at the pole's rate.
    let [.., before, last] = T::SERIES;
    close::<T>(if last == 0.0 { 0.0 } else { (last / before).abs() }, T::RADIUS.powi(-2));
    let rate = (T::potential(90.0) - T::potential(60.0)) / 30.0;
    assert!(if rate < 50.0 { (rate - T::POLE).abs() < 1e-9 } else { T::POLE == f64::INFINITY });
}

#[test]
fn each_law_is_listed_once_under_a_name_of_its_own() {
    let names: HashSet<_> = Scalar::ALL.iter().map(|law| law.name()).collect();
    assert_eq!(names.len(), Scalar::COUNT);
}

#[test]
fn tails_quantiles_and_variances_are_integrals_of_the_density() {
    Scalar::ALL.iter().for_each(|law| with_law!(law, L => check_distribution::<L>()));
}

#[test]
fn levels_powers_and_concavity_are_those_of_the_potential() {
    Scalar::ALL.iter().for_each(|law| with_law!(law, L => check_shape::<L>()));
}

#[test]
fn draws_follow_the_distribution_function() {
    Scalar::ALL.iter().for_each(|law| with_law!(law, L => check_draws::<L>()));
}

#[test]
fn the_kernels_of_a_transform_are_integrals_of_the_density() {
    Scalar::ALL.iter().for_each(|law| with_law!(law, L => check_transform::<L, _>()));
}
