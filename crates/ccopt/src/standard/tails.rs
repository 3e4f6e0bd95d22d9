//! What moments alone tell of the norm of `v = c + Yζ`.
//!
//! By Minkowski's inequality the norm has no heavier moments than the heaviest entry could. The
//! even moments of a symmetric log-concave variable are at most those of Laplace's law.

use layercake::Scalar;

use super::law::Mix;
use crate::model::Base;

/// The floors that are tried for a Student divisor are so many powers of two. With a twentieth of
/// a degree of freedom, the last has a chance of 1e-6.
const FLOORS: i32 = 800;
/// By this moment any bound has underflowed.
const MOMENTS: u32 = 800;
/// These bring a multiple of up to e^300 to within 1e-6 of the least that is safe.
const HALVINGS: usize = 29;

impl Mix {
    /// Whether the bounds here are certain. A covariance that was estimated is not.
    pub(crate) fn has_known_tails(&self) -> bool {
        self.bases().all(|base| match base {
            Base::Sampled { density, is_estimated, .. } => {
                !is_estimated && density.is_log_concave()
            }
            _ => true,
        })
    }

    /// A value that P(‖Yζ‖ > k·s) does not exceed, where s² is the sum of the entries' variances.
    ///
    /// A Student block is normal once its divisor is given, and by Chernoff's bound the square of
    /// that is below t with a chance of at most (e·t)^(ν/2).
    pub(crate) fn norm_tail(&self, k: f64) -> f64 {
        let dofs = || self.bases().filter_map(student_dof);
        let is_normal = self.bases().all(|base| {
            matches!(base, Base::Independent(Scalar::Normal)) || student_dof(base).is_some()
        });
        let Some(dof) = dofs().reduce(f64::min) else { return by_moments(k, is_normal) };
        let blocks = dofs().count() as f64;
        let floors = (1..FLOORS).map(|j| (-f64::from(j)).exp2()).take_while(|t| k * t.sqrt() > 1.0);
        let at = |t: f64| {
            blocks * (std::f64::consts::E * t).powf(0.5 * dof) + by_moments(k * t.sqrt(), is_normal)
        };
        floors.map(at).fold(1.0, f64::min)
    }

    /// About the least k at which [`Self::norm_tail`] is at most `risk`. It may be infinite.
    pub(crate) fn norm_multiple(&self, risk: f64) -> f64 {
        let (mut low, mut high) = (0.0, 1.0_f64);
        while self.norm_tail(high.exp()) > risk {
            if high.exp().is_infinite() {
                return f64::INFINITY;
            }
            (low, high) = (high, 2.0 * high);
        }
        for _ in 0..HALVINGS {
            let middle = 0.5 * (low + high);
            *(if self.norm_tail(middle.exp()) > risk { &mut low } else { &mut high }) = middle;
        }
        high.exp()
    }

    /// A share of its root mean square that ‖v‖ exceeds with a chance of `risk` or more, if one is
    /// known. It is Paley and Zygmund's inequality for ‖v‖².
    pub(crate) fn least_norm_share(&self, risk: f64) -> Option<f64> {
        let kurtosis = if self.is_normal() { 3.0 } else { 6.0 };
        let square = 1.0 - (kurtosis * risk).sqrt();
        (square > 0.0 && self.is_log_concave() && self.has_known_tails()).then(|| square.sqrt())
    }
}

fn student_dof(base: &Base) -> Option<f64> {
    if let Base::StudentT(dof) = base { Some(*dof) } else { None }
}

/// Markov's inequality at the best even moment.
fn by_moments(k: f64, is_normal: bool) -> f64 {
    let growth = |j: f64| (2.0 * j - 1.0) * if is_normal { 1.0 } else { j };
    let ratios = (1..MOMENTS).map(|j| growth(f64::from(j)) / (k * k));
    if k > 1.0 { ratios.take_while(|&ratio| ratio < 1.0).product() } else { 1.0 }
}
