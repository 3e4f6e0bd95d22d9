//! Laws that hold for every weight vector, density and seed.

use layercake::density::Independent;
use layercake::sampled::{Sampling, Slab, quantile_gauge};
use layercake::{ExactLaw, IndependentSum, Scalar};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::cases::independent;

/// Independent scalars with a weight for each.
fn terms() -> impl Strategy<Value = (Vec<Scalar>, Vec<f64>)> {
    use Scalar::{Laplace, Logistic, Normal, Triangular, Uniform};
    let family = prop::sample::select(vec![Uniform, Triangular, Laplace, Logistic, Normal]);
    let weight = prop_oneof![0.05..3.0, -3.0..-0.05];
    prop::collection::vec((family, weight), 1..7).prop_map(|terms| terms.into_iter().unzip())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_quantile_gauge_is_homogeneous_and_obeys_euler((families, y) in terms(), power in -400..400, seed: u64) {
        let (density, sampling) = (independent(&families)?, Sampling::new(300).with_seed(seed));
        let factor = 3.0 * 2f64.powi(power);
        let scaled: Vec<f64> = y.iter().map(|y| -factor * y).collect();
        let q = quantile_gauge(&density, &y, 0.2, &sampling)?;
        let euler: f64 = q.gradient.iter().zip(&y).map(|(g, y)| g * y).sum();
        prop_assert!((euler / q.value - 1.0).abs() < 1e-12);
        let far = quantile_gauge(&density, &scaled, 0.2, &sampling)?;
        prop_assert!((far.value / (factor * q.value) - 1.0).abs() < 1e-9);
    }

    #[test]
    fn a_check_holds_the_exact_risk_in_any_units((families, y) in terms(), log_risk in -14.0..0.0f64, power in -300..300, seed: u64) {
        let (risk, scale) = (log_risk.exp(), 2f64.powi(power));
        let t = IndependentSum::new(families.clone()).quantile(&y, risk)?;
        let density = Independent::new(families.into_iter().map(|family| (family, scale)))?;
        let sampling = Sampling::new(2_048).with_seed(seed);
        let check = Slab::new(&y, scale * t)?.check(&density, &sampling, 1.0 - 1e-7)?;
        prop_assert!(check.lower <= risk && risk <= check.upper, "{:?}", check);
    }
}
