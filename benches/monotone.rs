//! Projections, resolvents and whole solves of the `monotone` crate.

#![allow(missing_docs, clippy::unwrap_used)]

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use monotone::algorithms::{
    DouglasRachford, Extragradient, ForwardBackwardForward, InexactProximalPoint,
};
use monotone::resolvents::{L1Norm, Linear, NormalCone};
use monotone::sets::{Ball, Orthant, SecondOrderCone, Simplex};
use monotone::{Algorithm, Driver, Resolvent, Stop};
use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn entries(count: usize) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(count as u64);
    (0..count).map(|_| rng.random_range(-1.0..1.0)).collect()
}

fn resolvents(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("resolvent");
    for n in [100, 10_000] {
        let operators: [(&str, &dyn Resolvent); 4] = [
            ("simplex", &NormalCone(Simplex::new(n).unwrap())),
            ("ball", &NormalCone(Ball::new(vec![0.0; n], 1.0).unwrap())),
            ("second_order_cone", &NormalCone(SecondOrderCone::new(n).unwrap())),
            ("l1_norm", &L1Norm::new(n)),
        ];
        let (source, mut z) = (entries(n), vec![0.0; n]);
        for (name, operator) in operators {
            group.bench_function(BenchmarkId::new(name, n), |bencher| {
                bencher.iter(|| {
                    z.copy_from_slice(&source);
                    operator.resolve(0.5, black_box(&mut z)).unwrap();
                });
            });
        }
    }
}

/// A strongly monotone linear complementarity problem, solved to 1e-8.
fn complementarity(criterion: &mut Criterion) {
    let n = 100;
    let square = DMatrix::from_vec(n, n, entries(n * n));
    let matrix = &square - square.transpose() + DMatrix::identity(n, n);
    let field = Linear::new(matrix, entries(n)).unwrap();
    let (set, start) = (Orthant::new(n), vec![0.0; n]);
    let cone = NormalCone(&set);
    let solve = |method: &mut dyn Algorithm| {
        assert_eq!(Driver::new().run(method).unwrap().stop, Stop::Converged);
    };
    let extragradient = || Extragradient::new(&field, &set, &start).unwrap();
    criterion
        .benchmark_group("complementarity")
        .bench_function("extragradient", |b| b.iter(|| solve(&mut extragradient())))
        .bench_function("forward_backward_forward", |b| {
            b.iter(|| solve(&mut ForwardBackwardForward::new(&field, &cone, &start).unwrap()));
        })
        .bench_function("inexact_proximal_point", |b| {
            b.iter(|| solve(&mut InexactProximalPoint::new(extragradient(), 10.0).unwrap()));
        })
        .bench_function("douglas_rachford", |b| {
            b.iter(|| solve(&mut DouglasRachford::new(&cone, &field, 0.2, &start).unwrap()));
        });
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600));
    targets = resolvents, complementarity
}
criterion_main!(benches);
