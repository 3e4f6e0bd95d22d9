//! Solves Colonel Blotto's zero-sum game with three methods of the `monotone` crate.
//!
//! Two colonels split their troops over three fields, and each field goes to the larger force. An
//! equilibrium is a zero of the monotone operator `(x, y) ↦ (Ay, −Aᵀx)` plus the normal cone of
//! the two simplices. The duality gap, computed apart from the methods, proves each answer.

#![allow(clippy::print_stdout)]

use monotone::algorithms::{DouglasRachford, Extragradient, InexactProximalPoint};
use monotone::resolvents::{Linear, NormalCone};
use monotone::sets::{Product, Simplex};
use monotone::{Algorithm, Driver, Stop};
use nalgebra::{DMatrix, DVector};

fn splits(troops: i32) -> Vec<[i32; 3]> {
    (0..=troops).flat_map(|a| (0..=troops - a).map(move |b| [a, b, troops - a - b])).collect()
}

fn main() -> monotone::Result<()> {
    let (weak, strong) = (splits(5), splits(6));
    let (m, n) = (weak.len(), strong.len());
    // The fields that the weaker colonel loses, less those that he wins.
    let loss = DMatrix::from_fn(m, n, |i, j| {
        weak[i].iter().zip(strong[j]).map(|(own, other)| f64::from((other - own).signum())).sum()
    });

    let mut skew = DMatrix::zeros(m + n, m + n);
    skew.view_mut((0, m), (m, n)).copy_from(&loss);
    skew.view_mut((m, 0), (n, m)).copy_from(&-loss.transpose());
    let field = Linear::new(skew, vec![0.0; m + n])?;
    let strategies = Product::new().with(Simplex::new(m)?).with(Simplex::new(n)?);
    let start = vec![0.0; m + n];

    let extragradient = || Extragradient::new(&field, &strategies, &start);
    let methods: [(&str, &mut dyn Algorithm); 3] = [
        ("extragradient", &mut extragradient()?),
        ("inexact proximal point", &mut InexactProximalPoint::new(extragradient()?, 10.0)?),
        (
            "Douglas-Rachford",
            &mut DouglasRachford::new(NormalCone(&strategies), &field, 0.3, &start)?,
        ),
    ];
    println!("{:<24}{:>8}{:>12}{:>14}", "method", "steps", "value", "duality gap");
    for (name, method) in methods {
        let outcome = Driver::new().tolerance(1e-9).run(method)?;
        let (x, y) = method.point().split_at(m);
        let conceded = loss.tr_mul(&DVector::from_row_slice(x)).max();
        let secured = (&loss * DVector::from_row_slice(y)).min();
        let gap = conceded - secured;
        println!("{name:<24}{:>8}{conceded:>12.8}{gap:>14.1e}", outcome.steps);
        assert!(outcome.stop == Stop::Converged && gap < 1e-7);
    }
    Ok(())
}
