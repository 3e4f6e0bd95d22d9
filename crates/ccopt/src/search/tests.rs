use super::*;
use crate::testing::{TWO_UNIFORMS, Z95, assert_near, with};

const STOCKS: &str = r#"
    minimize = "sum(x)"
    variables.x = { size = 2 }
    random.d = { law = "uniform", min = [0, 0], max = [1, 1] }
    chance.c = { holds = ["d[0] <= x[0]", "d[1] <= x[1]"], risk = 0.19 }
"#;

/// How the search ends, its best objective and its bound.
fn run(toml: &str, formulation: Formulation) -> (Termination, Option<f64>, Option<f64>) {
    with(toml, |context, frame| {
        let mut search = Search::new(context, frame, formulation, None).unwrap();
        (search.run(), search.best().map(|best| best.objective), search.bound())
    })
}

#[test]
fn the_point_and_the_bound_meet_at_the_closed_form() {
    let normal = TWO_UNIFORMS.replace("uniform", "normal");
    let optima = [
        (TWO_UNIFORMS, -2.0 / (2.0 - 0.4_f64.sqrt())),
        (&normal, -2f64.sqrt() / Z95),
        (STOCKS, 1.8),
    ];
    for (toml, optimum) in optima {
        let (termination, objective, bound) = run(toml, Formulation::Joint);
        assert_eq!(termination, Termination::Converged);
        assert_near(objective.unwrap(), optimum, 1e-7);
        assert_near(bound.unwrap(), optimum, 1e-7);
    }
}

#[test]
fn the_sides_alone_relax_an_event_and_booles_split_restricts_it() {
    let toml = r#"
        maximize = "sum(x)"
        variables.x = { size = 2, min = 0 }
        random.a = { law = "uniform", min = [1, 1], max = [2, 2] }
        chance.c = { holds = ["a[0]*x[0] <= 1", "a[1]*x[1] <= 1"], risk = 0.2 }
    "#;
    assert_near(run(toml, Formulation::Individual(1.0)).1.unwrap(), -2.0 / 1.8, 1e-7);
    assert_near(run(toml, Formulation::Boole).1.unwrap(), -2.0 / 1.9, 1e-7);
}

#[test]
fn a_conflict_names_only_what_it_needs() {
    let toml =
        format!("{TWO_UNIFORMS}constraints = {{ idle = 'x[0] <= 9', least = 'sum(x) >= 1.47' }}");
    let Termination::Infeasible(conflict) = run(&toml, Formulation::Joint).0 else { panic!() };
    assert_eq!((conflict.rows, conflict.constraints), (vec![1], vec![0]));
}

#[test]
fn a_ray_is_one_of_the_true_constraint_and_not_of_its_model() {
    // Along (1, 1) the quantile is 2 − √0.4 = 1.368 for each unit. The first model takes it for
    // 1.343.
    let toml =
        |mean: f64| TWO_UNIFORMS.replace("scale", &format!("mean = [{mean}, {mean}], scale"));
    assert!(matches!(run(&toml(-0.69), Formulation::Joint).0, Termination::Ray(_)));
    let (termination, objective, _) = run(&toml(-0.68), Formulation::Joint);
    assert_eq!(termination, Termination::Converged);
    assert_near(objective.unwrap() * (0.64 - 0.4_f64.sqrt()), -2.0, 1e-5);
}

#[test]
fn every_valid_cut_in_the_pool_keeps_the_feasible_points() {
    with(&TWO_UNIFORMS.replace("x[0] + x[1]", "x[0] + 0.7*x[1]"), |context, frame| {
        let mut search = Search::new(context, frame, Formulation::Joint, None).unwrap();
        search.run();
        assert!(search.pool[0].iter().len() > 1);
        let grid = (0..900).map(|k| [0.05 * f64::from(k / 30), 0.05 * f64::from(k % 30)]);
        for x in grid.filter(|x| context.check(frame.problem, x.to_vec()).is_ok()) {
            assert!(search.pool[0].iter().all(|cut| cut.function.at(&x) <= 1e-9), "{x:?}");
        }
    });
}

#[test]
fn running_closer_narrows_the_gap() {
    with(STOCKS, |context, frame| {
        let mut search = Search::new(context, frame, Formulation::Joint, None).unwrap();
        assert_eq!(
            (search.run(), search.run_closer()),
            (Termination::Converged, Termination::Converged)
        );
        assert_near(search.best().unwrap().objective, 1.8, 1e-9);
    });
}
