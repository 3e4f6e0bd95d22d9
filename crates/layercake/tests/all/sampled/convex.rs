//! Convex sets that are known by their chords, against closed forms.

use layercake::Result;
use layercake::density::Radial;
use layercake::sampled::{Chords, ConvexSet, Crossing, Estimator, Sampling};

/// A disc about (`centre`, 0). Its one parameter is its radius.
#[derive(Debug)]
struct Disc {
    centre: f64,
    radius: f64,
    line_risk: f64,
}

impl Chords for Disc {
    fn dimension(&self) -> usize {
        2
    }

    fn chord(&self, z: &[f64], _: &mut Vec<f64>) -> [(f64, usize); 2] {
        let square = z[0] * z[0] + z[1] * z[1];
        let half = (square * self.radius.powi(2) - (z[1] * self.centre).powi(2)).max(0.0).sqrt();
        [-half, half].map(|half| ((z[0] * self.centre + half) / square, 0))
    }

    fn line_risk(&self) -> f64 {
        self.line_risk
    }

    fn parameters(&self) -> usize {
        1
    }

    fn add_gradient(&self, at: &Crossing<'_>, _: &mut [f64], gradient: &mut [f64]) {
        let z = at.direction;
        let outward = (at.multiple * z[0] - self.centre) * z[0] + at.multiple * z[1] * z[1];
        gradient[0] -= at.density * self.radius / outward.abs();
    }
}

#[test]
fn a_disc_inside_a_uniform_one_holds_by_its_area_wherever_the_origin_is() -> Result<()> {
    let (law, sampling) = (Radial::uniform_ball(2, 2.0, 1.0)?, Sampling::new(100_000));
    for centre in [0.0, 0.2, 0.6] {
        let disc = Disc { centre, radius: 0.3, line_risk: 1.0 };
        let event = ConvexSet::new(&disc, &[1.0, 0.0], &[0.1])?;
        let (estimate, check) =
            (event.risk(&law, &sampling)?, event.check(&law, &sampling, 0.999)?);
        assert!((estimate.value - 0.91).abs() < 1e-3, "{estimate:?}");
        assert!((estimate.gradient[0] + 0.6).abs() < 0.02, "{estimate:?}");
        assert!(check.lower <= 0.91 && 0.91 <= check.upper, "{check:?}");
    }
    Ok(())
}

#[test]
fn a_bound_on_the_risk_of_a_line_narrows_only_the_interval_of_a_radial_law() -> Result<()> {
    let (law, risk) = (Radial::normal(2)?, (-18.0_f64).exp());
    let disc = Disc { centre: 0.0, radius: 6.0, line_risk: 2.0 * risk };
    let (event, sampling) = (ConvexSet::new(&disc, &[], &[])?, Sampling::new(10_000));
    let check = event.check(&law, &sampling, 0.999)?;
    assert!(check.lower <= risk && risk <= check.upper && check.upper < 1.01 * risk, "{check:?}");
    let by_level = event.check(&law, &sampling.with_estimator(Estimator::LevelByMass), 0.999)?;
    assert!(by_level.upper > 1e-4, "{by_level:?}");
    Ok(())
}

#[test]
fn rows_of_the_wrong_length_and_a_bound_that_is_no_risk_are_refused() -> Result<()> {
    let disc = Disc { centre: 0.0, radius: 1.0, line_risk: f64::NAN };
    assert!(ConvexSet::new(&disc, &[1.0], &[1.0]).is_err());
    let event = ConvexSet::new(&disc, &[], &[])?;
    assert!(event.check(&Radial::normal(2)?, &Sampling::new(100), 0.99).is_err());
    Ok(())
}
