//! `ccopt::inclusion`: a user's objective and set, and the operator in another algorithm.

use ccopt::inclusion::{Form, Inclusion, Objective};
use ccopt::monotone::algorithms::Extragradient;
use ccopt::monotone::{Algorithm, Dimension, Driver, Operator};
use ccopt::{Law, Level, Method, Model, Schedule, Settings};

use crate::operators::AtMostOne;
use crate::{Checked, all_near, near};

/// (x − 3)².
struct Distance;

impl Objective for Distance {
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        gradient[0] = 2.0 * (x[0] - 3.0);
        (x[0] - 3.0).powi(2)
    }
}

pub fn run() -> Checked {
    // The chance constraint says that x ≤ 2.
    let mut model = Model::new();
    let x = model.variable("x", 0.0..=5.0)?;
    let noise = model.random("noise", Law::uniform().scale(1.0))?;
    model.chance("within", (noise[0] * x).between(-1.6, 1.6), Level::Risk(0.2))?;
    let mut settings = Settings::default();

    let inclusion = Inclusion::new(&model)?.with_objective(Distance);
    assert_eq!((inclusion.variables(), inclusion.dimension()), (1, 2));
    near(inclusion.solve(&settings)?.objective().unwrap(), 1.0, 1e-3);

    let mut value = [0.0; 2];
    inclusion.field(Form::Reciprocal).apply(&[2.0, 0.0], &mut value)?;
    all_near(&value, &[-2.0, 0.0], 1e-9);
    let field = inclusion.field(Form::Gauge);
    let mut method = Extragradient::new(field, inclusion.domain(), &[1.0, 0.0])?;
    let _ = Driver::new().run(&mut method)?;
    all_near(method.point(), &[2.0, 2.5], 1e-5);

    let closure = |x: &[f64], gradient: &mut [f64]| Distance.evaluate(x, gradient);
    let confined = Inclusion::new(&model)?.with_objective(closure).within(AtMostOne)?.sampled();
    near(confined.solve_observed(&settings, &())?.objective().unwrap(), 4.0, 1e-2);

    let mut model = model.clone();
    model.maximize(x)?;
    settings.method = Method::VrSpp;
    near(model.solve_with(&settings)?.objective().unwrap(), 2.0, 1e-3);
    assert_eq!(serde_json::to_string(&(Method::VrSpp, Schedule::Paper))?, r#"["vr-spp","paper"]"#);
    Ok(())
}
