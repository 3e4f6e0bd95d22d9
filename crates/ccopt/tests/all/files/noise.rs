//! Noise on an MPS file: from Rust, from a model file, and by perturbation.

use ccopt::file::{self, Format, Lp, NoiseLaw, Perturbation, ReadOptions};
use ccopt::{Law, Level};

use super::{assert_optimum, read};

/// Minimise 3x with 2x >= 100. Uniform noise of half-width 1 exceeds 0.8 with probability 0.1.
const MPS: &str = "\
ROWS
 N  COST
 G  THE NEED
COLUMNS
    MAKE 1    COST                 3   THE NEED             2
RHS
    RHS       THE NEED           100
ENDATA
";

fn with_noise(rest: &str) -> Result<file::Loaded, file::Error> {
    let model = format!("mps = 'lp.mps'\nrandom.e = {{ law = 'uniform', scale = 1 }}\n{rest}");
    read(&[("model.toml", model.as_bytes()), ("lp.mps", MPS.as_bytes())])
}

#[test]
fn from_rust_on_a_coefficient_and_a_right_hand_side() {
    let mut lp = Lp::parse(MPS, false).unwrap();
    let error = lp.model_mut().random("e", Law::uniform().scale(1.0)).unwrap()[0];
    let share = 0.25 * lp.coefficient("THE NEED", "MAKE 1").unwrap();
    lp.add_to_coefficient("THE NEED", "MAKE 1", share * error).unwrap();
    lp.add_to_rhs("THE NEED", -10.0 * error).unwrap();
    assert!(lp.clone().into_model().unwrap_err().to_string().contains("in no chance constraint"));
    lp.chance("met", ["THE NEED"], Level::Risk(0.1)).unwrap();
    assert_optimum(&lp.nominal().unwrap(), 150.0);
    assert_optimum(&lp.into_model().unwrap(), 3.0 * 108.0 / 1.6);
}

#[test]
fn a_refused_chance_constraint_leaves_its_rows_in_place() {
    let mut lp = Lp::parse(MPS, false).unwrap();
    assert!(lp.chance("met", ["THE NEED", "COST"], Level::Probability(95.0)).is_err());
    assert!(lp.chance("met", ["THE NEED", "ABSENT"], Level::Risk(0.1)).is_err());
    assert_optimum(&lp.into_model().unwrap(), 150.0);
}

#[test]
fn from_a_model_file_by_row_and_column_name() {
    for (rest, optimum) in [
        ("noise.'THE NEED' = { rhs = '10*e', risk = 0.1 }", 3.0 * 108.0 / 2.0),
        (
            "noise.'THE NEED' = { coefficients.'MAKE 1' = 'e/2', probability = 0.9 }",
            3.0 * 100.0 / 1.6,
        ),
        ("noise.'THE NEED'.rhs = '10*e'\nchance.met = { rows = ['THE NEED'], risk = 0.1 }", 162.0),
        ("noise.COST = { coefficients.'MAKE 1' = 'e', risk = 0.1 }", 3.8 * 50.0),
        ("chance.more = { holds = '`MAKE 1` >= 60 + e', risk = 0.1 }", 3.0 * 60.8),
    ] {
        let loaded = with_noise(rest).unwrap();
        assert_optimum(&loaded.model, optimum);
        if let Some(nominal) = &loaded.nominal {
            assert_optimum(nominal, 150.0);
        }
    }
}

#[test]
fn wrong_noise_is_refused_at_its_key() {
    for (rest, message) in [
        ("noise.'THE NED'.rhs = 'e'", "unknown row `THE NED`; did you mean `THE NEED`?"),
        (
            "noise.COST.coefficients.MAKE1 = 'e'",
            "MAKE1: unknown column `MAKE1`; did you mean `MAKE 1`?",
        ),
        ("noise.'THE NEED'.rhs = 'e'", "give it a `risk` or `probability`"),
        ("noise.'THE NEED'.rhs = 'e*`MAKE 1`'", "cannot hold a variable"),
    ] {
        let error = with_noise(rest).unwrap_err();
        assert!(error.to_string().contains(message) && error.place().line == Some(3), "{error}");
    }
}

#[test]
fn perturbing_takes_each_finite_side_of_inequalities_with_a_measured_coefficient() {
    let text = format!(
        "OBJSENSE MAX\nROWS\n N gain\n L cap\n G band\n E equal\n L simple\n G pinned\nCOLUMNS\n\
         x gain 1.2345 cap 1.2345\n x band -0.0101 equal 0.1234\n x simple {} pinned 0.1234\n\
         y cap 0.37 simple 0.01\n z equal 1 pinned 1\n\
         RHS\n cap 10 band -5\n simple 99\nRANGES\n band 9 pinned 0\nBOUNDS\n FX y 1\n FR z\nENDATA",
        5.0 / 97.0
    );
    let mut options = ReadOptions::default();
    options.perturb = Some(Perturbation::new(0.1, NoiseLaw::Uniform, 0.25).unwrap());
    let loaded = file::parse(&text, Format::Mps, &options).unwrap();
    assert_optimum(&loaded.nominal.unwrap(), 9.63);
    assert_optimum(&loaded.model, 9.63 / 1.05);
    let result = serde_json::to_value(loaded.model.solve().unwrap()).unwrap();
    assert!(result["chance"].as_object().unwrap().keys().eq([
        "cap.upper",
        "band.upper",
        "band.lower"
    ]));

    options.risk = Some(0.1);
    assert_optimum(&file::parse(&text, Format::Mps, &options).unwrap().model, 9.63 / 1.08);
    assert!(
        file::parse(MPS, Format::Mps, &options).unwrap().warnings[0].message().contains("nothing")
    );
}
