//! Euclidean geometry on slices.

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn norm(a: &[f64]) -> f64 {
    length(a.iter().copied())
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    length(a.iter().zip(b).map(|(a, b)| a - b))
}

/// The Euclidean norm, by the slow route only where the squares overflow or underflow.
pub(crate) fn length(entries: impl Iterator<Item = f64> + Clone) -> f64 {
    let squares: f64 = entries.clone().map(|entry| entry * entry).sum();
    if (1e-280..1e280).contains(&squares) { squares.sqrt() } else { entries.fold(0.0, f64::hypot) }
}

/// `a += factor * b`.
pub(crate) fn add_scaled(a: &mut [f64], factor: f64, b: &[f64]) {
    a.iter_mut().zip(b).for_each(|(a, b)| *a += factor * b);
}

/// `a += share * (b - a)`.
pub(crate) fn move_toward(a: &mut [f64], share: f64, b: &[f64]) {
    a.iter_mut().zip(b).for_each(|(a, b)| *a += share * (b - *a));
}

pub(crate) fn scale(a: &mut [f64], factor: f64) {
    a.iter_mut().for_each(|a| *a *= factor);
}
