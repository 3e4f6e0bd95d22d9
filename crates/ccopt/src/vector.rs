//! Dense vectors.

/// The inner product, in order.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    minkowski::dot_in_lanes(a, b, |[sum]| sum)
}

pub(crate) fn norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(|value| value * value).sum::<f64>().sqrt()
}

/// The largest magnitude.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}
