use super::*;
use crate::testing::{Z95, assert_near, with};

const STOCK: &str = r#"
    variables = { x = { max = 2e9 }, y = {} }
    constraints.cap = "y <= 1"
    random.d = { law = "normal", mean = 1e9, std = 1 }
    chance.c = { holds = "d <= x", risk = 0.05 }
"#;

/// The chance that the first coordinate of the diamond is above x is (1 − x)²/2.
const DIAMOND: &str = r#"
    variables.x = {}
    random.b = { law = "uniform_ball", size = 2, p = 1 }
    chance.c = { holds = "b[0] <= x", risk = 0.1 }
"#;

fn checked(toml: &str, x: &[f64]) -> Result<Checked, Rejection> {
    with(toml, |context, frame| context.check(frame.problem, x.to_vec()))
}

#[test]
fn a_noisy_row_gets_no_tolerance_however_large_its_mean() {
    let point = checked(STOCK, &[1e9 + Z95 + 1e-6, 0.0]).unwrap();
    assert_near(point.measured()[0].risk, 0.05, 2e-7);
    assert!(matches!(checked(STOCK, &[1e9 + Z95 - 1e-6, 0.0]), Err(Rejection::TooRisky(_))));
}

#[test]
fn a_bound_gets_no_tolerance_and_a_linear_row_a_millionth() {
    assert!(checked(STOCK, &[2e9, 1.0 + 5e-7]).is_ok());
    for x in [[2e9, 1.0 + 2e-6], [2e9_f64.next_up(), 0.0], [2e9, f64::NAN]] {
        assert!(matches!(checked(STOCK, &x), Err(Rejection::Unmeasured(_))), "{x:?}");
    }
}

#[test]
fn a_row_whose_noise_has_vanished_is_certain() {
    let toml = r#"
        variables.x = { size = 2 }
        random.a = { law = "laplace", scale = 1 }
        chance.c = { holds = "a*x[0] + x[1] <= 1", risk = 0.05 }
    "#;
    assert_eq!(checked(toml, &[0.0, 1.0 + 1e-9]).unwrap().measured()[0].risk, 0.0);
    assert!(checked(toml, &[0.0, 1.0 + 1e-6]).is_err() && checked(toml, &[1e-12, 1.0]).is_err());
}

#[test]
fn a_sampled_point_passes_only_if_its_whole_interval_does() {
    let Measured { lower, upper, .. } = checked(DIAMOND, &[0.6]).unwrap().measured()[0];
    assert!(lower <= 0.08 && 0.08 <= upper && upper - lower < 0.01);
    assert!(matches!(checked(DIAMOND, &[1.0 - 0.2_f64.sqrt()]), Err(Rejection::TooRisky(_))));
}

#[test]
fn each_look_has_draws_of_its_own_and_all_stay_within_the_chance_of_error() {
    with(DIAMOND, |context, frame| {
        let risk = || context.check(frame.problem, vec![0.6]).unwrap().measured()[0].risk;
        assert_ne!(risk(), risk());
    });
    with(DIAMOND, |context, _| {
        let spent: f64 =
            (0..10_000).map(|_| context.look(true).error + context.certificate_error()).sum();
        assert!(0.000_999 < spent && spent < 0.001);
    });
}

#[test]
fn a_point_is_rechecked_against_the_new_constraint() {
    let point = checked(STOCK, &[1e9 + 2.0, 0.0]).unwrap();
    let again = |risk: &str| {
        with(&STOCK.replace("0.05", risk), |context, frame| {
            point.clone().rechecked(frame.problem, 0, || context.next_look())
        })
    };
    assert!(again("0.03").is_ok() && again("0.02").is_err());
}

#[test]
fn the_worst_risk_is_that_which_uses_most_of_its_allowance() {
    let toml = format!("{STOCK}chance.loose = {{ holds = 'd <= x - 2', risk = 0.5 }}");
    let worst = with(&toml, |context, frame| {
        worst_risk(&frame.constraints, &[1e9 + Z95 - 0.5, 0.0], &context.next_look())
    });
    let (risk, allowed) = worst.unwrap();
    assert_near(risk, 0.5 * libm::erfc((Z95 - 0.5) / 2f64.sqrt()), 1e-7);
    assert_eq!(allowed, 0.05);
}
