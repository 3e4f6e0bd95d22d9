//! Sums of products that keep their digits when large terms cancel.
//!
//! This is Ogita, Rump and Oishi's compensated dot product: the result is as good as if it had been
//! computed in twice the precision.

/// A number held as a rounded part and what the rounding lost.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Compensated {
    high: f64,
    low: f64,
}

impl From<f64> for Compensated {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Compensated {
    /// `constant + terms·x`.
    pub(crate) fn dot(constant: f64, terms: &[(usize, f64)], x: &[f64]) -> Self {
        terms.iter().fold(constant.into(), |sum, &(j, a)| sum + Self::from(a) * x[j])
    }

    pub(crate) fn at(function: &conic::Affine, x: &[f64]) -> Self {
        Self::dot(function.constant, &function.terms, x)
    }

    pub(crate) fn value(self) -> f64 {
        if self.low.is_finite() { self.high + self.low } else { self.high }
    }

    /// What [`Self::value`] loses.
    pub(crate) fn remainder(self) -> f64 {
        let remainder = (self + -self.value()).value();
        if remainder.is_finite() { remainder } else { 0.0 }
    }
}

impl<T: Into<Self>> std::ops::Add<T> for Compensated {
    type Output = Self;

    fn add(self, other: T) -> Self {
        let other = other.into();
        let high = self.high + other.high;
        let taken = high - self.high;
        let lost = (self.high - (high - taken)) + (other.high - taken);
        Self { high, low: self.low + other.low + lost }
    }
}

impl<T: Into<Self>> std::ops::AddAssign<T> for Compensated {
    fn add_assign(&mut self, other: T) {
        *self = *self + other;
    }
}

impl<T: Into<Self>> std::ops::Mul<T> for Compensated {
    type Output = Self;

    fn mul(self, other: T) -> Self {
        let other = other.into();
        let high = self.high * other.high;
        let lost = self.high.mul_add(other.high, -high);
        Self { high, low: lost + self.high * other.low + self.low * (other.high + other.low) }
    }
}

#[cfg(test)]
mod tests {
    use super::Compensated;

    #[test]
    fn agrees_with_whole_numbers_that_a_float_cannot_hold() {
        let (a, b) = (1_700_000_101_i64, 1_700_000_099_i64);
        let terms = [(0, a as f64), (1, -1_700_000_100.0)];
        let sum = Compensated::dot(3.0, &terms, &[b as f64, 1_700_000_100.0]);
        assert_eq!(sum.value(), (3 + a * b - 1_700_000_100 * 1_700_000_100) as f64);

        let product = Compensated::from(a as f64) * b as f64;
        assert_eq!(product.value() as i64 + product.remainder() as i64, a * b);
    }

    #[test]
    fn an_infinite_side_stays_infinite() {
        assert_eq!(Compensated::dot(f64::INFINITY, &[(0, 0.1)], &[3.0]).value(), f64::INFINITY);
    }
}
