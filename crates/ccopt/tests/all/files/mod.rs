//! Model, MPS, samples and solution files, through the public interface.

mod arrays;
mod errors;
mod limits;
mod lp;
mod noise;
mod notes;
mod property;
mod saved;
mod sol;

use std::io::Write;

use ccopt::Model;
use ccopt::file::{self, Error, Format, Loaded, ReadOptions};

/// Writes the files to a new folder, and reads the first.
fn read(files: &[(&str, &[u8])]) -> Result<Loaded, Error> {
    let folder = tempfile::tempdir().expect("a folder");
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).expect("a file");
    }
    file::read(folder.path().join(files[0].0), &ReadOptions::default())
}

fn parse(text: &str, format: Format) -> Result<Loaded, Error> {
    file::parse(text, format, &ReadOptions::default())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("memory")
}

#[track_caller]
fn assert_optimum(model: &Model, expected: f64) {
    let found = model.solve().expect("a valid model").objective().expect("a point");
    assert!((found - expected).abs() <= 1e-6 * expected.abs().max(1.0), "{found}, not {expected}");
}

#[test]
fn every_example_model_reads_without_a_warning() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/models");
    // The packaged crate comes without the workspace's examples.
    let Ok(entries) = std::fs::read_dir(folder) else { return };
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|end| end == "toml" || end == "mps"));
    assert!(!paths.is_empty());
    for path in paths {
        assert_eq!(file::read(path, &ReadOptions::default()).unwrap().warnings, []);
    }
}

#[test]
fn each_way_to_give_a_law_has_its_known_quantile() {
    let normal = 1.281_551_565_544_600_4;
    // The 0.9 quantile of Student's t with 4 degrees of freedom.
    let student = 1.533_206_274_058_944;
    for (law, quantile) in [
        ("'normal', mean = 1, variance = 4", 1.0 + 2.0 * normal),
        ("'normal', covariance = [[4, 2], [2, 1]]", 2.0 * normal),
        ("'Laplace', scale = 2", 2.0 * 5f64.ln()),
        ("'laplace', std = [2, 9]", 2f64.sqrt() * 5f64.ln()),
        ("'LOGISTIC', scale = 2, size = 3", 2.0 * 9f64.ln()),
        ("'uniform', min = 10, max = [20, 30]", 19.0),
        ("'triangular', scale = 1", 1.0 - 0.2f64.sqrt()),
        ("'Student-t', dof = 4, scale = 2", 2.0 * student),
        ("'student_t', dof = 4, shape = [[4, 1], [1, 1]]", 2.0 * student),
        ("'student_t', dof = 4, covariance = [[8]]", 2.0 * student),
        ("'uniform ball', size = 2, p = inf, radius = 5", 4.0),
        ("'uniform_ellipsoid', shape = [[25]]", 4.0),
        ("'uniform_polytope', normals = [[0.2, 0], [1, 1]]", 4.0),
    ] {
        let text = format!(
            "minimize = 'x'\nvariables.x = {{}}\nrandom.r = {{ law = {law} }}\n\
             chance.c = {{ holds = 'r[0] <= x', risk = 0.1 }}"
        );
        assert_optimum(&parse(&text, Format::Toml).unwrap().model, quantile);
    }
}

#[test]
fn the_schema_lists_exactly_the_keys_that_the_reader_takes() {
    let schema = file::schema();
    for (table, definition) in
        [("variables", "Variable"), ("random", "Random"), ("chance", "Chance"), ("noise", "Noise")]
    {
        let error = parse(&format!("{table}.a.unheard_of = 1"), Format::Toml).unwrap_err();
        let file::Cause::Unknown { choices, .. } = error.cause() else { panic!("{error}") };
        let definition = &schema["$defs"][definition];
        assert!(definition["properties"].as_object().unwrap().keys().eq(choices));
        assert_eq!(definition["additionalProperties"], false);
    }
}
