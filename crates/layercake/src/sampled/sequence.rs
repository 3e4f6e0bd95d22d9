//! Randomly shifted Kronecker sequences.

use rand::Rng;

/// The increments √p mod 1 for the first primes p, as fractions of 2⁶⁴.
pub(crate) fn increments(dimension: usize) -> Vec<u64> {
    let is_prime = |n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    let fraction = |prime: u64| ((u128::from(prime) << 100).isqrt() << 14) as u64;
    (2..).filter(is_prime).take(dimension).map(fraction).collect()
}

/// The points shift + j·increments mod 1, folded by the tent map so that integrands need not be
/// periodic. Each point is uniform on the open unit cube.
#[derive(Debug)]
pub(crate) struct Kronecker<'a> {
    increments: &'a [u64],
    position: Vec<u64>,
}

impl<'a> Kronecker<'a> {
    pub(crate) fn new(increments: &'a [u64], rng: &mut impl Rng) -> Self {
        Self { increments, position: increments.iter().map(|_| rng.next_u64()).collect() }
    }

    /// The coordinates of the next point. All of them must be taken.
    pub(crate) fn next_point(&mut self) -> impl Iterator<Item = f64> {
        self.position.iter_mut().zip(self.increments).map(|(position, &increment)| {
            *position = position.wrapping_add(increment);
            let folded = if *position >> 63 == 0 { *position } else { !*position };
            ((folded >> 11) as f64 + 0.5) * f64::EPSILON
        })
    }
}
