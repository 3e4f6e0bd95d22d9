//! Means and variances, against the moments of the laws.

use ccopt::{ExprError, Law, Model};

use super::support::*;

/// The value of an objective at x = (2, −1).
fn value(law: &str, objective: &str) -> Result<f64> {
    let text = format!("minimize = '{objective}'\nvariables.x.size = 2\nrandom.r = {{ {law} }}");
    Ok(written(&text)?.verify(&[2.0, -1.0])?.objective.ok_or("no objective")?)
}

#[test]
fn the_variance_of_each_law() -> Result {
    let pi = std::f64::consts::PI;
    for (law, variance) in [
        ("law = 'normal', std = 3", 9.0),
        ("law = 'laplace', scale = 3", 18.0),
        ("law = 'logistic', scale = 3", 3.0 * pi * pi),
        ("law = 'uniform', scale = 3", 3.0),
        ("law = 'triangular', scale = 3", 1.5),
        ("law = 'student_t', dof = 5, scale = 3", 15.0),
        ("law = 'uniform_ball', radius = 3", 2.25),
        ("law = 'uniform_ball', radius = 3, p = 1", 1.5),
    ] {
        let law = format!("size = 2, mean = [5, 1], {law}");
        assert_near(value(&law, "variance(r @ x)")?, 5.0 * variance, 1e-12);
        assert_near(value(&law, "mean((r @ x - 1)^2)")?, 5.0 * variance + 64.0, 1e-12);
    }
    Ok(())
}

#[test]
fn products_of_correlated_terms_in_any_order() -> Result {
    let law = "law = 'normal', mean = [5, 1], covariance = [[4, -1], [-1, 2]]";
    for (objective, expected) in [
        ("mean(r[0] * r[1])", 4.0),
        ("mean(r[0] * r[1] * x[0])", 8.0),
        ("mean(x[0] * r[0] * x[0] * r[0])", 116.0),
        ("mean(r[0]^2 * (x[0] - 1)^2)", 29.0),
        ("mean((r[0] - x[0]) * (r[1] - x[0]))", -4.0),
        ("mean(norm(x - r)^2)", 19.0),
        ("variance(r @ x + 7*x[0])", 22.0),
        ("sum(variance(r * x))", 18.0),
    ] {
        assert_near(value(law, objective)?, expected, 1e-12);
    }
    Ok(())
}

/// Its squares would have 2e7 terms if they were multiplied out. The best weights are equal.
#[test]
fn the_variance_of_many_correlated_assets_is_within_the_limits() -> Result {
    let text = "minimize = '400 * variance(r @ w)'\nvariables.w.size = 400\nconstraints.c = 'sum(w) = 1'\n\
                data.C = 'max(1 - abs(k[:, None] - k), 0) + 0.5'\n\
                random.r = { law = 'normal', covariance = 'C' }";
    let places: Vec<_> = (0..400).collect();
    assert_optimum(&written(&format!("{text}\ndata.k = {places:?}"))?, 201.0).map(|_| ())
}

#[test]
fn a_moment_that_does_not_exist_is_refused() -> Result {
    let error = value("law = 'student_t', dof = 2, scale = 1", "variance(r * x[0])").unwrap_err();
    assert!(error.to_string().contains("a law that has none"), "{error}");

    let mut model = Model::new();
    let r = model.random("r", Law::normal().std(2.0))?[0];
    assert_eq!((r * r).error(), Some(ExprError::RandomProduct));
    assert_eq!(model.mean(r * r).as_constant(), Some(4.0));
    assert_eq!(model.mean(r * r * r).error(), Some(ExprError::RandomProduct));
    Ok(())
}
