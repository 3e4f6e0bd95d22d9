//! Slabs and quantile gauges against the exact oracles.

use layercake::density::Radial;
use layercake::sampled::{Estimator, Sampling, Sequence, Slab, quantile_gauge};
use layercake::{Density, Elliptical, ExactLaw, IndependentSum, Result, Scalar};

use super::cases::{Y, all, assert_matches, assert_within, independent, tiltable};

#[test]
fn every_way_to_sample_gives_the_exact_risk_and_gradient() -> Result<()> {
    for (seed, case) in (0..).zip(all()?) {
        let t = case.quantile(&Y, 0.05)?.0;
        for estimator in [Estimator::Auto, Estimator::LevelByMass] {
            for sequence in [Sequence::PseudoRandom, Sequence::QuasiRandom] {
                for tilting in [false, true] {
                    let sampling = Sampling::new(8_000).with_seed(seed).with_estimator(estimator);
                    let sampling = sampling.with_sequence(sequence).with_tilting(tilting);
                    let estimate = Slab::new(&Y, t)?.risk(&*case.density, &sampling)?;
                    let what = format!("{}, {sampling:?}", case.name);
                    assert_matches(&estimate, &case.risk(&Y, t)?, 0.08, &what);
                    assert_eq!(estimate.rests_on_mixing, !case.density.has_independent_draws());
                }
            }
        }
    }
    Ok(())
}

#[test]
fn the_quantile_gauge_and_its_gradient_are_the_exact_ones() -> Result<()> {
    for case in all()? {
        for risk in [0.7, 0.05] {
            let estimate = quantile_gauge(&*case.density, &Y, risk, &Sampling::new(16_000))?;
            assert_matches(&estimate, &case.quantile(&Y, risk)?, 0.02, case.name);
        }
    }
    Ok(())
}

#[test]
fn small_risks_are_right_under_every_tiltable_law() -> Result<()> {
    for case in tiltable()? {
        let (sampling, quantile) = (Sampling::new(30_000), case.quantile(&Y, 2e-3)?);
        let estimate = Slab::new(&Y, quantile.0)?.risk(&*case.density, &sampling)?;
        assert_matches(&estimate, &case.risk(&Y, quantile.0)?, 0.1, case.name);
        let estimate = quantile_gauge(&*case.density, &Y, 2e-3, &sampling)?;
        assert_matches(&estimate, &quantile, 0.02, case.name);
    }
    Ok(())
}

#[test]
fn tilting_reaches_risks_far_below_one_over_the_draws() -> Result<()> {
    let y: Vec<f64> = (0..60).map(|i| 1.5 + f64::from(i).sin()).collect();
    let uniform = vec![Scalar::Uniform; 60];
    let laws: [(&dyn Density, &dyn ExactLaw); 3] = [
        (&Radial::normal(60)?, &Elliptical::normal(60)),
        (&Radial::uniform_ball(60, 2.0, 1.0)?, &Elliptical::uniform_ball(60)),
        (&independent(&uniform)?, &IndependentSum::new(uniform.clone())),
    ];
    for (density, exact) in laws {
        let mut gradient = vec![0.0; 60];
        let t = exact.quantile_gradient(&y, 1e-7, &mut gradient)?;
        let estimate = quantile_gauge(density, &y, 1e-7, &Sampling::new(16_000))?;
        assert_matches(&estimate, &(t, gradient), 0.003, "quantile");
        let estimate = Slab::new(&y, t)?.risk(density, &Sampling::new(16_000))?;
        assert_within(estimate.value, estimate.standard_error, 1e-7, "risk");
        assert!(estimate.standard_error < 5e-9, "{exact:?}: {}", estimate.standard_error);
    }
    Ok(())
}

#[test]
fn the_default_works_in_a_thousand_dimensions() -> Result<()> {
    let y: Vec<f64> = (0..1_000).map(|i| 1.0 + f64::from(i).sin()).collect();
    let logistic = vec![Scalar::Logistic; 1_000];
    let laws: [(&dyn Density, &dyn ExactLaw); 3] = [
        (&Radial::normal(1_000)?, &Elliptical::normal(1_000)),
        (&Radial::uniform_ball(1_000, 2.0, 1.0)?, &Elliptical::uniform_ball(1_000)),
        (&independent(&logistic)?, &IndependentSum::new(logistic.clone())),
    ];
    for (density, exact) in laws {
        let t = exact.quantile(&y, 0.01)?;
        let estimate = Slab::new(&y, t)?.risk(density, &Sampling::new(4_000))?;
        assert_within(estimate.value, estimate.standard_error, 0.01, "risk");
        assert!(estimate.standard_error < 6e-4, "{}", estimate.standard_error);
        let mut gradient = [0.0; 1_000];
        exact.tail_gradient(&y, t, &mut gradient)?;
        let score = |i: usize| (estimate.gradient[i] - gradient[i]) / estimate.gradient_errors[i];
        let mean_square = (0..1_000).map(|i| score(i).powi(2)).sum::<f64>() / 1e3;
        assert!((0.7..1.4).contains(&mean_square), "{mean_square}");
    }
    Ok(())
}

#[test]
fn a_coordinate_of_a_p_ball_has_the_density_of_its_sections() -> Result<()> {
    let mut axis = [0.0; 6];
    axis[2] = 1.0;
    for p in [1.0, 1.5, 4.0, 100.0] {
        let section = |i: u32| (1.0 - ((f64::from(i) + 0.5) / 1e4).powf(p)).powf(5.0 / p);
        let truth =
            (6_000..10_000).map(section).sum::<f64>() / (0..10_000).map(section).sum::<f64>();
        let estimate = Slab::new(&axis, 1.2)?
            .risk(&Radial::uniform_ball(6, p, 2.0)?, &Sampling::new(30_000))?;
        assert_within(estimate.value, estimate.standard_error, truth, &format!("p = {p}"));
    }
    Ok(())
}

#[test]
fn each_refinement_cuts_the_variance() -> Result<()> {
    let (normal, slab) = (Radial::normal(4)?, Slab::new(&Y, 3.5)?);
    let plain = Sampling::new(32_000).with_sequence(Sequence::PseudoRandom).with_tilting(false);
    let error = |sampling| slab.risk(&normal, &sampling).map(|estimate| estimate.standard_error);
    let risk = Elliptical::normal(4).tail(&Y, 3.5)?;
    let by_mass = plain.with_estimator(Estimator::LevelByMass);
    assert!(error(by_mass)? < (risk * (1.0 - risk) / 32_000.0).sqrt());
    assert!(error(plain)? < 0.7 * error(by_mass)?);
    assert!(error(plain.with_tilting(true))? < 0.7 * error(plain)?);
    assert!(error(plain.with_sequence(Sequence::QuasiRandom))? < 0.5 * error(plain)?);
    Ok(())
}

#[test]
fn on_common_draws_the_gradient_is_the_derivative_of_the_value() -> Result<()> {
    let sampling = Sampling::new(1_000);
    for case in tiltable()? {
        let t = case.quantile(&Y, 0.1)?.0;
        let risk = |step: f64| {
            Slab::new(&[Y[0], Y[1] + step, Y[2], Y[3]], t)?.risk(&*case.density, &sampling)
        };
        let difference = (risk(1e-7)?.value - risk(-1e-7)?.value) / 2e-7;
        assert!((difference - risk(0.0)?.gradient[1]).abs() < 1e-6, "{}", case.name);
    }
    Ok(())
}

#[test]
fn degenerate_slabs_have_their_plain_answers() -> Result<()> {
    let sampling = Sampling::new(4_000);
    for case in tiltable()? {
        let risk = |y, t| Slab::new(y, t)?.risk(&*case.density, &sampling).map(|e| e.value);
        assert_eq!(risk(&[0.0; 4], 0.0)?, 0.0, "{}", case.name);
        assert_eq!(risk(&Y, f64::INFINITY)?, 0.0, "{}", case.name);
        assert_eq!(risk(&Y, 0.0)?, 1.0, "{}", case.name);
        let zero = quantile_gauge(&*case.density, &[0.0; 4], 0.05, &sampling)?;
        assert!(zero.value == 0.0 && zero.gradient == [0.0; 4] && !zero.has_collapsed());
    }
    Ok(())
}
