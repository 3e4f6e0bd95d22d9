//! Times ccopt's side of the comparison with peers, in one process, and prints the figures as JSON.
//!
//! ```text
//! measure ladder ASSETS RISK      uniform returns, normal returns, and Clarabel called directly
//! measure files MODEL...          the solve of each model file, reading left out
//! measure build MODEL...          the reading of each model file, which builds its model
//! measure canonical MODEL         its reading and its standard form
//! measure footprint MODEL         the memory that reading it takes
//! measure ball ERROR              a risk of 0.001 and its gradient, to this relative error
//! measure sampling DRAWS          two threads against one, and ten times the draws
//! measure terms TERMS             the exact oracle on a row of this many terms, and ten times more
//! ```

#![allow(clippy::print_stdout)]

use std::cell::RefCell;
use std::hint::black_box;
use std::time::Instant;

use ccopt::file::{self, ReadOptions};
use ccopt::inclusion::Inclusion;
use ccopt::{Law, Model, Status};
use ccopt_benches::exact::Row;
use ccopt_benches::models::Ladder;
use ccopt_benches::sampling::BallWorkload;
use layercake::Scalar;
use layercake::sampled::Estimate;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde_json::{Value, json};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
type Work<'a> = &'a dyn Fn() -> Result<f64>;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let figures = match arguments[..] {
        ["ladder", assets, risk] => ladder(&Ladder::new(assets.parse()?, risk.parse()?))?,
        ["files", ref paths @ ..] => files(paths)?,
        ["build", ref paths @ ..] => build(paths)?,
        ["canonical", path] => canonical(path)?,
        ["footprint", path] => footprint(path)?,
        ["ball", error] => ball(error.parse()?)?,
        ["sampling", draws] => sampling(draws.parse()?)?,
        ["terms", count] => terms(count.parse()?)?,
        _ => return Err("the commands are listed at the top of benches/measure.rs".into()),
    };
    println!("{figures:#}");
    Ok(())
}

/// The median seconds of each work. They take turns, so that a slow spell of the machine falls on
/// all alike: at least three turns each, and more until two seconds have passed.
fn race(works: &[Work<'_>]) -> Result<Vec<f64>> {
    let (started, mut times) = (Instant::now(), vec![Vec::new(); works.len()]);
    for turn in 0.. {
        if turn >= 3 && started.elapsed().as_secs() >= 2 {
            break;
        }
        for (work, times) in works.iter().zip(&mut times) {
            let begun = Instant::now();
            black_box(work()?);
            times.push(begun.elapsed().as_secs_f64());
        }
    }
    let median = |mut times: Vec<f64>| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    Ok(times.into_iter().map(median).collect())
}

fn optimum(model: &Model) -> Result<f64> {
    let solution = model.solve()?;
    let optimum = solution.objective().filter(|_| solution.status() == Status::Optimal);
    optimum.ok_or_else(|| format!("a solve ended as {}", solution.status()).into())
}

fn ladder(ladder: &Ladder) -> Result<Value> {
    let (uniform, normal) = (ladder.model(Law::uniform())?, ladder.model(Law::normal())?);
    let direct = || Ok(ladder.clarabel().ok_or("Clarabel did not solve the cone program")?);
    let seconds = race(&[&|| optimum(&uniform), &|| optimum(&normal), &direct])?;
    if (optimum(&normal)? - direct()?).abs() > 1e-6 {
        return Err("ccopt and the direct call of Clarabel disagree".into());
    }
    Ok(json!({ "uniform": seconds[0], "normal": seconds[1], "clarabel": seconds[2] }))
}

fn files(paths: &[&str]) -> Result<Value> {
    let mut solves = Vec::new();
    for path in paths {
        let model = read(path)?;
        solves.push(move || optimum(&model));
    }
    let works: Vec<Work<'_>> = solves.iter().map(|solve| solve as Work<'_>).collect();
    Ok(json!({ "seconds": race(&works)? }))
}

fn read(path: &str) -> Result<Model> {
    Ok(file::read(path, &ReadOptions::default())?.model)
}

fn build(paths: &[&str]) -> Result<Value> {
    let reads: Vec<_> = paths.iter().map(|path| || read(path).map(|_| 0.0)).collect();
    let works: Vec<Work<'_>> = reads.iter().map(|read| read as Work<'_>).collect();
    Ok(json!({ "seconds": race(&works)? }))
}

/// An inclusion is the standard form and a little more.
fn canonical(path: &str) -> Result<Value> {
    let work = || Ok(Inclusion::new(&read(path)?).map(|_| 0.0)?);
    ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    Ok(json!({ "seconds": race(&[&work])?[0] }))
}

fn footprint(path: &str) -> Result<Value> {
    let before = peak_kilobytes();
    read(path)?;
    Ok(json!({ "kilobytes": peak_kilobytes().zip(before).map(|(after, before)| after - before) }))
}

fn terms(count: usize) -> Result<Value> {
    let oracle = |count: usize| {
        let row = RefCell::new(Row::similar(&[Scalar::Uniform], count));
        move || Ok(row.borrow_mut().quantile_curvature()?)
    };
    let seconds = race(&[&oracle(count), &oracle(10 * count)])?;
    Ok(json!({ "few": seconds[0], "many": seconds[1] }))
}

fn ball(relative_error: f64) -> Result<Value> {
    let (ball, one) = (BallWorkload::new()?, pool(1)?);
    let estimate = || one.install(|| ball.to_error(relative_error));
    let (seconds, risk) = (race(&[&|| Ok(estimate()?.value)])?[0], estimate()?);
    Ok(json!({
        "x": ball.x(),
        "seconds": seconds,
        "samples": risk.draws,
        "risk": risk.value,
        "standard_error": risk.standard_error,
        "gradient_error": gradient_error(&risk),
    }))
}

fn sampling(draws: u64) -> Result<Value> {
    let (ball, one, two) = (BallWorkload::new()?, pool(1)?, pool(2)?);
    let run = |draws: u64, threads: &ThreadPool| Ok(threads.install(|| ball.risk(draws))?.value);
    // Linux starts the peak afresh, so that the making of the workload does not hide the rest.
    let is_reset = std::fs::write("/proc/self/clear_refs", "5").is_ok();
    let peak_after = |draws: u64| run(draws, &one).map(|_| peak_kilobytes().filter(|_| is_reset));
    // The first call loads code and fills the allocator's pools.
    peak_after(draws)?;
    let memory = [peak_after(draws)?, peak_after(10 * draws)?];
    let seconds =
        race(&[&|| run(draws, &one), &|| run(10 * draws, &one), &|| run(10 * draws, &two)])?;
    Ok(json!({
        "few": seconds[0],
        "many": seconds[1],
        "many_on_two_threads": seconds[2],
        "kilobytes": memory,
    }))
}

/// The norm of the gradient's standard errors, over the norm of the gradient.
fn gradient_error(risk: &Estimate) -> f64 {
    let squares = |entries: &[f64]| entries.iter().map(|entry| entry * entry).sum::<f64>();
    (squares(&risk.gradient_errors) / squares(&risk.gradient)).sqrt()
}

fn pool(threads: usize) -> Result<ThreadPool> {
    Ok(ThreadPoolBuilder::new().num_threads(threads).build()?)
}

/// The most resident memory that the process has had, where Linux tells.
fn peak_kilobytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}
