//! The greatest probability of an event.

use ccopt::Level::Risk;
use ccopt::{Law, Model, dot, sum};

use super::support::*;

#[test]
fn a_normal_target_is_reached_by_the_best_sharpe_ratio() -> Result {
    let mut model = Model::new();
    let (x, r) = (
        model.variables("x", 2, 0.0..)?,
        model.random("r", Law::normal().mean([1.3, 1.1]).std([0.25, 0.2]))?,
    );
    model.constraint("budget", sum(&x).equals(1.0))?;
    model.maximize_probability("gain", dot(&r, &x).ge(1.0))?;
    let point = assert_optimum(&model, normal_cdf(1.3))?;
    assert_eq!((point.chance[0].required, point.chance[0].probability), (None, point.objective));
    Ok(())
}

#[test]
fn a_slab_is_optimal_even_below_one_half() -> Result {
    for total in [1.5, 3.0, 10.0] {
        let mut model = Model::new();
        let (x, z) = (
            model.variables("x", 2, 0.0..)?,
            model.random("z", Law::uniform().scale(1.0).size(2))?,
        );
        model.constraint("total", sum(&x).equals(total))?;
        model.maximize_probability("slab", dot(&z, &x).between(-1.0, 1.0))?;
        assert_optimum(&model, 1.0 - (1.0 - 1.0 / total).powi(2))?;
    }
    Ok(())
}

#[test]
fn independent_rows_are_exact_beside_another_chance_constraint() -> Result {
    let mut model = Model::new();
    let (x, demand) =
        (model.variables("x", 3, ..)?, model.random("demand", Law::normal().std(1.0).size(3))?);
    model.constraint("room", sum(&x).le(4.0))?;
    model.chance("first", demand[0].le(x[0]), Risk(0.01))?;
    model.maximize_probability("all", demand.iter().zip(&x).map(|(demand, x)| demand.le(x)))?;
    assert_optimum(&model, 0.99 * normal_cdf(2.0 - 0.5 * Z99).powi(2))?;
    Ok(())
}

/// The orthant of two normal terms has the probability 1/4 + asin(ρ)/2π.
#[test]
fn correlated_rows_are_sampled() -> Result {
    let mut model = Model::new();
    let (x, demand) = (
        model.variables("x", 2, ..)?,
        model.random("demand", Law::normal().covariance([[1.0, 0.5], [0.5, 1.0]]))?,
    );
    model.constraint("room", sum(&x).le(0.0))?;
    model.maximize_probability("both", demand.iter().zip(&x).map(|(demand, x)| demand.le(x)))?;
    let solution = model.solve()?;
    assert_near(optimal(&solution).objective, 1.0 / 3.0, 0.006);
    assert!(solution.bound.is_some_and(|bound| bound >= 1.0 / 3.0));
    Ok(())
}

/// Each row fails with a chance of Φ(−6), or 1e-9, which no sample could measure to a percent.
#[test]
fn a_sampled_event_that_is_all_but_certain_is_optimal() -> Result {
    let mut model = Model::new();
    let (x, demand) = (
        model.variables("x", 2, ..)?,
        model.random("demand", Law::normal().covariance([[1.0, 0.5], [0.5, 1.0]]))?,
    );
    model.constraint("room", sum(&x).le(12.0))?;
    model.maximize_probability("both", demand.iter().zip(&x).map(|(demand, x)| demand.le(x)))?;
    let solution = model.solve()?;
    let point = optimal(&solution);
    let risk: f64 = x.iter().map(|&x| normal_cdf(-point.value(x))).sum();
    assert!(risk < 1e-6 && point.chance[0].interval[0] <= 1.0 - risk, "{point:?}");
    Ok(())
}

#[test]
fn certain_and_impossible_events_have_probability_one_and_zero() -> Result {
    for (least, expected) in [(0.0, 1.0), (6.0, 0.0)] {
        let mut model = Model::new();
        let (x, z) = (model.variable("x", ..=5.0)?, model.random("z", Law::uniform().scale(1.0))?);
        model.maximize_probability("event", [z[0].le(x), x.ge(least)])?;
        assert_optimum(&model, expected)?;
    }
    Ok(())
}

#[test]
fn a_one_sided_row_below_one_half_is_not_called_optimal() -> Result {
    let mut model = Model::new();
    let (x, r) = (
        model.variables("x", 2, 0.0..)?,
        model.random("r", Law::normal().mean([0.9, 0.8]).std([0.05, 1.0]))?,
    );
    model.constraint("budget", sum(&x).equals(1.0))?;
    model.maximize_probability("gain", dot(&r, &x).ge(1.0))?;
    let solution = model.solve()?;
    assert!(feasible(&solution).objective <= normal_cdf(-0.2) + 1e-9);
    assert_eq!(solution.bound, Some(0.5));
    Ok(())
}

/// Uniform rows on [0, wᵢ] hold together with probability Π xᵢ/wᵢ. The budget fills all the narrow
/// ones, and leaves the widest at 95% of its range.
#[test]
fn rows_at_the_ends_of_their_ranges_do_not_stall_the_search() -> Result {
    let widths: Vec<f64> =
        (0..30).map(|i| if i == 0 { 1.0 } else { 0.8 - 0.01 * f64::from(i) }).collect();
    let (mut model, total) = (Model::new(), widths.iter().sum::<f64>());
    let x = model.variables("x", 30, ..)?;
    let demand = model.random("demand", Law::uniform().range([0.0; 30], widths))?;
    model.constraint("budget", sum(&x).le(total - 0.05))?;
    model.maximize_probability("covered", demand.iter().zip(&x).map(|(d, x)| d.le(x)))?;
    assert_near(optimal(&model.solve()?).objective, 0.95, 1e-6);
    Ok(())
}
