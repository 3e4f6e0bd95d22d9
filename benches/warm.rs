//! A warm solve beside a cold one, after each of several changes of 1% in all the data.
//!
//! The two take turns on one thread, and each warm solve starts from the last, as a controller's
//! does. An argument picks the models whose names contain it.

#![allow(clippy::print_stdout)]

use ccopt::{Error, Expr, Law, Level, Model, Settings, Start, dot};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CHANGES: u64 = 8;

/// Moves each number up or down by 1%.
struct Change(ChaCha8Rng);

impl Change {
    fn of(&mut self, value: f64) -> f64 {
        value * if self.0.random() { 1.01 } else { 0.99 }
    }

    fn each(&mut self, count: usize, value: impl Fn(usize) -> f64) -> Vec<f64> {
        (0..count).map(|i| self.of(value(i))).collect()
    }
}

/// The cheapest stocks that cover all of `rows` correlated demands with probability 0.95.
fn stocks(family: Law, rows: usize, change: &mut Change) -> Result<Model, Error> {
    let mut model = Model::new();
    let stock = model.variables("stock", rows, 0.0..)?;
    let (std, correlation) = (change.each(rows, |i| 1.0 + 0.5 * (i % 3) as f64), change.of(0.7));
    let entry = |i: usize, j: usize| std[i] * std[j] * correlation.powi(i.abs_diff(j) as i32);
    let covariance = (0..rows).map(|i| (0..rows).map(|j| entry(i, j)).collect::<Vec<_>>());
    let law = family.mean(change.each(rows, |_| 10.0)).covariance(covariance);
    let demand = model.random("demand", law)?;
    model.minimize(dot(change.each(rows, |i| 1.0 + (i % 4) as f64), &stock))?;
    model.chance("covered", stock.iter().zip(demand).map(|(x, d)| x.ge(d)), Level::Risk(0.05))?;
    Ok(model)
}

/// The cheapest heating that keeps a room within a band for all these hours with probability 0.9.
fn room(family: Law, hours: usize, change: &mut Change) -> Result<Model, Error> {
    let mut model = Model::new();
    let heat = model.variables("heat", hours, 0.0..=7.0)?;
    let noise = model.random("noise", family.std(change.each(hours, |_| 0.35)))?;
    let wave = |hour: usize, delay: f64| (0.26 * (hour as f64 - delay)).sin();
    model.minimize(dot(change.each(hours, |hour| 25.0 + 10.0 * wave(hour, 3.0)), &heat))?;
    let (mut temperature, mut bands) = (Expr::from(change.of(20.0)), Vec::new());
    for hour in 0..hours {
        let outdoor = change.of(10.0 + 4.0 * wave(hour, 8.0));
        temperature = 0.85 * temperature + 0.15 * outdoor + 0.5 * heat[hour] + noise[hour];
        bands.push(temperature.clone().between(19.0, 24.0));
    }
    model.chance("comfortable", bands, Level::Risk(0.1))?;
    Ok(model)
}

/// The best mix of eight products that fits five machines with probability 0.95. The work in a
/// product is random, and takes time on every machine.
fn machines(family: Law, change: &mut Change) -> Result<Model, Error> {
    let mut model = Model::new();
    let made = model.variables("made", 8, 0.0..)?;
    let law = family.mean(change.each(8, |_| 1.0)).std(change.each(8, |_| 0.25));
    let work = model.random("work", law)?;
    model.maximize(dot(change.each(8, |j| 1.0 + 0.04 * j as f64), &made))?;
    let fits = |machine: usize| {
        let hours = change.each(8, |j| 0.5 + ((machine + 2) * (j + 3) % 11) as f64 / 10.0);
        dot(hours, (0..8).map(|j| work[j] * made[j])).le(change.of(100.0))
    };
    model.chance("fits", (0..5).map(fits).collect::<Vec<_>>(), Level::Risk(0.05))?;
    Ok(model)
}

type Build = fn(&mut Change) -> Result<Model, Error>;

const MODELS: [(&str, Build); 9] = [
    ("stocks, 10 normal rows", |change| stocks(Law::normal(), 10, change)),
    ("stocks, 50 normal rows", |change| stocks(Law::normal(), 50, change)),
    ("stocks, 150 normal rows", |change| stocks(Law::normal(), 150, change)),
    ("room, 12 normal bands", |change| room(Law::normal(), 12, change)),
    ("room, 48 normal bands", |change| room(Law::normal(), 48, change)),
    ("room, 12 Laplace bands", |change| room(Law::laplace(), 12, change)),
    ("room, 24 logistic bands", |change| room(Law::logistic(), 24, change)),
    ("machines, normal coefficients", |change| machines(Law::normal(), change)),
    ("machines, logistic coefficients", |change| machines(Law::logistic(), change)),
];

/// The mean seconds and rounds of a cold solve, and of a warm one.
fn compare(build: Build) -> Result<[(f64, f64); 2], Error> {
    let model = |step| build(&mut Change(ChaCha8Rng::seed_from_u64(step)));
    let mut settings = Settings::default();
    settings.threads = Some(1);
    let (mut start, mut means) = (Start::from(&model(0)?.solve_with(&settings)?), [(0.0, 0.0); 2]);
    for step in 1..=CHANGES {
        let model = model(step)?;
        // With one seed the cold solves would all have the same luck.
        settings.seed = step;
        let solutions = [model.solve_with(&settings)?, model.solve_from(&start, &settings, &())?];
        assert_eq!(solutions[0].status(), solutions[1].status());
        for (mean, solution) in means.iter_mut().zip(&solutions) {
            mean.0 += solution.seconds / CHANGES as f64;
            mean.1 += solution.iterations as f64 / CHANGES as f64;
        }
        start = Start::from(&solutions[1]);
    }
    Ok(means)
}

fn main() -> Result<(), Error> {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!("| model | cold | warm | rounds | warm / cold |\n| --- | --- | --- | --- | --- |");
    for (name, build) in MODELS.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        let [(cold, cold_rounds), (warm, warm_rounds)] = compare(build)?;
        let times = format!("{:.0} ms | {:.0} ms", 1e3 * cold, 1e3 * warm);
        println!(
            "| {name} | {times} | {cold_rounds:.0} to {warm_rounds:.0} | {:.2} |",
            warm / cold
        );
    }
    Ok(())
}
