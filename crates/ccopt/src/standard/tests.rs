use super::*;
use crate::testing::{assert_near, model, with};

fn event(holds: &str) -> String {
    format!(
        r#"variables.x = {{ size = 2 }}
        random.n = {{ law = "normal", mean = [1, 2], std = [3, 4] }}
        random.u = {{ law = "uniform", scale = [1, 1, 1] }}
        random.t = {{ law = "student_t", dof = 4, scale = 1 }}
        random.b = {{ law = "uniform_ball", size = 2, p = 3 }}
        chance.c = {{ holds = [{holds}], risk = 0.1 }}"#
    )
}

#[test]
fn each_event_gets_its_kind_its_convexity_and_its_exactness() {
    let cases = [
        ("'x[0] <= 1'", Kind::Certain, true, true),
        ("'dot(n, x) <= 1'", Kind::OneSided, true, true),
        ("'dot(b, x) <= 1'", Kind::OneSided, true, false),
        ("'t*x[0] + u[0]*x[1] <= 1'", Kind::OneSided, false, true),
        ("'u[0]*x[0] <= 1', '-1 <= u[0]*x[0]'", Kind::Slab, true, true),
        ("'0 <= dot(n, x) <= 1'", Kind::Independent, true, true),
        ("'-2 <= u[0]*x[0] <= 1'", Kind::Independent, false, true),
        ("'u[0] <= x[0]', 'u[1] <= x[1]'", Kind::Independent, true, true),
        ("'u[0] + u[2] <= x[0]', 'u[1] + u[2] <= x[1]'", Kind::Shock, true, true),
        ("'b[0] <= x[0]', 'b[1] <= x[1]'", Kind::Joint, true, false),
        ("'u[0]*x[0] <= 1', 'u[0]*x[1] <= 1'", Kind::Joint, false, false),
    ];
    for (holds, kind, is_convex, is_exact) in cases {
        let found = with(&event(holds), |_, frame| {
            let constraint = &frame.constraints[0];
            (constraint.kind, constraint.is_convex(), constraint.is_exact())
        });
        assert_eq!(found, (kind, is_convex, is_exact), "{holds}");
    }
}

#[test]
fn a_row_has_the_mean_and_the_deviation_of_its_expression() {
    with(&event("'dot(n, x) + u[0] <= 5'"), |_, frame| {
        let (row, x) = (&frame.constraints[0].rows[0], [2.0, -1.0]);
        assert_eq!(row.sides_at(&x), [2.0 - 2.0 - 5.0]);
        assert_near(
            row.law.mix.spread(&row.weights_at(&x)).powi(2),
            36.0 + 16.0 + 1.0 / 3.0,
            1e-12,
        );
    });
}

#[test]
fn a_frame_gives_each_point_the_same_rows_and_objective() {
    let model =
        model(&format!("minimize = '(x[0] - 1e9)^2 + x[1]'\n{}", event("'dot(n, x) <= 5'")));
    let standard = Standard::new(&model).unwrap();
    let frame = Frame::new(standard.problem(), vec![1e9, -8.0], vec![0.25, 4.0]);
    let (x, d) = ([1e9 + 3.0, 2.0], [12.0, 2.5]);
    assert_eq!((frame.coordinates(&x), frame.point(&d)), (d.to_vec(), x.to_vec()));
    assert_eq!(frame.program.objective(&d), 11.0);
    let (moved, own) = (&frame.constraints[0].rows[0], &standard.constraints[0].rows[0]);
    assert_eq!((moved.sides_at(&d), moved.weights_at(&d)), (own.sides_at(&x), own.weights_at(&x)));
}

#[test]
fn the_safe_multiple_covers_every_scalar_law() {
    use layercake::{IndependentSum, Scalar, SignedLaw};
    for &scalar in Scalar::ALL {
        for risk in [0.3, 1e-2, 1e-8] {
            let room = Mix::safe_multiple(risk) * scalar.variance().sqrt();
            assert!(IndependentSum::new(vec![scalar]).upper_tail(&[1.0], room).unwrap() <= risk);
        }
    }
}

/// The noise of the first chance constraint of this model.
fn mix(law: &str, sum: &str) -> Mix {
    let toml = format!(
        "variables.x = {{}}\nrandom.z = {{ {law} }}\nchance.c = {{ holds = '{sum} <= x', risk = 0.1 }}"
    );
    with(&toml, |_, frame| frame.constraints[0].mix.clone())
}

#[test]
fn moments_bound_the_tail_of_a_norm_from_both_sides() {
    // The chance that the norm is beyond k times the root of the sum of the variances or scales.
    let laplace: fn(f64) -> f64 = |k| (-k * 2f64.sqrt()).exp();
    let laws = [
        (mix("law = 'laplace', std = 1", "z"), laplace),
        (mix("law = 'normal', std = [1, 1]", "sum(z)"), |k| (-k * k).exp()),
        (mix("law = 'student_t', dof = 1, scale = [1, 1]", "sum(z)"), |k| {
            (1.0 + 2.0 * k * k).powf(-0.5)
        }),
        (mix("law = 'student_t', dof = 6, scale = [1, 1]", "sum(z)"), |k| {
            (1.0 + k * k / 3.0).powi(-3)
        }),
    ];
    for (mix, tail) in laws {
        for risk in [0.3, 0.05, 1e-4, 1e-9] {
            let multiple = mix.norm_multiple(risk);
            assert!(tail(multiple) <= risk, "unsafe: {mix:?} at {risk}");
            assert!(tail(multiple / 30.0) > risk, "wasteful: {mix:?} at {risk}");
            assert!(mix.least_norm_share(risk).is_none_or(|share| tail(share) >= risk));
        }
    }
}
