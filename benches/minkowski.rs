//! Gauges, support functions, draws and volumes of the `minkowski` crate.

#![allow(missing_docs, clippy::unwrap_used)]

use std::hint::black_box;
use std::sync::Arc;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use minkowski::{Body, Ellipsoid, FacetPolytope, MembershipBody, PBall, Sampler, Zonotope};
use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const BATCH: usize = 256;

fn matrix(rows: usize, columns: usize) -> DMatrix<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    DMatrix::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0))
}

/// Each name ends with the dimension.
fn bodies() -> [(&'static str, Arc<dyn Body>); 7] {
    let round = MembershipBody::new(6, |x| x.iter().map(|x| x * x).sum::<f64>() <= 1.0);
    [
        ("4_ball/50", Arc::new(PBall::new(50, 4.0).unwrap())),
        ("2.5_ball/50", Arc::new(PBall::new(50, 2.5).unwrap())),
        (
            "ellipsoid/50",
            Arc::new(Ellipsoid::new(&matrix(80, 50).tr_mul(&matrix(80, 50))).unwrap()),
        ),
        ("facets/6", Arc::new(FacetPolytope::new(&matrix(12, 6)).unwrap())),
        ("facets/30", Arc::new(FacetPolytope::new(&matrix(120, 30)).unwrap())),
        ("zonotope/6", Arc::new(Zonotope::new(&matrix(12, 6)).unwrap())),
        ("membership/6", Arc::new(round.unwrap())),
    ]
}

fn batches(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("batch");
    group.throughput(Throughput::Elements(BATCH as u64));
    for (name, body) in bodies() {
        let (mut points, mut gauges) = (matrix(body.dimension(), BATCH), [0.0; BATCH]);
        group.bench_function(format!("gauges/{name}"), |bencher| {
            bencher.iter(|| body.gauges(black_box(points.as_slice()), &mut gauges).unwrap());
        });
        let (sampler, mut rng) = (Sampler::new(body).unwrap(), ChaCha8Rng::seed_from_u64(2));
        group.bench_function(format!("draws/{name}"), |bencher| {
            bencher.iter(|| sampler.uniform(&mut rng, black_box(points.as_mut_slice())).unwrap());
        });
    }
}

fn queries(criterion: &mut Criterion) {
    for (name, body) in bodies() {
        let direction = matrix(body.dimension(), 1);
        criterion.bench_function(&format!("support/{name}"), |bencher| {
            bencher.iter(|| body.support(black_box(direction.as_slice())).unwrap());
        });
    }
    let polytope = FacetPolytope::new(&matrix(40, 10)).unwrap();
    criterion.bench_function("volume_to_5_percent/facets/10", |bencher| {
        bencher.iter(|| polytope.log_volume(0.05, &mut ChaCha8Rng::seed_from_u64(3)).unwrap());
    });
}

criterion_group! {
    name = bodies_and_samplers;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500));
    targets = batches, queries
}
criterion_main!(bodies_and_samplers);
