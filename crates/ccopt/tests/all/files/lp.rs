//! LP files, wherever an MPS file is taken.

use ccopt::Level;
use ccopt::file::{self, Cause, Format, Lp, NoiseLaw, Perturbation, ReadOptions};

use super::{assert_optimum, gzip, parse, read};

/// The optimum is at x = 3 and y = 1.
const PLAN: &str = "max\n 3x + 2y + 1\nst\n room: x + y <= 4\nbounds\n x <= 3\nend\n";

fn perturbed() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.perturb = Some(Perturbation::new(0.1, NoiseLaw::Uniform, 0.25).expect("valid noise"));
    options
}

#[test]
fn the_format_goes_by_the_extension_or_the_first_line() {
    let text = PLAN.as_bytes();
    for file in [("a.lp", text), ("a.LP.gz", &gzip(text)), ("a.txt", text)] {
        assert_optimum(&read(&[file]).unwrap().model, 12.0);
    }
    assert_optimum(&parse(PLAN, Format::Lp).unwrap().model, 12.0);
    assert_optimum(&Lp::parse(PLAN, false).unwrap().into_model().unwrap(), 12.0);
    let toml = b"maximize = 'x'\nvariables.x = { max = 2 }";
    assert_optimum(&read(&[("a.txt", toml)]).unwrap().model, 2.0);
}

#[test]
fn a_quadratic_objective_is_halved() {
    // x² - 6x is least at 3.
    assert_optimum(&parse("min -6 x + [ 2 x^2 ] / 2\nend", Format::Lp).unwrap().model, -9.0);
}

#[test]
fn a_model_file_adds_noise_to_the_rows() {
    let model = b"mps = 'a.lp'\nrandom.e = { law = 'uniform', scale = 1 }\n\
                  noise.room = { rhs = 'e', risk = 0.25 }";
    // The room shrinks by 0.5, and so does y.
    assert_optimum(&read(&[("m.toml", model), ("a.lp", PLAN.as_bytes())]).unwrap().model, 11.0);
}

#[test]
fn measured_coefficients_are_perturbed() {
    let loaded = file::parse("max x\nst\n 0.0937 x <= 1\nend", Format::Lp, &perturbed()).unwrap();
    assert_optimum(&loaded.model, 1.0 / (0.0937 * 1.05));
    assert_optimum(&loaded.nominal.unwrap(), 1.0 / 0.0937);
}

#[test]
fn integers_are_refused_unless_relaxed() {
    let text = "max x + y\nst\n 2 x <= 3\ngeneral\n x\nbinary\n y\nend";
    let error = Lp::parse(text, false).unwrap_err();
    assert!(matches!(error.cause(), Cause::Integers(names) if names == &["x", "y"]), "{error}");
    assert_optimum(&Lp::parse(text, true).unwrap().into_model().unwrap(), 2.5);
}

#[test]
fn a_convex_quadratic_row_is_solved_and_not_perturbed() {
    let text = "max 3 x + 4 y\nst\n q: [ x^2 + y^2 ] <= 4\n r: 0.0937 x <= 1\nend";
    let loaded = file::parse(text, Format::Lp, &perturbed()).unwrap();
    assert_optimum(&loaded.model, 10.0);
    assert!(loaded.warnings[0].message().contains("not perturbed: `q`"));
}

#[test]
fn the_products_of_a_row_are_never_dropped() {
    let text = "max x\nst\n q: 0.0937 x + [ x * y ] <= 1\nend";
    for options in [ReadOptions::default(), perturbed()] {
        let error = file::parse(text, Format::Lp, &options).unwrap_err();
        assert!(matches!(error.cause(), Cause::Model(_)), "{error}");
        assert_eq!(error.place().line, Some(3));
    }
    let error = Lp::parse(text, false).unwrap().chance("c", ["q"], Level::Risk(0.1)).unwrap_err();
    assert!(error.to_string().starts_with("row `q` has products of variables"), "{error}");
}
