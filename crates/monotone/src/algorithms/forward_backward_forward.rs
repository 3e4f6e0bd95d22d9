use super::line_search::{LineSearch, impl_roles};
use crate::{Operator, Resolvent, Result, vector};

/// Tseng's forward-backward-forward splitting for `0 ∈ F(z) + B(z)`.
///
/// The update is `y = J_{γB}(z − γF(z))`, `z ← y − γ(F(y) − F(z))`, with the line search of
/// [`Extragradient`](super::Extragradient). It takes any maximal monotone `B`, but `z` may leave the
/// domain of `B`, so `F` must be continuous and monotone on the whole space.
///
/// The point is `y`. The residual is the norm of an element of `F(y) + B(y)`.
///
/// ```
/// use monotone::algorithms::ForwardBackwardForward;
/// use monotone::resolvents::L1Norm;
/// use monotone::{Algorithm, Driver, FnOperator, Stop};
///
/// // Minimise (x − 3)⁴/4 + |x|, whose smooth part has no global Lipschitz constant.
/// let gradient = FnOperator::new(1, |x, value| value[0] = (x[0] - 3.0).powi(3));
/// let mut method = ForwardBackwardForward::new(gradient, L1Norm::new(1), &[-50.0])?;
/// assert_eq!(Driver::new().run(&mut method)?.stop, Stop::Converged);
/// assert!((method.point()[0] - 2.0).abs() < 1e-8);
/// # Ok::<(), monotone::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ForwardBackwardForward<F, B> {
    search: LineSearch<F, B>,
}

impl<F: Operator, B: Resolvent> ForwardBackwardForward<F, B> {
    /// The method for `forward + backward`.
    pub fn new(forward: F, backward: B, start: &[f64]) -> Result<Self> {
        Ok(Self { search: LineSearch::new(forward, backward, start)? })
    }

    fn iterate(&mut self) -> Result<f64> {
        let search = &mut self.search;
        let accepted = search.search()?;
        search.iterate.copy_from_slice(&search.trial);
        vector::add_scaled(&mut search.at_iterate, -1.0, &search.at_trial);
        vector::add_scaled(&mut search.iterate, accepted.step, &search.at_iterate);
        Ok(accepted.residual)
    }
}

impl_roles!(ForwardBackwardForward, Resolvent);
