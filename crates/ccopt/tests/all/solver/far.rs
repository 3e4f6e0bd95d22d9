//! Models that sit far from zero, or whose noise is faint beside their numbers.

use ccopt::Level::Risk;
use ccopt::{Law, Model, Status, Verdict, dot, sum};

use super::support::*;

const NOW: f64 = 1.7e9;

#[test]
fn faint_noise_gets_its_quantile_and_the_probability_that_is_computed() -> Result {
    for need in [1e-6, 1.0, 2e6, 1e9] {
        let mut model = Model::new();
        let stock = model.variable("stock", 0.0..)?;
        let kept = model.random("kept", Law::normal().mean(1.0).std(1e-9))?[0];
        model.minimize((stock - need) * (1e9 / need))?;
        model.chance("served", (kept * stock).ge(need), Risk(0.05))?;
        let solution = model.solve()?;
        let point = solution.point().ok_or("no point")?;
        let deviations = (point.value(stock) - need) / (1e-9 * point.value(stock));
        assert_near(deviations, Z95, 1e-6);
        assert_near(point.chance[0].probability, normal_cdf(deviations), 1e-12);
        assert!(point.chance[0].risk <= 0.05, "{solution:?}");
    }
    Ok(())
}

#[test]
fn independent_rows_with_faint_noise_share_the_risk() -> Result {
    let mut model = Model::new();
    let stock = model.variables("stock", 40, 0.0..)?;
    let kept = model.random("kept", Law::normal().size(40).mean(1.0).std(1e-9))?;
    model.minimize(sum(&stock) - 4e10)?;
    model.chance("served", (0..40).map(|i| (kept[i] * stock[i]).ge(1e9)), Risk(0.05))?;
    let each = threshold(0.0, 9.0, |z| normal_cdf(z).powi(40) >= 0.95);
    assert_near(model.solve()?.objective().ok_or("no point")?, 40.0 * each, 1e-6);
    Ok(())
}

#[test]
fn the_greatest_probability_of_faint_noise_is_not_one() -> Result {
    let mut model = Model::new();
    let stock = model.variable("stock", 0.0..=4e9 + 2.0)?;
    let kept = model.random("kept", Law::normal().mean(1.0).std(1e-9))?[0];
    model.maximize_probability("served", (kept * stock).ge(4e9))?;
    assert_near(optimal(&model.solve()?).objective, normal_cdf(0.5), 1e-6);
    Ok(())
}

#[test]
fn a_sampled_row_far_from_zero_uses_its_risk() -> Result {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..)?;
    let error = model.random("error", Law::uniform_ball(3, 1.0))?[0];
    model.minimize(x - NOW)?;
    model.chance("later", x.ge(error + NOW), Risk(0.05))?;
    let solution = model.solve()?;
    // A component of the cross-polytope exceeds t with chance (1 − t)³/2.
    let risk = 0.5 * (1.0 - optimal(&solution).objective).powi(3);
    assert!((0.049..=0.05).contains(&risk), "{solution:?}");
    assert!(solution.notes.iter().any(|note| note.contains("bound is loose")), "{solution:?}");
    Ok(())
}

#[test]
fn a_square_keeps_its_digits_far_from_zero() -> Result {
    let mut model = Model::new();
    let leave = model.variable("leave", ..)?;
    let ready = model.random("ready", Law::normal().mean(NOW + 50.0).std(20.0))?[0];
    model.minimize(0.3 * (leave - (NOW + 60.0)).squared())?;
    model.chance("ready", leave.ge(ready), Risk(0.01))?;
    let optimum = 0.3 * (20.0 * Z99 - 10.0).powi(2);
    assert_optimum(&model, optimum)?;
    assert_eq!(model.verify(&[NOW + 160.0])?.objective, Some(3000.0));
    Ok(())
}

#[test]
fn a_mean_and_a_random_factor_leave_a_square_unexpanded() -> Result {
    let mut model = Model::new();
    let x = model.variable("x", NOW + 3.0..)?;
    let price = model.random("price", Law::normal().mean(0.7).std(1.0))?[0];
    model.minimize(model.mean(price * (x - NOW).squared()))?;
    assert_optimum(&model, 6.3).map(|_| ())
}

#[test]
fn linear_rows_far_from_zero_are_met_or_shown_to_conflict() -> Result {
    for (deadline, status) in [(4.0, Status::Optimal), (2.5, Status::Infeasible)] {
        let mut model = Model::new();
        let (t, wait) = (model.variables("t", 4, ..)?, model.variable("wait", ..)?);
        model.constraint("start", t[0].ge(NOW))?;
        for leg in 1..4 {
            model.constraint(&format!("leg {leg}"), t[leg].ge(t[leg - 1] + 1.0))?;
        }
        model.constraint("deadline", (t[3] + t[0]).le(2.0 * NOW + deadline))?;
        model.constraint("wait", wait.ge(t[3] - t[0]))?;
        model.minimize(wait)?;
        let solution = model.solve()?;
        assert_eq!(solution.status(), status);
        assert!(solution.objective().is_none_or(|wait| (wait - 3.0).abs() < 3e-6), "{solution:?}");
    }
    Ok(())
}

#[test]
fn rows_that_differ_only_by_rounding_far_from_zero_do_not_conflict() -> Result {
    let mut model = Model::new();
    let x = model.variables("x", 3, NOW..)?;
    let z = model.random("z", Law::normal().std(1.0))?[0];
    model.constraint("first", dot([0.1, 0.1], &x[..2]).equals(0.2 * NOW + 0.7))?;
    model.constraint("again", dot([0.3, 0.3], &x[..2]).equals(0.6 * NOW + 2.1))?;
    model.chance("above", (x[2] - x[0]).ge(z), Risk(0.05))?;
    model.minimize(x[2] - NOW)?;
    assert_near(model.solve()?.objective().ok_or("no point")?, Z95, 1e-6);
    Ok(())
}

#[test]
fn a_huge_total_beside_small_sides_is_solved() -> Result {
    for total in [1e10, 1e13, 1e19, 1e25] {
        let mut model = Model::new();
        let x = model.variables("x", 3, 0.0..)?;
        model.minimize(dot([2.0, 3.0, 0.0], &x))?;
        model.constraint("total", sum(&x).equals(total))?;
        model.constraint("mix", dot([1.0, -1.0, 2.0], &x).le(1.0))?;
        model.constraint("share", dot([1.0, 1.0, -4.0], &x).ge(1.0))?;
        // All three bind, at a fifth, three fifths and a fifth.
        assert_optimum(&model, 2.2 * total)?;
    }
    Ok(())
}

#[test]
fn a_limit_beyond_the_cone_solvers_infinity_is_kept() -> Result {
    let mut model = Model::new();
    let x = model.variables("x", 2, 0.0..)?;
    let z = model.random("z", Law::normal().mean(1.0).std(0.1).size(2))?;
    model.maximize(sum(&x))?;
    model.constraint("close", (x[0] - x[1]).between(-1.0, 1.0))?;
    model.chance("fits", dot(&z, &x).le(1e30), Risk(0.05))?;
    assert_optimum(&model, 1e30 / (1.0 + 0.1 * Z95 / 2f64.sqrt())).map(|_| ())
}

#[test]
fn noise_that_vanishes_at_the_optimum_vanishes_exactly() -> Result {
    for unit in [1e-8, 1.0, 1e8] {
        let mut model = Model::new();
        let x = model.variables("x", 2, ..)?;
        let gain = model.random("gain", Law::laplace().mean(0.1).std(1.0).size(2))?;
        model.minimize(sum(x.iter().map(|x| (x / unit - 1.0).squared())))?;
        model.chance("no loss", dot(&gain, &x).ge(0.0), Risk(0.01))?;
        let point = assert_optimum(&model, 2.0)?;
        assert_eq!((point.values(), point.chance[0].risk), (&[0.0, 0.0][..], 0.0));
        assert_eq!(model.verify(point.values())?.verdict, Verdict::Holds);
    }
    Ok(())
}
