use super::line_search::{LineSearch, impl_roles};
use crate::resolvents::NormalCone;
use crate::{ConvexSet, Operator, Result, vector};

/// Korpelevich's extragradient method for the variational inequality `0 ∈ F(z) + N_C(z)`.
///
/// The update is `y = Π(z − γF(z))`, `z ← Π(z − γF(y))`. A line search finds `γ` with
/// `γ‖F(y) − F(z)‖ ≤ 0.9‖y − z‖`, so no Lipschitz constant is needed. `F` must be continuous and
/// monotone on `C`, and is evaluated nowhere else.
///
/// The point is `y`. The residual is the norm of an element of `F(y) + N_C(y)`.
#[derive(Clone, Debug)]
pub struct Extragradient<F, C> {
    search: LineSearch<F, NormalCone<C>>,
}

impl<F: Operator, C: ConvexSet> Extragradient<F, C> {
    /// The method for `operator` on `set`, from the projection of `start`.
    pub fn new(operator: F, set: C, start: &[f64]) -> Result<Self> {
        let mut start = start.to_vec();
        set.project(&mut start)?;
        Ok(Self { search: LineSearch::new(operator, NormalCone(set), &start)? })
    }

    fn iterate(&mut self) -> Result<f64> {
        let search = &mut self.search;
        // Projecting here and not after the update also covers a restart from outside the set.
        search.backward.0.project(&mut search.iterate)?;
        let accepted = search.search()?;
        vector::add_scaled(&mut search.iterate, -accepted.step, &search.at_trial);
        Ok(accepted.residual)
    }
}

impl_roles!(Extragradient, ConvexSet);
