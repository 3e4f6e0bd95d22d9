//! Whole solves of the `ccopt` crate, one for each kind of oracle, and the work around a solve.

#![allow(missing_docs, clippy::unwrap_used)]

use std::time::Duration;

use ccopt::{Law, Model, Settings, Status};
use ccopt_benches::models::{Ladder, slab, stocks};
use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};

fn solves(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve");
    group.sampling_mode(SamplingMode::Flat);
    let mut time = |name: &str, size: usize, model: Model| {
        group.bench_function(BenchmarkId::new(name, size), |bencher| {
            bencher.iter(|| assert_eq!(model.solve().unwrap().status(), Status::Optimal));
        });
    };
    for assets in [200, 1000] {
        let ladder = Ladder::new(assets, 0.005);
        time("ladder_normal", assets, ladder.model(Law::normal()).unwrap());
        time("ladder_uniform", assets, ladder.model(Law::uniform()).unwrap());
        time("ladder_laplace", assets, ladder.model(Law::laplace()).unwrap());
    }
    time("slab_4_ball", 10, slab(10, 4.0).unwrap());
    time("joint_normal", 10, stocks(10).unwrap());
    group.finish();
}

fn around_a_solve(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("ladder_200");
    group.sampling_mode(SamplingMode::Flat);
    let (ladder, settings) = (Ladder::new(200, 0.005), Settings::default());
    let model = ladder.model(Law::uniform()).unwrap();
    let solution = model.solve().unwrap();
    let point = solution.point().unwrap().values();

    group.bench_function("build", |bencher| bencher.iter(|| ladder.model(Law::uniform()).unwrap()));
    group.bench_function("sweep_5_risks", |bencher| {
        bencher.iter(|| model.sweep(&[0.1, 0.03, 0.01, 0.003, 0.001], &settings, &()).unwrap());
    });
    group.bench_function("verify_100k_draws", |bencher| {
        bencher.iter(|| model.verify_with(point, &settings, Some(100_000)).unwrap());
    });
    group.finish();
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2));
    targets = solves, around_a_solve
}
criterion_main!(benches);
