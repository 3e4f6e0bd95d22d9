//! Verification against closed forms.

use layercake::density::Radial;
use layercake::sampled::AbsoluteDot;
use layercake::special::normal_cdf;

use crate::{CustomEvent, Error, Law, Level, Model, Settings, Verdict, Verification, dot};

const DRAWS: Option<u64> = Some(100_001);

/// `law · x ≤ 1` at the given risk.
fn one_row(law: Law, risk: f64) -> Model {
    let mut model = Model::new();
    let noise = model.random("noise", law).unwrap();
    let x = model.variables("x", noise.len(), ..).unwrap();
    model.chance("row", dot(&noise, &x).le(1.0), Level::Risk(risk)).unwrap();
    model
}

fn verified(model: &Model, x: &[f64]) -> Verification {
    model.verify_with(x, &Settings::default(), DRAWS).unwrap()
}

#[track_caller]
fn assert_covers(found: &Verification, probability: f64) {
    let [lower, upper] = found.together.unwrap().interval;
    assert!(
        lower <= probability && probability <= upper && upper - lower < 0.012,
        "{probability}: {found:?}"
    );
}

#[test]
fn every_law_is_drawn_as_it_is_defined() {
    let correlated = [[1.0, 0.5], [0.5, 2.0]];
    let cases: [(Law, &[f64], f64); 10] = [
        (Law::normal().mean(0.5).std(1.0), &[1.0], normal_cdf(-0.5)),
        (Law::uniform().scale(2.0), &[1.0], 0.25),
        (Law::triangular().scale(1.0), &[2.0], 0.125),
        (Law::laplace().scale(1.0), &[0.5], 0.5 * (-2f64).exp()),
        (Law::logistic().scale(1.0), &[-0.5], 1.0 / (1.0 + 2f64.exp())),
        (Law::normal().covariance(correlated), &[0.5, 0.5], normal_cdf(-1.0)),
        (Law::student_t(1.0).size(2).scale(1.0), &[0.6, 0.8], 0.25),
        // A cap of the ball of height h has the share h²(3 − h)/4 of its volume.
        (Law::uniform_ball(3, 2.0), &[0.0, 2.0, 0.0], 0.25 * 2.5 / 4.0),
        (Law::uniform_ball(3, 1.0), &[0.0, 0.0, 2.0], 0.5 * 0.125),
        (Law::uniform_polytope([[1.0, 1.0], [1.0, -1.0], [0.1, 0.0]]), &[2.0, 0.0], 0.125),
    ];
    for (law, x, risk) in cases {
        let found = verified(&one_row(law, 0.4), x);
        assert_covers(&found, 1.0 - risk);
        assert!(
            found.chance[0].exact_risk.is_none_or(|exact| (exact - risk).abs() < 1e-6),
            "{found:?}"
        );
        assert_eq!(found.verdict, Verdict::Holds);
    }
}

#[test]
fn constraints_share_their_draws() {
    let mut model = Model::new();
    let x = model.variable("x", ..).unwrap();
    model.random("unused", Law::normal().size(3).std(1.0)).unwrap();
    let u = model.random("u", Law::uniform().size(3).range(0.0, 1.0)).unwrap();
    let level = Level::Risk(0.45);
    model.chance("band", u[0].between(0.1, x), level).unwrap();
    model.chance("same_noise", u[0].le(0.7), level).unwrap();
    model.chance("joint", [u[2].le(x), (u[0] + u[2]).le(5.0), x.le(1.0)], level).unwrap();

    let found = verified(&model, &[0.8]);
    assert_covers(&found, 0.6 * 0.8);
    for (check, probability) in found.chance.iter().zip([0.7, 0.7, 0.8]) {
        assert!((check.sampled.unwrap().probability - probability).abs() < 0.006, "{check:?}");
    }
    // A side with no noise fails in every draw.
    let found = verified(&model, &[1.5]);
    assert_eq!((found.verdict, found.together.unwrap().probability), (Verdict::Fails, 0.0));
}

#[test]
fn a_verdict_claims_only_what_is_shown() {
    // The risks are (1 − 1/x)/2, and (1 − 1/x)³/2.
    let exact = one_row(Law::uniform().scale(1.0), 0.25);
    for (x, verdict) in
        [(2.0, Verdict::Holds), (2.000_001_5, Verdict::Holds), (2.0001, Verdict::Fails)]
    {
        assert_eq!(verified(&exact, &[x]).verdict, verdict, "{x}");
    }
    // The tolerance of a linear row would be half a standard deviation here.
    let narrow = one_row(Law::normal().mean(1.0).std(2e-6), 0.4);
    assert_eq!(verified(&narrow, &[1.0]).verdict, Verdict::Fails);

    let sampled = one_row(Law::uniform_ball(3, 1.0), 0.0625);
    for (x, verdict) in [(1.9, Verdict::Holds), (2.001, Verdict::Undecided), (2.1, Verdict::Fails)]
    {
        assert_eq!(verified(&sampled, &[x, 0.0, 0.0]).verdict, verdict, "{x}");
    }
    let undrawn = sampled.verify_with(&[9.0; 3], &Settings::default(), Some(0)).unwrap();
    assert_eq!((undrawn.verdict, undrawn.together), (Verdict::Undecided, None));
}

#[test]
fn rounding_where_noise_and_slack_vanish_is_no_failure() {
    let mut model = Model::new();
    let x = model.variables("x", 2, ..).unwrap();
    let r = model.random("r", Law::normal().std(1.0)).unwrap()[0];
    model.chance("row", (r * x[0]).le(x[1]), Level::Risk(0.01)).unwrap();
    assert_eq!(verified(&model, &[1e-7, -1e-7]).verdict, Verdict::Undecided);
    assert_eq!(verified(&model, &[0.0, 0.0]).verdict, Verdict::Holds);
    assert_eq!(verified(&model, &[1e-4, 0.0]).verdict, Verdict::Fails);
}

#[test]
fn faint_noise_gets_no_tolerance_in_any_units() {
    for need in [1e-9, 1.0, 1e9] {
        let mut model = Model::new();
        let stock = model.variable("stock", ..).unwrap();
        let kept = model.random("kept", Law::normal().mean(1.0).std(1e-9)).unwrap()[0];
        model.chance("served", (kept * stock).ge(need), Level::Risk(0.05)).unwrap();
        for (deviations, verdict) in [(-3.0, Verdict::Fails), (2.0, Verdict::Holds)] {
            let found = verified(&model, &[need * (1.0 + 1e-9 * deviations)]);
            assert_eq!(found.verdict, verdict, "{need}");
            assert_covers(&found, normal_cdf(deviations));
            assert!((found.chance[0].exact_risk.unwrap() - normal_cdf(-deviations)).abs() < 1e-7);
        }
        assert_eq!(verified(&model, &[0.0]).verdict, Verdict::Fails, "{need}");
    }
}

#[test]
fn means_that_no_float_can_add_up_are_added_exactly() {
    let mut model = Model::new();
    let x = model.variable("x", ..).unwrap();
    let law = Law::normal().mean([1e16, 0.5]).std([0.0, 1.0]);
    let parts = model.random("parts", law).unwrap();
    model.chance("row", (parts[0] + parts[1]).le(x), Level::Risk(0.05)).unwrap();
    let found = verified(&model, &[1e16 + 2.0]);
    assert!((found.chance[0].exact_risk.unwrap() - normal_cdf(-1.5)).abs() < 1e-14);
}

#[test]
fn the_confidence_covers_all_constraints_together() {
    // Each of 50 constraints is exactly at its level, so every failure is a false alarm.
    let mut model = Model::new();
    for (k, u) in
        model.random("u", Law::uniform().size(50).range(0.0, 1.0)).unwrap().into_iter().enumerate()
    {
        model.chance(&k.to_string(), u.le(0.9), Level::Risk(0.1)).unwrap();
    }
    let is_alarm = |&seed: &u64| {
        let settings = Settings { seed, confidence: 0.9, ..Settings::default() };
        model.verify_with(&[], &settings, Some(1000)).unwrap().verdict == Verdict::Fails
    };
    // At most 5 are expected; with no correction there would be about 90.
    assert!((0..100).filter(is_alarm).count() <= 13);
}

#[test]
fn linear_rows_and_bounds_are_checked() {
    let mut model = Model::new();
    let x = model.variables("x", 2, 0.0..=1.0).unwrap();
    model.constraint("sum", (x[0] + x[1]).equals(1.0)).unwrap();
    model.maximize(3.0 * x[0] + 1.0).unwrap();
    assert_eq!(verified(&model, &[1.0 + 5e-7, 0.0]).verdict, Verdict::Holds);

    let found = verified(&model, &[2.0, -0.5]);
    let broken = found.constraints.iter().chain(&found.bounds).map(|v| (v.name.as_str(), v.excess));
    assert_eq!(broken.collect::<Vec<_>>(), [("sum", 0.5), ("x[0]", 1.0), ("x[1]", 0.5)]);
    assert_eq!((found.verdict, found.objective), (Verdict::Fails, Some(7.0)));
}

#[test]
fn a_maximised_probability_is_the_objective() {
    let mut model = Model::new();
    let x = model.variable("x", ..).unwrap();
    let u = model.random("u", Law::uniform().range(0.0, 1.0)).unwrap()[0];
    model.maximize_probability("below", u.le(x)).unwrap();
    let found = verified(&model, &[0.25]);
    assert!(found.verdict == Verdict::Holds && (found.objective.unwrap() - 0.25).abs() < 1e-6);
}

#[test]
fn a_bad_point_is_an_error() {
    let model = one_row(Law::normal().std(1.0), 0.1);
    assert!(matches!(model.verify(&[]), Err(Error::Unsupported { .. })));
    for value in [f64::NAN, f64::INFINITY, 1e300] {
        assert!(matches!(model.verify(&[value]), Err(Error::Variable { .. })));
    }
}

#[test]
fn a_custom_event_has_noise_of_its_own() {
    let mut model = one_row(Law::uniform().scale(1.0), 0.3);
    let y = model.variables("y", 2, ..).unwrap();
    let event = CustomEvent::new(AbsoluteDot::new(2, 2.0).unwrap(), &y, Radial::normal(2).unwrap());
    model.chance_event("own", event, Level::Risk(0.3)).unwrap();
    let found = verified(&model, &[2.0, 0.6, 0.8]);
    assert_covers(&found, 0.75 * (1.0 - 2.0 * normal_cdf(-1.0)));
    assert_eq!((found.chance[1].exact_risk, found.verdict), (None, Verdict::Fails));
}
