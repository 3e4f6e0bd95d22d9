//! `abs`, `max`, `min`, norms and quadratic rows, against closed forms.

use ccopt::{Error, Method, Outcome, Settings, Verdict};

use super::support::*;

const DATA: &str = "
    data.a = [1, 2, 7]
    data.c = [3, 4, 12]
    data.R = [[2, 1, 0], [1, 2, 0], [0, 0, 1]]
    variables.x.size = 3
    variables.t = {}
    random.u = { law = 'uniform', size = 3, scale = 1 }
    random.z = { law = 'normal', std = 1 }
";

fn assert_optima(cases: &[(&str, f64)]) -> Result {
    for (text, expected) in cases {
        let model = written(&format!("{text}\n{DATA}"))?;
        let solution = model.solve()?;
        let point = optimal(&solution);
        let error = (point.objective - expected).abs() / expected.abs().max(1.0);
        assert!(error < 1e-6 && point.values().len() == 4, "{text}: {solution:?}");
        let checked = model.verify_with(point.values(), &Settings::default(), Some(0))?;
        assert_eq!(checked.verdict, Verdict::Holds, "{text}");
        assert_near(checked.objective.ok_or("no objective")?, point.objective, 1e-12);
    }
    Ok(())
}

#[test]
fn atoms_in_the_objective() -> Result {
    assert_optima(&[
        // The median, the midrange and the mean.
        ("minimize = 'sum(abs(a - t))'", 6.0),
        ("minimize = 'norm(a - t, inf)'", 3.0),
        ("minimize = 'norm(a - t)'", (62.0f64 / 3.0).sqrt()),
        ("maximize = 'min(t - 1, 5 - 2*t)'", 1.0),
        ("minimize = 'max(a - t, 0) @ [1, 1, 1] + 1.5*t'", 8.0),
        ("minimize = 'max(7 - t, 0)^2 + 2*t'", 13.0),
        ("minimize = 'sum(max(1e6*a - t, 0)^2) / 1e6 + 2*t'", 13e6),
        ("minimize = 'max(t^2, (t - 2)^2)'", 1.0),
        ("minimize = 'norm(abs(x - a) + 1, 2)'", 3f64.sqrt()),
        ("minimize = 'x @ R @ x - 6*x[0] + abs(x[2] - 1)'", -6.0 + 0.75),
    ])
}

#[test]
fn norms_in_rows_have_their_dual_norms_as_optima() -> Result {
    assert_optima(&[
        ("maximize = 'c @ x'\nconstraints.c = 'norm(x) <= 2'", 26.0),
        ("maximize = 'c @ x'\nconstraints.c = 'norm(x, 1) <= 2'", 24.0),
        ("maximize = 'c @ x'\nconstraints.c = '-norm(x, inf) >= -2'", 38.0),
        ("maximize = 'c @ x'\nconstraints.c = 'abs(x - a) <= 1'", 114.0),
        ("maximize = 'c @ x'\nconstraints.c = 'sum(max(x, 0)^2) <= 1e12'", 13e6),
    ])
}

/// The greatest `c·x` with `xᵀRx ≤ 1` is the root of `cᵀR⁻¹c`.
#[test]
fn quadratic_rows_at_any_scale_and_origin() -> Result {
    let reach = (26.0f64 / 3.0 + 144.0).sqrt();
    assert_optima(&[
        ("maximize = 'c @ x'\nconstraints.c = 'x @ R @ x <= 4'", 2.0 * reach),
        ("maximize = 'c @ x'\nconstraints.c = 'x @ R @ x <= 1e12'", 1e6 * reach),
        ("maximize = '1e5 * c @ x'\nconstraints.c = 'x @ R @ x <= 1e-10'", reach),
        ("maximize = 'c @ (x - 1e3)'\nconstraints.c = '(x - 1e3) @ R @ (x - 1e3) <= 1'", reach),
        ("maximize = 'c @ (x - 1e8)'\nconstraints.c = 'sum((x - 1e8)^2) <= 1'", 13.0),
        ("maximize = 't'\nconstraints.c = '(t - 1)*(t - 5) <= 0'", 5.0),
        ("maximize = 't'\nconstraints.c = '1e-6*t^2 + 10*t <= 100.0001'", 10.0),
        ("maximize = 'c @ x - t'\nconstraints.c = 'sum(x^2) <= t'", 169.0 / 4.0),
        ("maximize = '1e4*c @ x - t'\nconstraints.c = 'sum(x^2) <= t'", 169e8 / 4.0),
        ("maximize = 'x[0] + x[1]'\nconstraints.c = 'x[0]^2 + 2*x[0]*x[1] + x[1]^2 <= 9'", 3.0),
    ])
}

#[test]
fn atoms_in_chance_rows() -> Result {
    assert_optima(&[
        (
            "maximize = 't'\nchance.c = { holds = 'max(t, 0)^2 + z <= 9', risk = 0.1 }",
            (9.0 - Z90).sqrt(),
        ),
        ("minimize = 't'\nchance.c = { holds = 'abs(z - x[0]) <= t', risk = 0.05 }", Z975),
        ("minimize = 't'\nchance.c = { holds = 'max(u) <= t', probability = 0.729 }", 0.8),
        ("minimize = 't'\nchance.c = { holds = 'norm(u, inf) <= t', probability = 0.729 }", 0.9),
        (
            "minimize = 'x[0] + x[1]'\nchance.c = { holds = 'z <= min(x[:2])', risk = 0.1 }",
            2.0 * Z90,
        ),
        (
            "maximize = 'c @ x'\nchance.c = { holds = 'norm(x) + z <= 3', risk = 0.1 }",
            13.0 * (3.0 - Z90),
        ),
        (
            "maximize = 'c @ x'\nconstraints.c = 'norm(x) <= 9'\n\
             chance.c = { holds = 'z * x[2] <= 1', risk = 0.05 }",
            12.0 / Z95 + 5.0 * (81.0 - Z95.powi(-2)).sqrt(),
        ),
        (
            "maximize_probability = 'c'\nconstraints.c = 'norm(x) <= 0.1'\nchance.c.holds = 'z <= c @ x'",
            normal_cdf(1.3),
        ),
    ])
}

/// The radius of two standard normal terms is √(−2 ln risk).
#[test]
fn a_convex_term_beside_a_norm_of_noise() -> Result {
    let text = "maximize = 't'\nvariables.t = {}\nrandom.z = { law = 'normal', size = 2, std = 1 }\n\
                chance.c = { holds = 'norm(z) + max(t, 0)^2 <= 9', risk = 0.1 }";
    let best = |risk: f64| (9.0 - (-2.0 * risk.ln()).sqrt()).sqrt();
    let found = optimal(&written(text)?.solve()?).objective;
    assert!((best(0.098)..=best(0.1)).contains(&found), "{found}");
    Ok(())
}

#[test]
fn proofs_name_only_what_the_user_wrote() -> Result {
    let rows =
        "constraints = { near = 'norm(x - a) <= 1', free = 'abs(t) <= 9', far = 'max(x) <= 2' }";
    let solution = written(&format!("minimize = 't'\n{rows}\n{DATA}"))?.solve()?;
    let conflict = conflict(&solution);
    assert_eq!(
        (&conflict.constraints[..], conflict.bounds.len()),
        (&["near".into(), "far".into()][..], 0)
    );

    let solution = written(&format!("minimize = 'norm(x) + abs(t) - 2*t'\n{DATA}"))?.solve()?;
    let Outcome::Unbounded(ray) = solution.outcome else { panic!("{solution:?}") };
    assert_eq!(ray.variables[0], ("t".to_owned(), 1.0));
    Ok(())
}

#[test]
fn verify_measures_a_row_as_it_was_written_and_vr_spp_declines() -> Result {
    let model = written(&format!("minimize = 'max(x)'\nconstraints.c = 'sum(x^2) <= 9'\n{DATA}"))?;
    let checked = model.verify(&[3.0, 4.0, 0.0, 0.0])?;
    assert_eq!((checked.objective, checked.constraints[0].excess), (Some(4.0), 16.0));
    let mut settings = Settings::default();
    settings.method = Method::VrSpp;
    assert!(matches!(model.solve_with(&settings), Err(Error::Unsupported { .. })));
    Ok(())
}
