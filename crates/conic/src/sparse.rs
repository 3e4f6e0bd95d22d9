//! Sparse vectors, as lists of (place, value).

/// A sum this small beside its terms is taken for zero.
pub const CANCELLED: f64 = 1e-13;

/// `a + b`, or zero if that is only rounding error.
pub fn sum(a: f64, b: f64) -> f64 {
    if (a + b).abs() < CANCELLED * a.abs() { 0.0 } else { a + b }
}

/// Sorts by place, adds up repeated places and drops zeros.
pub fn merge<K: Ord + Copy>(terms: &mut Vec<(K, f64)>) {
    if !terms.is_sorted_by(|a, b| a.0 < b.0) {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
    }
    terms.retain(|term| term.1 != 0.0);
}

pub fn dot(terms: &[(usize, f64)], x: &[f64]) -> f64 {
    terms.iter().map(|&(j, a)| a * x[j]).sum()
}

/// Σ|aⱼxⱼ|, the size against which a row's violation is measured.
pub fn magnitude(terms: &[(usize, f64)], x: &[f64]) -> f64 {
    terms.iter().map(|&(j, a)| (a * x[j]).abs()).sum()
}

/// The largest coefficient, in magnitude.
pub fn largest(terms: &[(usize, f64)]) -> f64 {
    terms.iter().fold(0.0, |most, term| term.1.abs().max(most))
}

/// The same coefficients for variables that are measured in these units.
pub fn in_units(terms: &[(usize, f64)], units: &[f64]) -> Vec<(usize, f64)> {
    terms.iter().map(|&(j, a)| (j, a * units[j])).collect()
}
