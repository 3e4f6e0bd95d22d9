//! Theorems 1 and 2.

use std::f64::consts::TAU;

use layercake::density::{Independent, Radial};
use layercake::sampled::reference::{theorem_1, theorem_2, theorem_2_with_proposal};
use layercake::sampled::{AbsoluteDot, Sampling, Sublevel};
use layercake::{Density, Elliptical, Error, ExactLaw, IndependentSum, Result, Scalar};
use minkowski::{Cuboid, FacetPolytope};
use nalgebra::DMatrix;

use super::cases::{Y, assert_matches, assert_within, independent, tiltable};

fn complement((risk, gradient): (f64, Vec<f64>)) -> (f64, Vec<f64>) {
    (1.0 - risk, gradient.iter().map(|g| -g).collect())
}

#[test]
fn theorem_1_holds_for_any_proposal_and_degree() -> Result<()> {
    let (cube, x) = (Cuboid::new(vec![1.0; 3])?, [0.9, -0.5, 0.4]);
    let mut gradient = vec![0.0; 3];
    let risk =
        IndependentSum::new(vec![Scalar::Uniform; 3]).tail_gradient(&x, 1.0, &mut gradient)?.risk;
    let truth = complement((risk, gradient));
    let (normal, student) = (Radial::normal(3)?, Radial::student_t(3, 2.0)?);
    let logistic = Independent::new([(Scalar::Logistic, 2.0); 3])?;
    let proposals: [(&dyn Density, f64); 3] = [(&normal, 3.0), (&student, 2.0), (&logistic, 1.0)];
    for (proposal, degree) in proposals {
        let function = AbsoluteDot::new(3, degree)?;
        let estimate =
            theorem_1(&cube, proposal, &Sublevel::new(&function, &x)?, &Sampling::new(30_000))?;
        assert_matches(&estimate, &truth, 0.02, &format!("degree {degree}"));
    }
    Ok(())
}

#[test]
fn theorem_1_takes_a_body_whose_volume_must_be_estimated() -> Result<()> {
    // The hexagon has area 3, and its sections at z have length 2 − |z| and midpoint −z/2.
    let hexagon =
        FacetPolytope::new(&DMatrix::from_row_slice(3, 2, &[1.0, 0.0, 0.0, 1.0, 1.0, 1.0]))?;
    let function = AbsoluteDot::new(2, 2.0)?;
    let event = Sublevel::new(&function, &[2.0, 0.0])?;
    let estimate =
        theorem_1(&hexagon, &Radial::student_t(2, 4.0)?, &event, &Sampling::new(10_000))?;
    assert_matches(&estimate, &(1.75 / 3.0, vec![-0.25, 0.125]), 0.03, "hexagon");
    Ok(())
}

#[test]
fn both_forms_of_theorem_2_give_the_exact_probability_and_gradient() -> Result<()> {
    let (function, sampling) = (AbsoluteDot::new(4, 1.0)?, Sampling::new(40_000));
    let proposal = Radial::student_t(4, 2.0)?;
    for case in tiltable()? {
        let t = case.quantile(&Y, 0.3)?.0;
        let x = Y.map(|y| y / t);
        let (event, truth) = (Sublevel::new(&function, &x)?, complement(case.risk(&x, 1.0)?));
        if ["uniform", "ball", "normal", "normals", "parallelotope"].contains(&case.name) {
            assert_matches(&theorem_2(&*case.density, &event, &sampling)?, &truth, 0.04, case.name);
        }
        if ["triangular", "unlike blocks", "normal"].contains(&case.name) {
            let estimate = theorem_2_with_proposal(&*case.density, &proposal, &event, &sampling)?;
            assert_matches(&estimate, &truth, 0.06, case.name);
        }
    }
    Ok(())
}

#[test]
fn theorem_2_as_printed_lacks_the_factor_beta() -> Result<()> {
    let (normal, function) = (Radial::normal(2)?, AbsoluteDot::new(2, 1.0)?);
    let event = Sublevel::new(&function, &[1.0 / 1.959_964, 0.0])?;
    let corrected = theorem_2(&normal, &event, &Sampling::new(50_000))?;
    assert_within(corrected.value, corrected.standard_error, 0.95, "corrected");
    let beta = normal.log_peak().map_or(f64::NAN, f64::exp);
    assert!((beta * TAU - 1.0).abs() < 1e-12);
    assert!((corrected.value / beta - 5.97).abs() < 0.15, "no probability is near 6");
    Ok(())
}

#[test]
fn theorem_2_warns_when_it_collapses_in_fifty_dimensions() -> Result<()> {
    let x = [1.0 / Elliptical::normal(50).quantile(&[1.0; 50], 0.05)?; 50];
    let (normal, function) = (Radial::normal(50)?, AbsoluteDot::new(50, 1.0)?);
    let (event, sampling) = (Sublevel::new(&function, &x)?, Sampling::new(10_000));
    let reference = theorem_2(&normal, &event, &sampling)?;
    assert!(reference.has_collapsed() && reference.value < 0.1, "{}", reference.value);
    let default = event.risk(&normal, &sampling)?;
    assert!(!default.has_collapsed());
    assert_within(default.value, default.standard_error, 0.05, "the default");
    Ok(())
}

#[test]
fn theorem_2_refuses_level_sets_of_unknown_volume() -> Result<()> {
    let function = AbsoluteDot::new(4, 1.0)?;
    let refusal = theorem_2(
        &independent(&[Scalar::Logistic; 4])?,
        &Sublevel::new(&function, &Y)?,
        &Sampling::new(10),
    );
    assert!(matches!(refusal, Err(Error::Unavailable { .. })));
    Ok(())
}
