//! Intervals and standard errors, over many seeds.

use layercake::confidence::{bounded_mean, clopper_pearson};
use layercake::density::Radial;
use layercake::sampled::{Sampling, Sequence, Slab};
use layercake::{Elliptical, ExactLaw, Result};

use super::cases::{Y, all};

/// The chance that an interval from `trials` coin flips lies wholly above `p`, and wholly below.
fn miss_chances(
    trials: u64,
    p: f64,
    interval: impl Fn(u64) -> Result<(f64, f64)>,
) -> Result<[f64; 2]> {
    let (mut chance, mut misses) = ((1.0 - p).powi(trials as i32), [0.0; 2]);
    for hits in 0..=trials {
        let (lower, upper) = interval(hits)?;
        misses[0] += chance * f64::from(lower > p);
        misses[1] += chance * f64::from(upper < p);
        chance *= (trials - hits) as f64 / (hits + 1) as f64 * p / (1.0 - p);
    }
    Ok(misses)
}

#[test]
fn on_coin_flips_no_end_is_wrong_more_often_than_it_may_be() -> Result<()> {
    for trials in [1, 7, 60, 300] {
        let of_mean = |hits| {
            let mean = hits as f64 / trials as f64;
            bounded_mean(trials, mean, mean * (1.0 - mean), 1.0, 0.9)
        };
        for p in [0.001, 0.02, 0.3, 0.5, 0.85] {
            let binomial = miss_chances(trials, p, |hits| clopper_pearson(hits, trials, 0.9))?;
            let misses = [binomial, miss_chances(trials, p, of_mean)?];
            assert!(
                misses.as_flattened().iter().all(|&miss| miss <= 0.05),
                "{trials}, {p}: {misses:?}"
            );
        }
    }
    Ok(())
}

#[test]
fn clopper_pearson_tends_to_the_normal_interval() -> Result<()> {
    let (lower, upper) = clopper_pearson(50_000_000, 1_000_000_000, 0.95)?;
    let margin = 1.959_964 * (0.05 * 0.95 / 1e9f64).sqrt();
    assert!((lower - (0.05 - margin)).abs() < 1e-8 && (upper - (0.05 + margin)).abs() < 1e-8);
    Ok(())
}

#[test]
fn checks_cover_the_exact_risk() -> Result<()> {
    for case in all()? {
        let slab = Slab::new(&Y, case.quantile(&Y, 0.03)?.0)?;
        // Too few draws to meet the risk, and enough to be tilted.
        for (draws, seeds) in [(10, 40), (2_048, 20)] {
            let mut misses = 0;
            for seed in 0..seeds {
                let check =
                    slab.check(&*case.density, &Sampling::new(draws).with_seed(seed), 0.9)?;
                misses += u64::from(!(check.lower..=check.upper).contains(&0.03));
            }
            assert!(10 * misses <= seeds, "{}: {misses} of {seeds}", case.name);
        }
    }
    Ok(())
}

#[test]
fn standard_errors_are_the_spread_over_seeds() -> Result<()> {
    let ball = Radial::uniform_ball(4, 2.0, 1.0)?;
    let slab = Slab::new(&Y, Elliptical::uniform_ball(4).quantile(&Y, 0.01)?)?;
    for sequence in [Some(Sequence::PseudoRandom), Some(Sequence::QuasiRandom), None] {
        let (mut sum, mut squares) = (0.0, 0.0);
        for seed in 0..200 {
            let sampling = Sampling::new(2_048).with_seed(seed);
            let (value, error) = match sequence {
                Some(sequence) => slab
                    .risk(&ball, &sampling.with_sequence(sequence))
                    .map(|e| (e.value, e.standard_error))?,
                None => slab.check(&ball, &sampling, 0.9).map(|c| (c.risk, c.standard_error))?,
            };
            sum += (value - 0.01) / error / 200.0;
            squares += ((value - 0.01) / error).powi(2) / 200.0;
        }
        assert!(sum.abs() < 0.3 && (0.7..1.5).contains(&squares), "{sequence:?}: {sum}, {squares}");
    }
    Ok(())
}

#[test]
fn a_markov_chain_counts_as_one_observation() -> Result<()> {
    for case in all()? {
        // No draw can fail, so the interval's width tells how many observations it counted.
        let check = Slab::new(&[0.0; 4], 1.0)?.check(&*case.density, &Sampling::new(8_192), 0.9)?;
        let chained = ["own log-density", "hit-and-run"].contains(&case.name);
        let observations = if chained { 8_192 / 64 } else { 8_192 };
        assert_eq!(check.rests_on_mixing, chained);
        assert_eq!(check.upper, bounded_mean(observations, 0.0, 0.0, 1.0, 0.9)?.1, "{}", case.name);
    }
    Ok(())
}

#[test]
fn a_small_check_predicts_the_draws_of_a_large_one() -> Result<()> {
    let (ball, slab) = (Radial::uniform_ball(4, 3.0, 1.0)?, Slab::new(&Y, 1.2)?);
    let small = slab.check(&ball, &Sampling::new(8_000), 0.999)?;
    let wanted = 0.02 * small.risk;
    let sampling = Sampling::new(small.draws_for(wanted, 0.999)?).with_stream(1);
    let large = slab.check(&ball, &sampling, 0.999)?;
    assert!(((large.upper - large.risk) / wanted - 1.0).abs() < 0.15, "{large:?}");
    Ok(())
}
