//! Reading each kind of file at two sizes, ten times apart. Equal throughput means linear time.

#![allow(missing_docs, clippy::unwrap_used)]

use std::fmt::Write;
use std::time::Duration;

use ccopt::file::{self, Format, ReadOptions};
use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use serde_json::{Map, json};

/// Numbers between 0 and 1 with six decimals, as measurements have.
fn number(index: usize) -> f64 {
    (index * 618_034 % 999_983) as f64 / 1e6
}

/// The rows of a power grid: for each line, three linear rows and two chance rows in 20 random
/// terms.
fn grid_rows(lines: usize) -> [Vec<String>; 2] {
    let linear = (0..3 * lines).map(|i| {
        let (line, from, to) = (i / 3, i * 7 % lines, i * 13 % lines);
        format!("flow[{line}] = {}*(angle[{from}] - angle[{to}])", number(i))
    });
    let chance = (0..2 * lines).map(|i| {
        let (line, factors) = (i / 2, (0..20).map(|j| number(i + j)).collect::<Vec<_>>());
        format!("flow[{line}] + dot({factors:?}, error) - sum(error)*angle[{line}] <= 400")
    });
    [linear.collect(), chance.collect()]
}

fn grid_json(lines: usize) -> String {
    let [linear, chance] = grid_rows(lines).map(|rows| (0..).map(|i| format!("r{i}")).zip(rows));
    let linear: Map<_, _> = linear.map(|(name, row)| (name, row.into())).collect();
    let chance: Map<_, _> =
        chance.map(|(name, row)| (name, json!({ "holds": row, "risk": 0.01 }))).collect();
    let model = json!({
        "minimize": "sum(flow)",
        "variables": { "flow": { "size": lines }, "angle": { "size": lines } },
        "random": { "error": { "law": "logistic", "size": 20, "std": 0.3 } },
        "constraints": linear,
        "chance": chance,
    });
    model.to_string()
}

fn grid_toml(lines: usize) -> String {
    let mut text = format!(
        "minimize = 'sum(flow)'\nvariables = {{ flow.size = {lines}, angle.size = {lines} }}\n\
         random.error = {{ law = 'logistic', size = 20, std = 0.3 }}\n"
    );
    let [linear, chance] = grid_rows(lines);
    for (i, row) in linear.iter().enumerate() {
        writeln!(text, "constraints.r{i} = '{row}'").unwrap();
    }
    for (i, row) in chance.iter().enumerate() {
        writeln!(text, "chance.r{i} = {{ holds = '{row}', risk = 0.01 }}").unwrap();
    }
    text
}

fn long_row(terms: usize) -> String {
    let row: Vec<_> = (0..terms).map(|i| format!("{}*r[{i}]*x[{i}]", number(i))).collect();
    format!(
        "minimize = 'sum(x)'\nvariables.x.size = {terms}\n\
         random.r = {{ law = 'uniform', size = {terms}, scale = 1 }}\n\
         chance.long = {{ holds = '{} <= 1', risk = 0.01 }}",
        row.join(" - ")
    )
}

/// A program with ten coefficients in each column.
fn mps(columns: usize) -> String {
    let mut text = String::from("ROWS\n N  COST\n");
    (0..columns).for_each(|i| writeln!(text, " L  R{i}").unwrap());
    text += "COLUMNS\n";
    for entry in 0..10 * columns {
        let (column, row) = (entry / 10, entry * 7 % columns);
        writeln!(text, "    C{column:<7}  R{row:<7}  {:>12}", number(entry)).unwrap();
    }
    text + "ENDATA\n"
}

/// Writes observations of 50 columns, and returns the model that is fitted to them.
fn samples(observations: usize) -> String {
    let mut text = (0..50).fold(String::from("Date"), |line, j| format!("{line},S{j}"));
    for i in 0..observations {
        text += "\n2024-01-05";
        (0..50).for_each(|j| write!(text, ",{}", number(i * (j + 1))).unwrap());
    }
    let path = format!("{}/samples-{observations}.csv", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    format!(
        "minimize = 'x'\nvariables.x = {{}}\nrandom.r = {{ law = 'normal', samples = {path:?} }}"
    )
}

fn reading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("reading");
    group.sample_size(10);
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    for (name, format, size, write) in [
        ("grid_json", Format::Json, 2_250, grid_json as fn(usize) -> String),
        ("grid_toml", Format::Toml, 2_250, grid_toml),
        ("long_row", Format::Toml, 10_000, long_row),
        ("mps", Format::Mps, 10_000, mps),
        ("samples", Format::Toml, 1_000, samples),
    ] {
        for size in [size, 10 * size] {
            let text = write(size);
            group.throughput(Throughput::Elements(size as u64));
            group.bench_function(BenchmarkId::new(name, size), |bencher| {
                bencher.iter(|| file::parse(&text, format, &ReadOptions::default()).unwrap());
            });
        }
    }
    group.finish();
}

criterion_group!(benches, reading);
criterion_main!(benches);
