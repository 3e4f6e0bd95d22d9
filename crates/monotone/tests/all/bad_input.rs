//! Bad input is an error that names its cause; extreme input is handled.

use monotone::algorithms::*;
use monotone::nalgebra::DMatrix;
use monotone::resolvents::*;
use monotone::sets::*;
use monotone::*;

#[track_caller]
fn refused<T>(result: Result<T>, cause: &str) {
    let message = result.err().map(|error| error.to_string()).unwrap_or_default();
    assert!(message.contains(cause), "{message:?} does not mention {cause:?}");
}

#[test]
fn empty_and_malformed_sets_are_refused() {
    refused(Bounds::new(vec![0.0, 2.0], vec![1.0, 1.0]), "entry 1");
    refused(Bounds::new(vec![f64::NAN], vec![1.0]), "entry 0");
    refused(Bounds::new(vec![0.0], vec![]), "dimension 0");
    refused(Ball::new(vec![0.0], -1.0), "radius");
    refused(HalfSpace::new(vec![0.0], 1.0), "normal");
    refused(Simplex::new(0), "dimension");
    refused(SecondOrderCone::new(0), "dimension");
    let parallel = DMatrix::from_row_slice(2, 2, &[1.0, 1.0, 2.0, 2.0]);
    refused(AffineSet::new(&parallel, &[1.0, 3.0]), "equation 1");
}

#[test]
fn malformed_operators_and_points_are_refused() {
    refused(Linear::new(DMatrix::from_element(1, 1, -1e-30), vec![0.0]), "not monotone");
    refused(Linear::new(DMatrix::zeros(1, 2), vec![0.0]), "a row of the matrix");
    refused(Scaled::new(L1Norm::new(1), 0.0), "weight");
    refused(L1Norm::new(1).resolve(f64::NAN, &mut [0.0]), "step");
    refused(L1Norm::new(2).resolve(1.0, &mut [0.0, f64::INFINITY]), "entry 1");
    refused(LogBarrier::new(1).select(&[0.0], &mut [0.0]), "domain");
    let huge = Product::new().with(Orthant::new(usize::MAX)).with(Orthant::new(2));
    refused(huge.project(&mut [0.0]), "dimension 1");
}

#[test]
fn parameters_outside_the_theory_are_refused() -> Result<()> {
    let norm = L1Norm::new(1);
    refused(ProximalPoint::relaxed(&norm, 1.0, 2.0, &[0.0]), "relaxation");
    refused(DouglasRachford::new(&norm, L1Norm::new(2), 1.0, &[0.0]), "second operator");
    refused(ErrorRule::summable(1.0, 1.0), "decay");
    refused(Schedule::polynomial(1.0, 1.0), "exponent");
    let schedule = Schedule::polynomial(0.5, 2.0)?;
    let inner = StochasticApproximation::new(Noiseless(&norm), &norm, schedule, 0, &[0.0])?;
    refused(InexactProximalPoint::new(inner, 1.0), "theta");
    let broken = FnOperator::new(1, |_, value| value[0] = f64::NAN);
    let mut method = ForwardBackwardForward::new(broken, &norm, &[0.0])?;
    refused(Driver::new().tolerance(f64::NAN).run(&mut method), "tolerance");
    refused(Driver::new().run(&mut method), "the operator's value");
    Ok(())
}

#[test]
fn extreme_magnitudes_keep_their_accuracy() -> Result<()> {
    let mut z = [1e300, 1e300, -1e300];
    Simplex::new(3)?.project(&mut z)?;
    assert_eq!(z, [0.5, 0.5, 0.0]);
    let mut z = [3e200, 4e200];
    Ball::new(vec![0.0; 2], 5.0)?.project(&mut z)?;
    assert!((z[0] - 3.0).abs() < 1e-14 && (z[1] - 4.0).abs() < 1e-14);
    let mut z = [-1e100];
    LogBarrier::new(1).resolve(1.0, &mut z)?;
    assert!((z[0] * 1e100 - 1.0).abs() < 1e-14);
    Ok(())
}
