//! `ccopt::file`: models, programs and solutions from text and from files.

use std::path::Path;

use ccopt::file::{self, Cause, Format, Lp, NoiseLaw, Perturbation, ReadOptions};
use ccopt::{Law, Level, Model};

use crate::{Checked, all_near, near};

const TOML: &str = r#"minimize = "3*stock"
variables.stock = { min = 0 }
random.demand = { law = "uniform", min = 90, max = 110 }
chance.served = { holds = "stock >= demand", probability = 0.95 }"#;

const JSON: &str = r#"{ "maximize": "x", "variables": { "x": { "max": 4 } } }"#;

const MPS: &str = "ROWS\n N cost\n G demand\nCOLUMNS\n make cost 3 demand 0.937\n\
                   RHS\n rhs demand 93.7\nENDATA\n";

fn optimum(model: &Model) -> Checked<f64> {
    Ok(model.solve()?.objective().ok_or("no point")?)
}

pub fn run() -> Checked {
    texts()?;
    programs()?;
    saved()?;
    mistake()
}

fn texts() -> Checked {
    let mut options = ReadOptions::default();
    near(optimum(&file::parse(JSON, Format::Json, &options)?.model)?, 4.0, 1e-5);
    options.risk = Some(0.25);
    let loaded = file::parse(TOML, Format::Toml, &options)?;
    assert!(loaded.nominal.is_none() && loaded.warnings.is_empty());
    near(optimum(&loaded.model)?, 315.0, 1e-5);

    options.relax_integers = true;
    options.perturb = Some(Perturbation::new(0.1, NoiseLaw::Uniform, 0.25)?);
    let loaded = file::parse(MPS, Format::Mps, &options)?;
    near(optimum(&loaded.model)?, 300.0 / 0.95, 1e-5);
    near(optimum(&loaded.nominal.unwrap())?, 300.0, 1e-5);
    for law in [NoiseLaw::Normal, NoiseLaw::Laplace, NoiseLaw::Logistic, NoiseLaw::Triangular] {
        assert_eq!(law.to_string().parse::<NoiseLaw>()?, law);
    }
    let schema: serde_json::Value = file::schema();
    assert!(schema["properties"]["minimize"].is_object());
    Ok(())
}

fn programs() -> Checked {
    let mut lp = Lp::parse(MPS, false)?;
    assert!(lp.rows().eq(["demand"]) && lp.columns().eq(["make"]));
    assert_eq!(lp.coefficient("demand", "make")?, 0.937);
    near(optimum(&lp.nominal()?)?, 300.0, 1e-5);

    let mut perturbed = lp.clone();
    perturbed.perturb(&Perturbation::new(0.1, NoiseLaw::Uniform, 0.25)?)?;
    near(optimum(&perturbed.into_model()?)?, 300.0 / 0.95, 1e-5);

    let make = lp.variable("make")?;
    let error = lp.model_mut().random("error", Law::uniform().scale(7.0))?;
    lp.add_to_coefficient("demand", "make", 0.063)?;
    lp.add_to_rhs("demand", error[0])?;
    lp.chance("served", ["demand"], Level::Probability(0.95))?;
    near(lp.into_model()?.solve()?.point().unwrap().value(make), 100.0, 1e-5);

    let relaxed = Lp::read("models/integers.mps", true)?;
    let warning = relaxed.warnings().first().ok_or("a second objective row is worth a warning")?;
    assert!(!warning.message().is_empty() && warning.place().file.is_some());
    Ok(())
}

fn saved() -> Checked {
    let model = file::read("models/stock.toml", &ReadOptions::default())?.model;
    all_near(&file::read_solution("results/stock.json", &model)?, &[109.0, 29.0, 5.0], 1e-5);
    for name in ["arrays", "components"] {
        let point = file::read_solution(format!("solutions/{name}.json"), &model)?;
        assert_eq!(point, [109.5, 29.5, 5.0]);
    }
    // A result with no point opens too, and is refused for its status.
    for status in ["infeasible", "unbounded", "limit"] {
        let refusal = file::read_solution(format!("results/{status}.json"), &model).unwrap_err();
        assert!(refusal.cause().to_string().contains(status), "{refusal}");
    }
    let absent = file::read("absent.toml", &ReadOptions::default()).unwrap_err();
    assert!(matches!(absent.cause(), Cause::Io(_)));
    assert_eq!(absent.place().file.as_deref(), Some(Path::new("absent.toml")));
    Ok(())
}

fn mistake() -> Checked {
    let text = TOML.replace(">= demand", ">= demnad");
    let error = file::parse(&text, Format::Toml, &ReadOptions::default()).unwrap_err();
    let Cause::Unknown { name, nearest, .. } = error.cause() else { panic!("{error}") };
    assert_eq!((name.as_str(), nearest.as_deref()), ("demnad", Some("demand")));
    let place = error.place();
    assert_eq!((place.line, place.column), (Some(4), Some(37)));
    assert_eq!(place.key.as_deref(), Some("chance.served.holds"));
    let excerpt = place.excerpt.as_ref().ok_or("no excerpt")?;
    assert!(excerpt.text.contains("demnad") && excerpt.span.len() == 6);
    Ok(())
}
