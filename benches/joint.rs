//! Joint normal risks: `NormalBox` beside the radial estimator. Each name gives the relative
//! standard errors of the risk and of its gradient, so that the times can be compared.

#![allow(missing_docs, clippy::unwrap_used)]

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use layercake::density::Radial;
use layercake::joint::NormalBox;
use layercake::sampled::{Polyhedron, PolyhedronEstimate, Sampling};
use nalgebra::DMatrix;

fn errors(estimate: &PolyhedronEstimate) -> String {
    let norm = |v: &[f64]| v.iter().map(|x| x * x).sum::<f64>().sqrt();
    let value = 100.0 * estimate.risk.standard_error / estimate.risk.value;
    let gradient = 100.0 * norm(&estimate.upper_errors) / norm(&estimate.upper_gradient);
    format!("risk {:.1e} ±{value:.2}%, gradient ±{gradient:.1}%", estimate.risk.value)
}

fn equicorrelated(criterion: &mut Criterion) {
    let sampling = Sampling::new(16_384);
    for (rows, correlation, limit) in
        [(10, 0.5, 2.45), (50, 0.7, 2.68), (50, 0.7, 4.5), (50, 0.7, 0.1), (200, 0.5, 3.22)]
    {
        let covariance =
            DMatrix::from_fn(rows, rows, |i, j| if i == j { 1.0 } else { correlation });
        let factor = layercake::psd_factor(&covariance).unwrap();
        let (lower, upper) = (vec![f64::NEG_INFINITY; rows], vec![limit; rows]);
        let event = NormalBox::new(&factor).unwrap();
        let polyhedron = Polyhedron::new(factor.transpose().as_slice(), &lower, &upper).unwrap();
        let density = Radial::normal(rows).unwrap();
        let methods: [(&str, &dyn Fn() -> PolyhedronEstimate); 2] = [
            ("normal_box", &|| event.risk(&lower, &upper, &sampling).unwrap()),
            ("radial", &|| polyhedron.risk(&density, &sampling).unwrap()),
        ];
        let mut group = criterion.benchmark_group(format!("joint/{rows} rows below {limit}"));
        for (name, method) in methods {
            group.bench_function(format!("{name}: {}", errors(&method())), |b| b.iter(method));
        }
        let check = |sampling: &Sampling| event.check(&lower, &upper, sampling, 0.9998).unwrap();
        let pilot = check(&sampling);
        let enough = Sampling::new(pilot.draws_for(0.007 * pilot.risk, 0.9998).unwrap());
        group.bench_function(format!("check to 0.7%: {} draws", enough.draws), |b| {
            b.iter(|| check(&enough))
        });
    }
}

criterion_group! {
    name = joint_normal;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(50)).measurement_time(Duration::from_millis(400));
    targets = equicorrelated
}
criterion_main!(joint_normal);
