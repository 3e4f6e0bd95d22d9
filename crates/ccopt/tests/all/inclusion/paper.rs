//! Statements of the paper that concern the inclusion.

use ccopt::inclusion::{Form, Inclusion};
use ccopt::layercake::density::Radial;
use ccopt::layercake::sampled::{Polyhedron, Sampling};
use ccopt::monotone::algorithms::{Extragradient, Schedule};
use ccopt::monotone::{Algorithm, ChaCha8Rng, Driver, Operator, Stochastic, Stop};
use rand::SeedableRng;

use super::*;

#[test]
fn lemma_2_fails_for_a_maximum_of_slabs() -> Result {
    // On the square, |ζ₀x₀| ≤ 1 and |ζ₁x₁| ≤ 1 hold together with probability 1/(x₀x₁) for x ≥ 1.
    let square = Radial::uniform_ball(2, f64::INFINITY, 1.0)?;
    let reciprocal = |x: [f64; 2]| -> Result<f64> {
        let rows = [x[0], 0.0, 0.0, x[1]];
        let event = Polyhedron::new(&rows, &[-1.0; 2], &[1.0; 2])?;
        Ok((1.0 - event.risk(&square, &Sampling::new(100_000))?.risk.value).recip())
    };
    assert_within(reciprocal([1.0, 3.0])?, 3.0, 0.03);
    assert_within(reciprocal([3.0, 1.0])?, 3.0, 0.03);
    assert_within(reciprocal([2.0, 2.0])?, 4.0, 0.04);
    Ok(())
}

#[test]
fn theorem_3_a_zero_of_the_inclusion_is_the_optimum_in_either_form() -> Result {
    let model = ball()?;
    let inclusion = Inclusion::new(&model)?;
    // The objective falls at the rate 3.5 along the radius r. The gauge is 0.8r, and the risk grows
    // at the rate 1.5(1 − t²)t², for t = 1/r = 0.8.
    let slopes = [(Form::Gauge, 0.8), (Form::Reciprocal, 0.54 * 0.64 / (0.944 * 0.944))];
    for (form, slope) in slopes {
        let mut method = Extragradient::new(inclusion.field(form), inclusion.domain(), &[1.0; 4])?;
        assert_eq!(Driver::new().run(&mut method)?.stop, Stop::Converged);
        let expected = [2.5 / 3.0, -1.25 / 3.0, 2.5 / 3.0, 3.5 / slope];
        method
            .point()
            .iter()
            .zip(expected)
            .for_each(|(&z, expected)| assert_within(z, expected, 1e-5));
    }
    Ok(())
}

#[test]
fn lemma_3_the_squared_error_of_an_estimate_falls_as_the_root_of_the_batch() -> Result {
    let model = ball()?;
    let inclusion = Inclusion::new(&model)?;
    let (field, z) = (inclusion.field(Form::Reciprocal), [1.0, -0.5, 1.0, 2.0]);
    let (mut exact, mut estimate, mut rng) = ([0.0; 4], [0.0; 4], ChaCha8Rng::seed_from_u64(1));
    field.apply(&z, &mut exact)?;
    // At radius 1.5 the probability is 1 − (1/3)²(8/3)/2. To first order in the regulariser ε, the
    // value is off by ε/P² and the gradient by the share ε/P², and ε² is 1/√N.
    let probability: f64 = 23.0 / 27.0;
    let gradient = z[3] * (1.5 * 5.0 / 9.0 * 4.0 / 9.0) / probability.powi(2);
    let limit = (1.0 + gradient * gradient) / probability.powi(4);
    for inner in [64, 256] {
        let batch = Schedule::polynomial(1.0, 1.05)?.batch(0, inner);
        field.estimate(&z, batch, &mut rng, &mut estimate)?;
        let error: f64 = exact.iter().zip(estimate).map(|(a, b)| (a - b).powi(2)).sum();
        let share = error * (batch.size as f64).sqrt() / limit;
        assert!((0.5..1.2).contains(&share), "{share} of the limit with {batch:?}");
    }
    Ok(())
}

#[test]
fn lemma_4_an_estimate_grows_at_most_linearly() -> Result {
    let model = ball()?;
    let inclusion = Inclusion::new(&model)?;
    let (batch, mut rng) =
        (Schedule::polynomial(1.0, 1.05)?.batch(0, 32), ChaCha8Rng::seed_from_u64(2));
    for size in [0.1, 1.0, 5.0] {
        for multiplier in [0.0, 1.0, 1e3] {
            let (z, mut value) = ([size, size, -size, multiplier], [0.0; 4]);
            inclusion.field(Form::Reciprocal).estimate(&z, batch, &mut rng, &mut value)?;
            let [length, bound] = [value, z].map(|v| v.iter().map(|v| v * v).sum::<f64>().sqrt());
            // ‖∇f‖ is at most 2‖x‖ + 6, and h has a slope below 1.
            assert!(length <= 3.0 * bound + 6.1, "{value:?} at {z:?}");
        }
    }
    Ok(())
}
