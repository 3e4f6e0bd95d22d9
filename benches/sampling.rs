//! The sampled estimators of the `layercake` crate.

#![allow(missing_docs, clippy::unwrap_used)]

use std::hint::black_box;
use std::time::Duration;

use ccopt_benches::sampling::BallWorkload;
use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use layercake::density::{Custom, Independent, Radial};
use layercake::sampled::{Polyhedron, Sampling, quantile_gauge};
use layercake::{Density, Scalar};
use nalgebra::DMatrix;

const DRAWS: u64 = 16_384;

fn ball(criterion: &mut Criterion) {
    let workload = BallWorkload::new().unwrap();
    let mut group = criterion.benchmark_group("ball");
    group.bench_function("to_one_percent", |b| b.iter(|| workload.to_one_percent().unwrap()));
    for draws in [DRAWS, 10 * DRAWS] {
        group.throughput(Throughput::Elements(draws));
        group.bench_function(BenchmarkId::new("risk", draws), |b| {
            b.iter(|| workload.risk(black_box(draws)).unwrap());
        });
    }
}

fn densities(criterion: &mut Criterion) {
    let densities: [(&str, &dyn Density); 4] = [
        ("normal", &Radial::normal(10).unwrap()),
        ("cross_polytope", &Radial::uniform_ball(10, 1.0, 1.0).unwrap()),
        ("logistic", &Independent::new([(Scalar::Logistic, 1.0); 10]).unwrap()),
        ("custom", &Custom::new(10, |z| -z.iter().map(|z| z.powi(4)).sum::<f64>()).unwrap()),
    ];
    let (y, sampling) = ([1.0; 10], Sampling::new(DRAWS));
    let mut group = criterion.benchmark_group("sampled");
    group.throughput(Throughput::Elements(DRAWS));
    for (name, density) in densities {
        group.bench_function(BenchmarkId::new("quantile_gauge", name), |b| {
            b.iter(|| quantile_gauge(density, black_box(&y), 0.01, &sampling).unwrap());
        });
        let limit = 3.0 * density.covariance().unwrap()[(0, 0)].sqrt();
        let rows = DMatrix::identity(10, 10);
        let event = Polyhedron::new(rows.as_slice(), &[-limit; 10], &[limit; 10]).unwrap();
        group.bench_function(BenchmarkId::new("polyhedron_check", name), |b| {
            b.iter(|| event.check(density, &sampling, 0.999).unwrap());
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = ball, densities
}
criterion_main!(benches);
