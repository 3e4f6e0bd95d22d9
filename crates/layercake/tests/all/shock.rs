//! Rows that are independent given a common shock.

#![allow(clippy::unwrap_used, reason = "the helpers here serve tests alone")]

use std::sync::Arc;

use layercake::Scalar::{Laplace, Logistic, Normal, Triangular, Uniform};
use layercake::joint::{CommonShock, Marginal};
use layercake::special::{normal_cdf, normal_pdf};
use layercake::{Elliptical, Error, ExactLaw, IndependentSum, Result, Scalar, StudentSum, Term};

use crate::assert_close;

const INF: f64 = f64::INFINITY;
const SCALARS: [Scalar; 5] = [Uniform, Triangular, Laplace, Logistic, Normal];

fn scalar(law: Scalar, scale: f64) -> Marginal {
    Marginal::scalar(law, scale).unwrap()
}

fn student(dof: f64) -> Marginal {
    Marginal::of(Arc::new(Elliptical::student_t(1, dof).unwrap()), vec![1.0]).unwrap()
}

fn sum(laws: &[Scalar], weights: &[f64]) -> Marginal {
    Marginal::of(Arc::new(IndependentSum::new(laws.to_vec())), weights.to_vec()).unwrap()
}

/// One row within ±t fails as often as the sum `law` says, and has its density.
#[track_caller]
fn assert_one_row(event: &CommonShock, law: &dyn ExactLaw, y: &[f64], risks: &[f64]) {
    for &risk in risks {
        let t = law.quantile(y, risk).unwrap();
        let tail = law.tail_gradient(y, t, &mut y.to_vec()).unwrap();
        let found = event.gradient(&[-t], &[t]).unwrap();
        // Near the edge of a bounded law the last bits of t matter.
        let tolerance = 1e-9 + 1e-15 * t * tail.density / risk;
        assert_close(found.risk, tail.risk, tolerance);
        assert_close(found.lower_gradient[0], 0.5 * tail.density, 10.0 * tolerance);
        assert_close(found.upper_gradient[0], -0.5 * tail.density, 10.0 * tolerance);
    }
}

#[test]
fn risks_match_quadratures_in_high_precision() -> Result<()> {
    for words in crate::table(include_str!("../reference/shock.txt")) {
        let number = |i: usize| words[i].parse::<f64>().unwrap();
        let shock = crate::scalar_named(words[0])
            .map_or_else(|| student(number(0)), |law| scalar(law, 1.0));
        let (law, scale, limit) = (crate::scalar_named(words[1]).unwrap(), number(2), number(3));
        let rows = [(law, 1.0, 1.0), (law, 0.9, -0.8), (Normal, 0.1, 0.5)];
        let rows = rows.map(|(law, share, loading)| (scalar(law, share * scale), loading));
        let event = CommonShock::new(shock, rows.to_vec())?;
        let risk = event.risk(&[-INF, -1.1 * limit, -limit], &[limit, limit, INF])?;
        assert_close(risk, number(4), 1e-10);
    }
    Ok(())
}

#[test]
fn exchangeable_rows_are_all_below_the_shock_once_in_so_many_times() -> Result<()> {
    for law in SCALARS.map(|law| scalar(law, 3.0)).into_iter().chain([student(1.0)]) {
        for count in [1, 7, 2_000] {
            let event = CommonShock::new(law.clone(), vec![(law.clone(), -1.0); count])?;
            let risk = event.risk(&vec![-INF; count], &vec![0.0; count])?;
            assert_close(risk, count as f64 / (count + 1) as f64, 1e-10);
        }
    }
    Ok(())
}

#[test]
fn one_row_is_a_sum_of_two_terms() -> Result<()> {
    for (shock, own) in SCALARS.into_iter().flat_map(|a| SCALARS.map(|b| (a, b))) {
        for scale in [1e-6, 1e-4, 0.7, 1e4] {
            let event = CommonShock::new(scalar(shock, 0.5), vec![(scalar(own, scale), -2.0)])?;
            let law = IndependentSum::new(vec![shock, own]);
            assert_one_row(&event, &law, &[1.0, scale], &[0.9, 0.01, 1e-5, 1e-9]);
        }
    }
    Ok(())
}

#[test]
fn a_tabulated_law_serves_as_the_shock_and_as_own_noise() -> Result<()> {
    let forms: [(&[Scalar], &[f64]); 9] = [
        (&[Uniform], &[1.0]),
        (&[Laplace], &[2.0]),
        (&[Uniform; 2], &[1.0, 0.5]),
        (&[Uniform; 2], &[1.0, 1e-7]),
        (&[Uniform; 3], &[1.0, 0.6, 0.3]),
        (&[Uniform, Normal], &[1.0, 1e-5]),
        (&[Laplace, Laplace], &[1.0, 1.0]),
        (&[Logistic, Normal, Triangular], &[1.0, 2.0, 3.0]),
        (&[Triangular; 4], &[1.0, 0.9, 0.77, 0.2]),
    ];
    for (laws, weights) in forms {
        let form = sum(laws, weights);
        for (other, scale) in [(Normal, 1e-4), (Laplace, 0.3), (Uniform, 1.0), (Logistic, 1e4)] {
            let law = IndependentSum::new([laws, &[other]].concat());
            let other = scalar(other, scale);
            for (shock, own) in [(&form, &other), (&other, &form)] {
                let event = CommonShock::new(shock.clone(), vec![(own.clone(), 1.0)])?;
                assert_one_row(&event, &law, &[weights, &[scale]].concat(), &[0.5, 0.01, 1e-6]);
            }
        }
    }
    for dof in [0.5, 4.0] {
        let law = StudentSum::new([Term::Student { size: 1, dof }, Term::Scalar(Normal)])?;
        let event = CommonShock::new(student(dof), vec![(scalar(Normal, 100.0), 1.0)])?;
        assert_one_row(&event, &law, &[1.0, 100.0], &[0.5, 1e-3, 1e-6]);
    }
    Ok(())
}

#[test]
fn without_loadings_the_rows_are_independent_even_where_they_seldom_hold() -> Result<()> {
    let event = CommonShock::new(student(2.0), vec![(scalar(Normal, 1.0), 0.0); 3])?;
    for upper in [[7.0, 7.5, 8.0], [0.5, -1.0, 2.0], [-9.0, -8.0, -10.0]] {
        let found = event.gradient(&[-INF; 3], &upper)?;
        let log_holds: f64 = upper.iter().map(|&u| (-normal_cdf(-u)).ln_1p()).sum();
        assert_close(found.risk, -log_holds.exp_m1(), 1e-10);
        let holds: f64 = upper.map(normal_cdf).iter().product();
        for (slope, u) in found.upper_gradient.iter().zip(upper) {
            assert_close(*slope, -holds * normal_pdf(u) / normal_cdf(u), 1e-9);
        }
    }
    Ok(())
}

#[test]
fn a_row_that_seldom_holds_keeps_its_gradient() -> Result<()> {
    for scale in [1e-4, 1.0, 1e4] {
        let event = CommonShock::new(scalar(Normal, 1.0), vec![(scalar(Normal, scale), 1.0)])?;
        let deviation = scale.hypot(1.0);
        let found = event.gradient(&[-INF], &[-20.0 * deviation])?;
        assert_close(found.risk, 1.0, 1e-10);
        assert_close(found.upper_gradient[0], -normal_pdf(20.0) / deviation, 1e-9);
    }
    Ok(())
}

#[test]
fn derivatives_match_differences() -> Result<()> {
    for shock in [scalar(Normal, 1.0), scalar(Uniform, 2.0), student(3.0)] {
        for scale in [1e-4, 0.5, 1e4] {
            let loadings = [1.0, -0.7, 0.0, 1.0, 1.0];
            let rows = SCALARS.iter().zip(loadings).map(|(&law, b)| (scalar(law, scale), b));
            let event = CommonShock::new(shock.clone(), rows.collect())?;
            let reach = 1.0 + 0.8 * scale;
            let limits =
                [-reach, -INF, -scale, -2.0 * reach, -INF, reach, reach, 2.0 * scale, INF, reach];
            let (found, hessian) = event.hessian(&limits[..5], &limits[5..])?;
            assert_eq!(found, event.gradient(&limits[..5], &limits[5..])?);
            assert_eq!(hessian, hessian.transpose());
            let gradient = [found.lower_gradient, found.upper_gradient].concat();
            let (largest, step) = (gradient.iter().fold(0.0, |a, g| g.abs().max(a)), 1e-5 * scale);
            for i in 0..10 {
                let at = |step: f64| {
                    let mut moved = limits;
                    moved[i] += step;
                    let e = event.gradient(&moved[..5], &moved[5..]).unwrap();
                    [e.lower_gradient, e.upper_gradient, vec![e.risk]].concat()
                };
                let (ahead, behind) = (at(step), at(-step));
                let slope = |j: usize| (ahead[j] - behind[j]) / (2.0 * step);
                assert!((slope(10) - gradient[i]).abs() < 1e-5 * largest, "{scale}, {i}");
                for j in 0..10 {
                    let error = (slope(j) - hessian[(i, j)]).abs();
                    assert!(error < 1e-4 * hessian.amax(), "{scale}, {i}, {j}: {error} {hessian}");
                }
            }
        }
    }
    Ok(())
}

#[test]
fn sure_events_are_exact_and_bad_input_is_refused() -> Result<()> {
    let uniform = scalar(Uniform, 1.0);
    let event = CommonShock::new(uniform.clone(), vec![(uniform.clone(), 1.0); 2])?;
    for (lower, upper, risk) in
        [(-INF, INF, 0.0), (-2.0, 2.0, 0.0), (1.0, 1.0, 1.0), (3.0, INF, 1.0)]
    {
        let (found, hessian) = event.hessian(&[lower, -INF], &[upper, 1e308])?;
        assert_close(found.risk, risk, 1e-15);
        assert_eq!(found.upper_gradient, [0.0; 2]);
        assert_eq!(hessian.shape(), (4, 4));
    }
    assert_eq!(event.hessian(&[-INF; 2], &[INF; 2])?.1.amax(), 0.0);
    assert!(matches!(event.risk(&[0.0], &[1.0; 2]), Err(Error::Length { .. })));
    assert!(event.gradient(&[0.0, f64::NAN], &[1.0; 2]).is_err());
    assert!(CommonShock::new(uniform.clone(), Vec::new()).is_err());
    assert!(CommonShock::new(uniform.clone(), vec![(uniform, INF)]).is_err());
    assert!([0.0, -1.0, INF, f64::NAN].iter().all(|&s| Marginal::scalar(Normal, s).is_err()));
    for weights in [vec![0.0], vec![1.0; 2], vec![INF]] {
        assert!(Marginal::of(Arc::new(Elliptical::normal(1)), weights).is_err());
    }
    Ok(())
}
