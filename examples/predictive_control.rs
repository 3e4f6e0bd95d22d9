//! One plan of stochastic model-predictive control: heating a room under Laplace disturbances.
//!
//! The temperature follows `t' = 0.85·t + 0.15·outdoor + 0.5·heat + w`. It must stay between 19 and
//! 24 degrees in every one of the next twelve hours with probability 0.9, at the least cost. The
//! plan is made twice: with the event as it is, and with Boole's split of the risk among its 24
//! limits. Then the forecast changes twice, and each new plan starts from the last, as a
//! controller's would. The figures are invented.

#![allow(clippy::print_stdout)]

use ccopt::{Error, Expr, Law, Level, Model, Settings, Start, dot};

const PRICE: [f64; 12] = [18.0, 16.0, 15.0, 15.0, 19.0, 28.0, 36.0, 38.0, 31.0, 24.0, 21.0, 20.0];
const OUTDOOR: [f64; 12] = [9.0, 8.0, 8.0, 7.0, 7.0, 8.0, 9.0, 11.0, 13.0, 14.0, 15.0, 15.0];
const COMFORT: (f64, f64) = (19.0, 24.0);
const RISK: f64 = 0.1;

/// The model without its chance constraints, and the temperature after each hour, when the
/// forecast is so many degrees `warmer`.
fn room(warmer: f64) -> Result<(Model, Vec<Expr>), Error> {
    let mut model = Model::new();
    let heat = model.variables("heat", PRICE.len(), 0.0..=7.0)?;
    // Doors and sunshine: mostly small, and now and then large.
    let disturbance = model.random("disturbance", Law::laplace().std(0.35).size(PRICE.len()))?;
    model.minimize(dot(PRICE, &heat))?;
    let (mut temperature, mut path) = (Expr::from(20.0), Vec::new());
    for hour in 0..PRICE.len() {
        let outdoor = OUTDOOR[hour] + warmer;
        temperature = 0.85 * temperature + 0.15 * outdoor + 0.5 * heat[hour] + disturbance[hour];
        path.push(temperature.clone());
    }
    Ok((model, path))
}

fn joint_model(warmer: f64) -> Result<Model, Error> {
    let (mut model, path) = room(warmer)?;
    let bands = path.into_iter().map(|temperature| temperature.between(COMFORT.0, COMFORT.1));
    model.chance("comfortable", bands, Level::Risk(RISK))?;
    Ok(model)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut split, path) = room(0.0)?;
    let each = Level::Risk(RISK / (2 * path.len()) as f64);
    for (hour, temperature) in path.iter().enumerate() {
        split.chance(&format!("warm {hour}"), temperature.clone().ge(COMFORT.0), each)?;
        split.chance(&format!("cool {hour}"), temperature.clone().le(COMFORT.1), each)?;
    }

    let (joint, split) = (joint_model(0.0)?.solve()?, split.solve()?);
    let plan = joint.point().ok_or("no joint plan")?;
    let saving = 1.0 - plan.objective / split.objective().ok_or("no plan with Boole's split")?;
    println!("{}: cost {:.1}, risk {:.4}", joint.status(), plan.objective, plan.chance[0].risk);
    println!("heat {:.1?}", plan.values());
    println!("{:.1}% cheaper than Boole's split", 100.0 * saving);
    assert!(saving > 0.0);

    let mut start = Start::from(&joint);
    for warmer in [0.1, -0.2] {
        let next = joint_model(warmer)?.solve_from(&start, &Settings::default(), &())?;
        let (cost, rounds) = (next.objective().ok_or("no new plan")?, next.iterations);
        println!(
            "{warmer:+} degrees: cost {cost:.1}, in {rounds} rounds, not {}",
            joint.iterations
        );
        start = Start::from(&next);
    }
    Ok(())
}
