//! Uses `ccopt` with no other dependency. `cargo xtask package` runs it.

use ccopt::{Law, Level, Model};

fn main() -> Result<(), ccopt::Error> {
    let mut model = Model::new();
    let stock = model.variable("stock", 0.0..)?;
    let demand = model.random("demand", Law::uniform().range(90.0, 110.0))?[0];
    model.minimize(stock)?;
    model.chance("served", stock.ge(demand), Level::Probability(0.95))?;
    assert!(model.solve()?.objective().is_some_and(|stock| (stock - 109.0).abs() < 1e-4));
    Ok(())
}
