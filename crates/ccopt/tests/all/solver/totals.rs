//! Running totals and shared sums, long enough that they are not written out.

use ccopt::{Settings, Verdict};

use super::support::*;

const HOURS: usize = 4000;

fn model(rest: &str) -> Result<ccopt::Model> {
    written(&format!(
        "data.n = {HOURS}\nvariables.x = {{ size = 'n', min = 0 }}\n\
         random.d = {{ law = 'normal', size = 'n', mean = 3, std = 2 }}\n\
         random.e = {{ law = 'normal', size = 'n', std = 1 }}\n{rest}"
    ))
}

fn total(term: impl Fn(f64) -> f64) -> f64 {
    (1..=HOURS).map(|t| term(t as f64)).sum()
}

/// The least stock keeps each total at the quantile of its demand.
#[test]
fn each_total_of_normal_noise_has_its_own_quantile() -> Result {
    let model = model(
        "minimize = 'sum(cumsum(x))'\nchance.c = { each = 'cumsum(x - d + e) >= 0', risk = 0.05 }",
    )?;
    let point = assert_optimum(&model, total(|t| 3.0 * t + Z95 * (5.0 * t).sqrt()))?;
    let mut made = 0.0;
    for (t, (x, chance)) in (1..).map(f64::from).zip(point.values().iter().zip(&point.chance)) {
        made += x;
        assert_near(chance.probability, normal_cdf((made - 3.0 * t) / (5.0 * t).sqrt()), 1e-9);
        assert!(chance.probability >= 0.95);
    }
    let checked = model.verify_with(point.values(), &Settings::default(), Some(1000))?;
    assert_eq!((checked.verdict, checked.together), (Verdict::Holds, None));
    assert!(checked.notes[0].contains("how often all hold together is not known"));
    Ok(())
}

#[test]
fn totals_that_share_noise_are_not_taken_for_independent() -> Result {
    // A window of 50 hours, and a total with its own last term again.
    let window = "chance.c = { each = 'x[50:] >= s[50:] - s[:-50]', risk = 0.1 }";
    let again = "chance.c = { each = 'x >= s + e', risk = 0.1 }";
    let band = "chance.c = { each = 'abs(s) <= x', risk = 0.1 }";
    for (chance, expected) in [
        (window, (HOURS - 50) as f64 * Z90 * 50f64.sqrt()),
        (again, total(|t| Z90 * (t + 3.0).sqrt())),
        (band, total(|t| Z95 * t.sqrt())),
    ] {
        assert_optimum(
            &model(&format!("minimize = 'sum(x)'\nlet.s = 'cumsum(e)'\n{chance}"))?,
            expected,
        )?;
    }
    Ok(())
}

#[test]
fn the_mean_square_of_totals_adds_their_variances() -> Result {
    let model = model("minimize = 'mean(sum(cumsum(x - d)^2))'")?;
    assert_optimum(&model, total(|t| 4.0 * t)).map(|_| ())
}

#[test]
fn a_sum_that_every_row_uses_is_held_once() -> Result {
    let n = HOURS as f64;
    for (rest, expected) in [
        ("maximize = 'all'\nconstraints.c = 'x + all <= 1'", n / (n + 1.0)),
        ("minimize = '(all - 10)^2 + sum(x^2) * n'", 50.0),
        (
            "maximize = 'all'\nchance.c = { each = 'e * all + x <= 1', risk = 0.1 }",
            1.0 / (Z90 + 1.0 / n),
        ),
        ("maximize = 'all'\nconstraints.c = 'cumsum(x^2) <= n'", n),
    ] {
        assert_optimum(&model(&format!("let.all = 'sum(x)'\n{rest}"))?, expected)?;
    }
    Ok(())
}

/// The first variable cancels from every component, and must leave no trace in the Hessian.
#[test]
fn shared_sums_that_cancel_leave_a_quadratic_convex() -> Result {
    let text = "maximize = 'u @ rest'\nvariables.x = { size = 40, min = -9, max = 9 }\n\
                random.r = { law = 'normal', size = 40, std = 1 }\n\
                constraints.c = 'rest @ (u[:, None] * u) @ rest <= 4'\n\
                [let]\nrest = 'cumsum(x) - sum(x)'\nu = 'sqrt(cumsum(1 + 0 * mean(r)))'";
    assert_optimum(&written(text)?, 2.0).map(|_| ())
}

#[test]
fn totals_that_must_be_written_out_are_refused_past_the_limit() -> Result {
    let text = "minimize = 'x'\nvariables.x = {}\nrandom.u = { law = 'uniform', size = 8000, std = 1 }\n\
                chance.c = { each = 'cumsum(u) <= x', risk = 0.1 }";
    let error = written(text)?.solve().unwrap_err().to_string();
    assert!(error.contains("more than 25000000 terms"), "{error}");
    Ok(())
}

#[test]
fn a_conflict_through_a_total_names_its_rows() -> Result {
    let rows =
        "constraints = { late = 'cumsum(x) <= concat(d0[1:], 1)', early = 'cumsum(x)[9] >= 2' }";
    let solution =
        model(&format!("minimize = '0'\nlet.d0 = '5 + 0 * mean(d)'\n{rows}"))?.solve()?;
    let rows = &conflict(&solution).constraints;
    assert!(rows.contains(&format!("late[{}]", HOURS - 1)) && rows.contains(&"early".to_owned()));
    assert!(rows.iter().all(|row| row.starts_with("late[") || row == "early"));
    Ok(())
}
