//! The special functions against values that mpmath computed to 40 digits.

use super::*;

fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() <= tolerance, "{found:e} is not {expected:e}");
}

#[test]
fn incomplete_beta_and_its_inverses_hold_up_to_a_billion_samples() {
    let cases = [
        (0.5, 0.5, 0.3, 0.36901011956554536, 0.6309898804344546),
        (2.0, 3.0, 0.9, 0.9963, 0.0036999999999999976),
        (0.5, 500.0, 0.03, 0.9999999656359052, 3.436409483812735e-08),
        (0.05, 7.0, 1e-20, 0.11282680212890624, 0.8871731978710937),
        (30.0, 20.0, 0.2, 3.43615827193208e-10, 0.9999999996563842),
        (1.0, 1000000000.0, 2e-08, 0.9999999979388468, 2.061153210207868e-09),
        (11.0, 1000000000.0, 1e-09, 1.0047766933268372e-08, 0.999999989952233),
        (1000000.0, 999000000.0, 0.001004, 0.9999679270123873, 3.20729876126902e-05),
        (500000000.0, 500000000.0, 0.500001, 0.5252145144189015, 0.4747854855810985),
        (50000000.0, 950000000.0, 0.04996, 3.2138203081551253e-09, 0.9999999967861797),
        (0.5, 500000000000.0, 1e-12, 0.6826894921370859, 0.3173105078629141),
    ];
    for (a, b, x, lower, upper) in cases {
        let split = beta_split(a, b, x, 1.0 - x);
        assert_close(split.mass(Side::Lower), lower, 1e-11);
        assert_close(split.mass(Side::Upper), upper, 1e-11);
        let found = if lower < upper {
            beta_quantile(a, b, lower)
        } else {
            beta_upper_quantile(a, b, upper)
        };
        assert_close(found, x, 1e-12);
    }
    assert_eq!((beta_quantile(2.0, 3.0, 0.0), beta_quantile(2.0, 3.0, 1.0)), (0.0, 1.0));
}

#[test]
fn incomplete_gamma_and_its_inverses_hold_up_to_a_shape_of_a_billion() {
    let cases = [
        (0.5, 0.1, 0.345279153981423, 0.654720846018577),
        (0.01, 1e-30, 0.5040472728599954, 0.49595272714000455),
        (1.0, 600.0, 1.0, 2.6503965530043108e-261),
        (5.0, 5.5, 0.6424819975720745, 0.35751800242792553),
        (14.0, 3.0, 3.401914613243541e-06, 0.9999965980853868),
        (25.0, 70.0, 0.9999999998151734, 1.8482656783258067e-10),
        (500.0, 450.0, 0.010717238091289742, 0.9892827619087102),
        (1000000.0, 1003000.0, 0.9986382593537824, 0.0013617406462175915),
        (1000000000.0, 1000000000.0, 0.5000042052208701, 0.4999957947791299),
        (1000000000.0, 999900000.0, 0.0007824461399627836, 0.9992175538600372),
    ];
    for (a, x, lower, upper) in cases {
        assert_close(gamma::gamma_split(a, x).mass(Side::Lower), lower, 1e-11);
        assert_close(gamma_tail(a, x), upper, 1e-11);
        let found = if lower < upper {
            gamma::quantile(a, Side::Lower, lower)
        } else {
            gamma_upper_quantile(a, upper)
        };
        assert_close(found, x, 1e-12);
    }
    assert_eq!([1.0, 0.0].map(|p| gamma_upper_quantile(2.0, p)), [0.0, f64::INFINITY]);
}

#[test]
fn normal_quantile_inverts_the_distribution_function() {
    assert_close(normal_tail(10.0), 7.619853024160525e-24, 1e-13);
    for step in 1..3700 {
        let z = -0.01 * f64::from(step);
        assert_close(normal_quantile(normal_cdf(z)), z, 3e-14);
    }
    assert_close(normal_quantile(0.975), 1.9599639845400538, 1e-15);
    assert_eq!((normal_quantile(0.0), normal_quantile(1.0)), (f64::NEG_INFINITY, f64::INFINITY));
    assert!([-0.1, 1.1, f64::NAN].iter().all(|&p| normal_quantile(p).is_nan()));
}
