//! Networks: most variables are flows, which the equations determine.

use ccopt::Level::Risk;
use ccopt::{Expr, Law, Model, dot, sum};

use super::support::*;

const LINES: usize = 150;
const UNITS: [usize; 3] = [0, 70, LINES];
const FARMS: [usize; 2] = [20, 110];

/// A feeder with a load of 1 at the start of each line, whose units share the wind's error. A line
/// carries all that enters before it: as a variable of its own, or as that sum written out.
fn feeder(has_flows: bool, capacity: f64) -> Result<Model> {
    let mut model = Model::new();
    let (power, share) = (model.variables("power", 3, ..)?, model.variables("share", 3, 0.0..)?);
    let wind = model.random("wind", Law::logistic().scale([1.0, 2.0]))?;
    model.minimize(dot([1.0, 3.0, 2.0], &power))?;
    model.constraint("demand", sum(&power).equals(LINES as f64))?;
    model.constraint("shares", sum(&share).equals(1.0))?;
    for unit in 0..3 {
        let output = power[unit] - sum(&wind) * share[unit];
        model.chance(&format!("unit{unit}"), output.ge(0.0), Risk(0.01))?;
    }
    let (mut flow, mut response) = (Expr::from(0.0), Expr::from(0.0));
    for line in 0..LINES {
        let entering = UNITS.map(|bus| f64::from(bus == line));
        flow = flow + dot(entering, &power) - 1.0;
        response += dot(entering, &share);
        if has_flows {
            for (name, value) in [("flow", &mut flow), ("response", &mut response)] {
                let variable = model.variable(&format!("{name}{line}"), ..)?;
                model.constraint(&format!("{name}_at{line}"), value.clone().equals(variable))?;
                *value = variable.into();
            }
        }
        let blown = dot(FARMS.map(|bus| f64::from(bus <= line)), &wind);
        let actual = flow.clone() + blown - sum(&wind) * response.clone();
        model.chance(&format!("up{line}"), actual.clone().le(capacity), Risk(0.01))?;
        model.chance(&format!("down{line}"), actual.ge(-capacity), Risk(0.01))?;
    }
    Ok(model)
}

#[test]
fn flows_as_variables_give_the_optimum_of_the_sums_written_out() -> Result {
    for capacity in [45.0, 60.0, 100.0] {
        let expected = optimal(&feeder(false, capacity)?.solve()?).objective;
        assert!(expected > LINES as f64 + 1.0, "some line must be congested");
        assert_optimum(&feeder(true, capacity)?, expected)?;
    }
    Ok(())
}

/// With no noise the 79 loads between the last two units need a capacity of 39.5.
#[test]
fn a_feeder_that_only_the_noise_overloads_is_infeasible() -> Result {
    assert!(!conflict(&feeder(true, 40.0)?.solve()?).chance.is_empty());
    Ok(())
}
