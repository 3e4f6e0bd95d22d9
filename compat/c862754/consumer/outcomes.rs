//! `ccopt`: settings, observers, outcomes, sweeps and verification.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use ccopt::{
    Law, Level, Method, Model, Observer, Outcome, Progress, Schedule, Settings, Status, Verdict,
};

use crate::builder::stock;
use crate::{Checked, Z95, all_near, near};

#[derive(Default)]
struct Log(Mutex<Vec<(usize, f64, Option<f64>, Option<f64>)>>);

impl Observer for Log {
    fn progress(&self, progress: &Progress) {
        let Progress { iterations, seconds, objective, bound, .. } = *progress;
        self.0.lock().unwrap().push((iterations, seconds, objective, bound));
    }
}

struct Impatient;

impl Observer for Impatient {
    fn cancelled(&self) -> bool {
        true
    }
}

pub fn run() -> Checked {
    let model = stock(Law::uniform().range(90.0, 110.0))?;
    optimal(&model)?;
    stopped(&model)?;
    verified(&model)?;
    let sweep = model.sweep(&[0.25, 0.1], &Settings::default(), &())?;
    let costs: Vec<f64> = sweep.iter().filter_map(|solution| solution.objective()).collect();
    all_near(&costs, &[105.0, 108.0], 1e-5);
    infeasible()?;
    unbounded()
}

fn optimal(model: &Model) -> Checked {
    let mut settings = Settings::default();
    settings.method = "auto".parse::<Method>()?;
    settings.schedule = Schedule::Practical;
    settings.seed = 7_u64;
    settings.threads = Some(1_usize);
    settings.tolerance = 1e-7;
    settings.confidence = 0.99;
    settings.time_limit = Some(600.0);
    settings.validate()?;
    assert_eq!(settings.method, Method::Auto);
    let saved = r#"{ "method": "auto", "schedule": "practical", "seed": 7, "threads": 1,
        "tolerance": 1e-7, "confidence": 0.99, "time_limit": 600 }"#;
    assert_eq!(serde_json::from_str::<Settings>(saved)?, settings);
    assert_eq!(serde_json::to_value(&settings)?["seed"], 7);

    let log = Log::default();
    let solution = model.solve_observed(&settings, &log)?;
    assert!(!log.0.lock().unwrap().is_empty());
    let Outcome::Optimal(point) = &solution.outcome else { panic!("{solution:?}") };
    all_near(&[point.objective, solution.bound.unwrap()], &[109.0; 2], 1e-5);
    assert!(point.kkt_residual.is_none_or(|residual| residual < 1e-3));
    let _: (&'static str, usize, f64, &Vec<String>) =
        (solution.method, solution.iterations, solution.seconds, &solution.notes);
    let served = &point.chance[0];
    assert!(served.name == "served" && served.exact && served.binding);
    all_near(&[served.required.unwrap(), served.probability], &[0.95; 2], 1e-5);
    all_near(&served.interval, &[0.95; 2], 1e-5);
    all_near(&[served.risk, served.multiplier], &[0.05, 1.0], 1e-4);
    assert_eq!(solution.status().to_string(), "optimal");
    assert_eq!(serde_json::to_value(&solution)?["chance"]["served"], serde_json::to_value(served)?);
    Ok(())
}

fn stopped(model: &Model) -> Checked {
    for observer in [&Impatient as &dyn Observer, &AtomicBool::new(true)] {
        let solution = model.solve_observed(&Settings::default(), observer)?;
        match &solution.outcome {
            Outcome::Limit => assert_eq!(solution.status(), Status::Limit),
            Outcome::Feasible(point) | Outcome::Optimal(point) => assert!(point.objective > 108.99),
            Outcome::Failed => panic!("a stop is no failure"),
            other => panic!("{other:?}"),
        }
    }
    assert_eq!(
        serde_json::to_string(&[Status::Feasible, Status::Failed])?,
        r#"["feasible","failed"]"#
    );
    Ok(())
}

fn verified(model: &Model) -> Checked {
    let sound = model.verify(&[109.5])?;
    assert_eq!((sound.verdict, sound.objective), (Verdict::Holds, Some(109.5)));
    assert_eq!(serde_json::to_value(&sound)?["verdict"], "holds");

    let mut model = model.clone();
    let spare = model.variable("spare", 0.0..)?;
    model.constraint("some", spare.ge(1.0))?;
    let report = model.verify_with(&[100.0, -2.0], &Settings::default(), Some(20_000))?;
    match report.verdict {
        Verdict::Fails => assert_eq!((report.draws, report.confidence), (20_000, 0.999)),
        Verdict::Holds | Verdict::Undecided => panic!("{:?}", report.notes),
    }
    let served = &report.chance[0];
    assert_eq!((served.name.as_str(), served.verdict), ("served", Verdict::Fails));
    near(served.required.unwrap(), 0.95, 1e-12);
    all_near(&[served.exact_risk.unwrap(), served.risk().unwrap()], &[0.5; 2], 1e-9);
    for frequency in [served.sampled.unwrap(), report.together.unwrap()] {
        near(frequency.probability, 0.5, 0.03);
        all_near(&frequency.interval, &[0.5; 2], 0.05);
    }
    let (row, bound) = (&report.constraints[0], &report.bounds[0]);
    assert_eq!((row.name.as_str(), bound.name.as_str()), ("some", "spare"));
    all_near(&[row.excess, bound.excess], &[3.0, 2.0], 1e-9);
    Ok(())
}

fn infeasible() -> Checked {
    let mut model = Model::new();
    let x = model.variable("x", ..)?;
    let noise = model.random("noise", Law::normal().std(1.0))?;
    model.minimize(x)?;
    model.constraint("cap", x.le(Z95))?;
    model.chance("above", x.ge(noise[0]), Level::Risk(0.01))?;
    let solution = model.solve_with(&Settings::default())?;
    assert_eq!(solution.status(), Status::Infeasible);
    let Outcome::Infeasible(conflict) = solution.outcome else { panic!("no conflict") };
    assert!(conflict.constraints == ["cap"] && conflict.chance == ["above"]);
    assert!(conflict.bounds.is_empty());
    let best = &conflict.reachable[0];
    assert!(best.name == "above" && best.optimal);
    near(best.probability, 0.95, 1e-4);
    Ok(())
}

fn unbounded() -> Checked {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..)?;
    model.maximize(x)?;
    let solution = model.solve()?;
    assert_eq!(solution.status(), Status::Unbounded);
    let Outcome::Unbounded(ray) = solution.outcome else { panic!("no ray") };
    assert!(matches!(&ray.variables[..], [(name, rate)] if name == "x" && *rate > 0.0));
    Ok(())
}
