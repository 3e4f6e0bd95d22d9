use std::sync::{Arc, Mutex};

use monotone::sets::Simplex;

use super::*;
use crate::testing::{TWO_UNIFORMS, assert_near, model};

/// The quantile of the sum of two uniform terms at a risk of 0.05.
fn quantile() -> f64 {
    2.0 - 0.4_f64.sqrt()
}

#[test]
fn a_condition_is_its_quantile_and_its_tangent_touches_it() {
    let model = model(TWO_UNIFORMS);
    let inclusion = Inclusion::new(&model).unwrap();
    let at = |x: &[f64]| inclusion.field(Form::Gauge).evaluate(x, None).unwrap().remove(0);
    let tangent = inclusion.conditions[0].tangent(&at(&[1.0, 1.0]));
    assert_near(at(&[1.0, 1.0]).value, quantile() - 1.0, 1e-10);
    assert_near(tangent.at(&[2.0, 2.0]), 2.0 * quantile() - 1.0, 1e-10);
    assert!(tangent.at(&[2.0, 0.0]) < at(&[2.0, 0.0]).value);
}

#[test]
fn the_residual_vanishes_and_the_bound_closes_at_the_optimum_alone() {
    let (model, settings) = (model(TWO_UNIFORMS), Settings::default());
    let (inclusion, context) =
        (Inclusion::new(&model).unwrap(), Context::new(&model, &settings, &()));
    let judge = |z: [f64; 3]| {
        let at = inclusion.field(Form::Gauge).evaluate(&z[..2], None).unwrap();
        (
            kkt::residual(&inclusion, &z, &at).unwrap(),
            kkt::bound(&inclusion, &context, &z, &at).unwrap(),
        )
    };
    let (x, optimum) = (quantile().recip(), -2.0 / quantile());
    let (residual, bound) = judge([x, x, 2.0 * x]);
    assert_near(residual, 0.0, 1e-9);
    assert_near(bound.unwrap(), optimum, 1e-8);
    let (residual, bound) = judge([0.9, 0.5, 2.0]);
    assert!(residual > 1e-2 && bound < Some(optimum));
}

#[test]
fn the_units_undo_the_scale_of_each_variable() {
    let model = model("variables.x = { size = 2 }\nconstraints.row = '1e6*x[0] + x[1] <= 1'");
    let units = metric::units(&Inclusion::new(&model).unwrap());
    assert_near(1e6 * units[0] / units[1], 1.0, 0.02);
}

#[test]
fn it_goes_to_another_thread_though_its_objective_cannot() {
    let (model, lock) = (model(TWO_UNIFORMS), Mutex::new(3.0));
    let (guard, alive) = (lock.lock().unwrap(), Arc::new(()));
    let held = Arc::clone(&alive);
    let objective = move |_: &[f64], _: &mut [f64]| *guard * Arc::strong_count(&held) as f64;
    let set: Box<dyn ConvexSet + Sync> = Box::new(Simplex::new(2).unwrap());
    let inclusion = Inclusion::new(&model).unwrap().with_objective(objective).within(set).unwrap();
    let away = move || (inclusion.cost_at(&[0.0; 2]), inclusion);
    let (cost, back) = std::thread::scope(|scope| scope.spawn(away).join().unwrap());
    drop(back);
    assert_eq!((cost, Arc::strong_count(&alive), lock.try_lock().is_ok()), (6.0, 1, true));

    let stays = Inclusion::new(&model).unwrap().within(Simplex::new(2).unwrap()).unwrap();
    assert!(std::thread::scope(|scope| scope.spawn(move || drop(stays)).join().is_ok()));
}
