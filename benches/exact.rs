//! The exact oracles of the `layercake` crate, by law, shape of the weights and number of terms.

#![allow(missing_docs, clippy::unwrap_used)]

use std::hint::black_box;
use std::time::Duration;

use ccopt_benches::exact::{RISK, Row};
use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use layercake::Scalar::{Laplace, Logistic, Normal, Triangular, Uniform};
use layercake::{Elliptical, ExactLaw};

fn sums(criterion: &mut Criterion) {
    let mixed = [Uniform, Triangular, Laplace, Logistic, Normal];
    let mut group = criterion.benchmark_group("quantile_curvature");
    for terms in [5, 20, 200, 2000, 20_000] {
        for (name, mut row) in [
            ("uniform_similar", Row::similar(&[Uniform], terms)),
            ("uniform_spread", Row::spread(&[Uniform], terms)),
            ("uniform_dominated", Row::dominated(&[Uniform], terms)),
            ("laplace_similar", Row::similar(&[Laplace], terms)),
            ("mixed_spread", Row::spread(&mixed, terms)),
        ] {
            group.bench_function(BenchmarkId::new(name, terms), |bencher| {
                bencher.iter(|| row.quantile_curvature().unwrap());
            });
        }
    }
    group.finish();

    let mut row = Row::similar(&[Uniform], 200);
    let t = row.quantile_curvature().unwrap();
    criterion.bench_function("tail_gradient/uniform_similar/200", |bencher| {
        bencher.iter(|| row.tail_gradient(black_box(t)).unwrap());
    });
}

fn elliptical(criterion: &mut Criterion) {
    let (y, mut gradient) = ([1.0; 200], [0.0; 200]);
    let mut group = criterion.benchmark_group("quantile_gradient");
    for (name, law) in [
        ("normal", Elliptical::normal(y.len())),
        ("student_t", Elliptical::student_t(y.len(), 5.0).unwrap()),
        ("uniform_ball", Elliptical::uniform_ball(y.len())),
    ] {
        group.bench_function(BenchmarkId::new(name, y.len()), |bencher| {
            bencher.iter(|| law.quantile_gradient(black_box(&y), RISK, &mut gradient).unwrap());
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400));
    targets = sums, elliptical
}
criterion_main!(benches);
