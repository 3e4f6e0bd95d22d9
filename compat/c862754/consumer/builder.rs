//! `ccopt`: expressions, laws and kinds of constraint.

use std::f64::consts::PI;

use ccopt::{CustomEvent, Expr, Law, Level, Model, Parameter, Status, dot, sum};

use crate::probabilities::{Flat, SquaredProduct};
use crate::{Checked, Z95, Z975, all_near, near};

/// The least stock that meets a demand of this law 95 times in 100.
pub fn stock(law: Law) -> Checked<Model> {
    let mut model = Model::new();
    let stock = model.variable("stock", ..)?;
    let demand = model.random("demand", law)?;
    model.minimize(stock)?;
    model.chance("served", stock.ge(demand[0]), Level::Probability(0.95))?;
    Ok(model)
}

pub fn run() -> Checked {
    expressions()?;
    laws()?;
    band()?;
    joint()?;
    own_event()
}

fn expressions() -> Checked {
    let mut model = Model::default();
    model.set_name("Nearest point");
    assert_eq!(model.name(), Some("Nearest point"));
    let x = model.variables("x", 2, 0.0..)?;
    let y = model.variable("y", ..=9.0)?;
    model.set_bounds(y, -1.0..=1.0)?;
    let target = model.random("target", Law::normal().mean([3.0, 2.0]).std(1.0))?;
    assert_eq!(model.mean(2.0 * target[0] - &target[1]).as_constant(), Some(4.0));

    let mut cost: Expr = (0..2).map(|i| (x[i] - model.mean(target[i])).squared()).sum();
    cost += -y / 2.0;
    cost -= 1.0 - &x[0] * 0.0;
    cost *= 2.0;
    assert_eq!(cost.error(), None);
    model.maximize(-&cost)?;
    assert!(model.maximizes());
    model.constraint("total", sum(&x).equals(3.0))?;
    model.constraint("loose", dot([1.0, -1.0], &x).between(-5.0, 5.0 + y))?;
    model.constraint("cap", x[0].le(10.0))?;

    let solution = model.solve()?;
    let point = solution.point().unwrap();
    near(point.objective, -1.0, 1e-5);
    near(point.value(y), 1.0, 1e-4);
    all_near(point.get("x").unwrap(), &[2.0, 1.0], 1e-3);
    all_near(point.values(), &[2.0, 1.0, 1.0], 1e-3);
    let names: Vec<String> = point.variables().map(|(name, _value)| name).collect();
    assert_eq!(names, ["x[0]", "x[1]", "y"]);
    Ok(())
}

fn laws() -> Checked {
    let cauchy = (0.45 * PI).tan();
    let exact = [
        (Law::normal().mean(10.0).std(vec![2.0]), 10.0 + 2.0 * Z95),
        (Law::normal().size(2).variance(&vec![4.0, 1.0]), 2.0 * Z95),
        (Law::normal().covariance([[4.0, 1.0], [1.0, 1.0]]), 2.0 * Z95),
        (Law::normal().samples([[1.0], [3.0], [5.0]]), 3.0 + 2.0 * Z95),
        (Law::laplace().scale(&[2.0][..]), 2.0 * 10f64.ln()),
        (Law::logistic().scale(Parameter::from(1.0)), 19f64.ln()),
        (Law::uniform().range(90.0, 110.0), 109.0),
        (Law::triangular().scale(1.0), 1.0 - 0.1f64.sqrt()),
        (Law::student_t(1.0).shape(vec![vec![4.0]]), 2.0 * cauchy),
        (Law::uniform_ball(1, 2.0).radius(10.0), 9.0),
        (Law::uniform_ellipsoid([[100.0]]), 9.0),
    ];
    for (law, quantile) in exact {
        let solution = stock(law)?.solve()?;
        assert_eq!(solution.status(), Status::Optimal);
        near(solution.objective().unwrap(), quantile, 1e-5);
    }
    for law in [Law::uniform_polytope([[1.0, 0.0], [0.0, 1.0]]), Law::from_density(Flat)] {
        near(stock(law)?.solve()?.objective().unwrap(), 0.9, 0.02);
    }
    Ok(())
}

fn band() -> Checked {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..)?;
    let noise = model.random("noise", Law::normal().std(1.0))?;
    model.maximize(x)?;
    let level = Level::Risk(0.5);
    let (Level::Risk(share) | Level::Probability(share)) = level;
    model.chance("within", (noise[0] * x).between(-1.0, 1.0), level)?;
    model.set_risk(share / 10.0)?;
    near(model.solve()?.objective().unwrap(), 1.0 / Z975, 1e-5);
    Ok(())
}

fn joint() -> Checked {
    let mut model = Model::new();
    let x = model.variables("x", 2, 0.0..)?;
    let demand = model.random("demand", Law::uniform().mean(50.0).scale(50.0).size(2))?;
    let rows = [x[0].ge(demand[0]), demand[1].le(x[1])];

    let mut likeliest = model.clone();
    likeliest.constraint("budget", sum(&x).le(180.0))?;
    likeliest.maximize_probability("served", rows.clone())?;
    near(likeliest.solve()?.objective().unwrap(), 0.81, 1e-3);

    model.minimize(sum(&x))?;
    model.chance("served", rows, Level::Probability(0.81))?;
    near(model.solve()?.objective().unwrap(), 180.0, 1e-3);
    Ok(())
}

fn own_event() -> Checked {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..=10.0)?;
    model.maximize(x)?;
    let event = CustomEvent::new(SquaredProduct, &[x], Flat).safe_at(&[0.5]);
    model.chance_event("small", event, Level::Risk(0.2))?;
    near(model.solve()?.objective().unwrap(), 1.25, 0.03);
    Ok(())
}
