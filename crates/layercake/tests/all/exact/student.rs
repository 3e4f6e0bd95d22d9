//! Sums with Student t blocks.

use layercake::Scalar::{Laplace, Logistic, Normal, Triangular, Uniform};
use layercake::{Elliptical, Error, ExactLaw, IndependentSum, Result, StudentSum, Term};

use super::assert_close;

const RISKS: [f64; 5] = [0.999, 0.3, 1e-2, 1e-5, 1e-9];

fn student(size: usize, dof: f64) -> Term {
    Term::Student { size, dof }
}

/// The quantile, and then its gradient and the model of its Hessian.
fn jet(law: &dyn ExactLaw, y: &[f64], risk: f64) -> Result<(f64, Vec<f64>, Vec<f64>)> {
    let (mut gradient, mut diagonal) = (vec![0.0; y.len()], vec![0.0; y.len()]);
    let quantile = law.quantile_curvature(y, risk, &mut gradient, &mut diagonal)?;
    Ok((quantile, gradient, diagonal))
}

#[test]
fn tails_match_convolutions_in_high_precision() -> Result<()> {
    for words in crate::table(include_str!("../../reference/student.txt")) {
        let number = |i: usize| words[i].parse::<f64>().unwrap();
        let other =
            crate::scalar_named(words[1]).map_or_else(|| student(1, number(1)), Term::Scalar);
        let law = StudentSum::new([student(2, number(0)), other])?;
        assert_close(law.tail(&[0.6, -0.8, number(2)], number(3))?, number(4), 1e-9);
    }
    Ok(())
}

#[test]
fn one_block_alone_is_elliptical() -> Result<()> {
    for dof in [0.25, 1.0, 2.0, 4.5, 30.0, 1e3, 1e8, 1e14, 1e300] {
        let (law, twin) = (StudentSum::new([student(3, dof)])?, Elliptical::student_t(3, dof)?);
        for risk in RISKS {
            let y = [3e7, 0.0, -1e7];
            let (found, expected) = (jet(&law, &y, risk)?, jet(&twin, &y, risk)?);
            assert_close(found.0, expected.0, 1e-9 + 1e-11 / (1.0 - risk));
            assert_close(law.tail(&y, expected.0)?, risk, 1e-10);
            for i in 0..3 {
                assert_close(found.1[i], expected.1[i], 1e-8);
                assert_close(found.2[i], expected.2[i], 1e-8);
            }
        }
    }
    Ok(())
}

#[test]
fn without_its_block_it_is_a_sum_of_scalars() -> Result<()> {
    for scalars in [[Normal, Normal], [Logistic, Normal], [Laplace, Triangular]] {
        let law = StudentSum::new(scalars.map(Term::Scalar).into_iter().chain([student(1, 4.0)]))?;
        let twin = IndependentSum::new([&scalars[..], &[Normal]].concat());
        for risk in [0.3, 1e-3] {
            let y = [1.0, -2.0, 0.0];
            let (found, expected) = (jet(&law, &y, risk)?, jet(&twin, &y, risk)?);
            assert_close(found.0, expected.0, 1e-10);
            (0..3).for_each(|i| assert_close(found.1[i], expected.1[i], 1e-8));
            // A small term counts by its variance, which is 2 for the block.
            let small = jet(&twin, &[1.0, -2.0, 1e-3], risk)?.1[2] / 1e-3;
            assert_close(found.2[2], 2.0 * small, 1e-3);
        }
    }
    Ok(())
}

#[test]
fn the_scales_of_cauchy_blocks_add() -> Result<()> {
    let law = StudentSum::new([student(1, 1.0), student(2, 1.0)])?;
    for weight in [0.0, 1e-12, 1e-3, 4.0, 1e9] {
        for risk in RISKS {
            let unit = (std::f64::consts::FRAC_PI_2 * risk).tan().recip();
            let (y, t) = ([weight, 3.0, 4.0], (weight + 5.0) * unit);
            assert_close(law.tail(&y, t)?, risk, 1e-10);
            assert_close(law.quantile(&y, risk)?, t, 1e-9 + 1e-11 / (1.0 - risk));
        }
    }
    Ok(())
}

#[test]
fn quantiles_invert_tails_and_gradients_match_differences() -> Result<()> {
    let scalar = Term::Scalar;
    let laws = [
        [student(1, 3.0), student(1, 5.0), student(1, 8.0)],
        [scalar(Normal), student(1, 4.0), scalar(Normal)],
        [scalar(Uniform), student(1, 3.0), scalar(Uniform)],
        [scalar(Laplace), student(1, 40.0), scalar(Normal)],
    ];
    let weights = [[1.0, -0.5, 2.0], [1.0, 1e-7, 0.4], [1e-9, 1.0, 0.0], [1.0, 1e-30, 1e-3]];
    for terms in laws {
        let law = StudentSum::new(terms)?;
        for (y, risk) in weights.into_iter().flat_map(|y| RISKS.map(|risk| (y, risk))) {
            let (q, gradient, diagonal) = jet(&law, &y, risk)?;
            let mut slopes = [0.0; 3];
            let tail = law.tail_gradient(&y, q, &mut slopes)?;
            assert_close(tail.risk, risk, 1e-9);
            assert_close(gradient.iter().zip(y).map(|(g, y)| g * y).sum(), q, 1e-13);
            assert!(diagonal.iter().all(|d| d.is_finite() && *d >= 0.0));
            for i in (0..3).filter(|&i| y[i].abs() > 0.1) {
                assert!((slopes[i] / tail.density - gradient[i]).abs() < 1e-8 * (1.0 + q));
                let at = |step: f64| {
                    let mut moved = y;
                    moved[i] += step;
                    law.quantile(&moved, risk)
                };
                let error = (at(1e-5)? - at(-1e-5)?) / 2e-5 - gradient[i];
                assert!(error.abs() < 1e-6 * (1.0 + q), "{terms:?}, {y:?}, {risk}, {i}: {error}");
            }
        }
    }
    Ok(())
}

#[test]
fn costly_rules_and_bad_input_are_refused() -> Result<()> {
    let mixed = |dof| vec![student(1, dof), Term::Scalar(Laplace)];
    for terms in
        [vec![student(1, 0.25)], vec![student(1, 0.5); 2], vec![student(1, 3.0); 3], mixed(0.5)]
    {
        StudentSum::new(terms)?;
    }
    for terms in
        [vec![student(1, 0.1)], vec![student(1, 4.0); 4], vec![student(1, 1e9); 99], mixed(0.3)]
    {
        assert!(matches!(StudentSum::new(terms), Err(Error::Unavailable { .. })));
    }
    for terms in [[student(1, f64::NAN); 2], [student(usize::MAX, 4.0); 2]] {
        assert!(matches!(StudentSum::new(terms), Err(Error::Parameter { .. })));
    }
    for law in [StudentSum::new(mixed(4.0))?, StudentSum::new([student(2, 4.0)])?] {
        assert!(law.tail(&[1.0], 1.0).is_err() && law.tail(&[1.0, f64::NAN], 1.0).is_err());
        assert!(law.tail(&[1.0; 2], f64::NAN).is_err() && law.quantile(&[1.0; 2], 0.0).is_err());
        assert!(matches!(law.quantile(&[f64::MAX; 2], 0.01), Err(Error::Overflow { .. })));
        assert_eq!(jet(&law, &[0.0; 2], 0.1)?, (0.0, vec![0.0; 2], vec![0.0; 2]));
        assert_eq!(law.quantile(&[1.0; 2], 1.0)?, 0.0);
        assert_eq!(law.tail(&[1e-300; 2], 1e300)?, 0.0);
        assert_close(law.tail(&[1.0; 2], 0.0)?, 1.0, 1e-11);
    }
    Ok(())
}
