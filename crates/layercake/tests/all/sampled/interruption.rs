//! Runs that are asked to stop.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use layercake::density::Radial;
use layercake::joint::NormalBox;
use layercake::sampled::{AbsoluteDot, Polyhedron, Sampling, Slab, Stop, Sublevel, quantile_gauge};
use layercake::{Error, Result};

use super::cases::{Y, shear};

const ESTIMATORS: usize = 11;

fn estimate(which: usize, sampling: &Sampling<impl Stop>) -> Result<f64> {
    let (ball, function) = (Radial::uniform_ball(4, 3.0, 1.0)?, AbsoluteDot::new(4, 2.0)?);
    let (slab, sublevel) = (Slab::new(&Y, 1.3)?, Sublevel::new(&function, &Y)?);
    let polyhedron = Polyhedron::new(shear(3).as_slice(), &[-1.0; 3], &[0.9; 3])?;
    let normal = NormalBox::new(&shear(4))?;
    // The nearer limits are met by conditioning, and the further ones face by face.
    let (lower, upper) = ([-3.0; 4], [if which < 9 { 3.0 } else { 0.0 }; 4]);
    Ok(match which {
        0 => slab.risk(&ball, sampling)?.value,
        1 => slab.check(&ball, sampling, 0.9)?.risk,
        2 => sublevel.risk(&ball, sampling)?.value,
        3 => sublevel.check(&ball, sampling, 0.9)?.risk,
        4 => polyhedron.risk(&ball, sampling)?.risk.value,
        5 => polyhedron.check(&ball, sampling, 0.9)?.risk,
        6 => quantile_gauge(&ball, &Y, 0.01, sampling)?.value,
        7 | 9 => normal.risk(&lower, &upper, sampling)?.risk.value,
        _ => normal.check(&lower, &upper, sampling, 0.9)?.risk,
    })
}

#[test]
fn a_stop_ends_an_endless_run_at_any_stage() {
    for which in 0..ESTIMATORS {
        for allowed in [0, 3, 40, 300] {
            let polls = AtomicU64::new(0);
            let sampling = Sampling::new(1 << 40).until(|| polls.fetch_add(1, Relaxed) >= allowed);
            assert_eq!(estimate(which, &sampling), Err(Error::Interrupted), "{which}");
            assert!(polls.into_inner() <= allowed + 32, "one more poll for each replicate");
        }
    }
}

#[test]
fn a_stop_that_is_never_due_changes_nothing() -> Result<()> {
    let sampling = Sampling::new(4_000);
    for which in 0..ESTIMATORS {
        let watched = estimate(which, &sampling.until(|| false).with_seed(2))?;
        assert_eq!(watched, estimate(which, &sampling.with_seed(2))?);
    }
    Ok(())
}

#[test]
fn in_high_dimension_every_draw_is_polled_for() -> Result<()> {
    let (n, polls) = (300_000, AtomicU64::new(0));
    let sampling = Sampling::new(54).until(|| polls.fetch_add(1, Relaxed) == u64::MAX);
    let y = vec![(n as f64).sqrt().recip(); n];
    let risk = Slab::new(&y, 0.674_490)?.risk(&Radial::normal(n)?, &sampling)?;
    assert!((risk.value - 0.5).abs() < 5.0 * risk.standard_error);
    assert_eq!(polls.into_inner(), risk.draws);
    Ok(())
}
