//! A user's own homogeneous event.

use ccopt::Level::Risk;
use ccopt::layercake::density::Radial;
use ccopt::layercake::sampled::AbsoluteDot;
use ccopt::{CustomEvent, Model, dot};

use super::support::*;

#[test]
fn a_slab_given_as_a_custom_event_comes_near_its_optimum() -> Result {
    let mut model = Model::new();
    let x = model.variables("x", 3, ..)?;
    model.maximize(dot([2.0, -1.0, 2.0], &x))?;
    let event = CustomEvent::new(AbsoluteDot::new(3, 2.0)?, &x, Radial::normal(3)?);
    model.chance_event("slab", event.safe_at(&[0.1, 0.0, 0.0]), Risk(0.1))?;
    let objective = feasible(&model.solve()?).objective;
    assert!((0.99 * 3.0 / Z95..=3.0 / Z95).contains(&objective), "{objective}");
    Ok(())
}

#[test]
fn faults_in_an_event_are_named() -> Result {
    let mut model = Model::new();
    let x = model.variables("x", 2, ..)?;
    let event = |dimension: usize| -> Result<CustomEvent> {
        Ok(CustomEvent::new(AbsoluteDot::new(2, 1.0)?, &x, Radial::normal(dimension)?))
    };
    let error = model.chance_event("slab", event(3)?, Risk(0.1)).err().ok_or("accepted")?;
    assert_eq!(
        error.to_string(),
        "constraint `slab`: there are 3 dimensions of noise, but the function takes 2"
    );

    model.maximize(x[0])?;
    model.chance_event("slab", event(2)?.safe_at(&[5.0, 0.0]), Risk(0.1))?;
    let solution = model.solve()?;
    assert!(solution.point().is_none() && solution.notes[0].contains("safe point"), "{solution:?}");
    Ok(())
}
