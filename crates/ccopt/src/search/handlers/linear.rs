//! A handler that is a linear row.

use conic::{Affine, sparse};

use super::{Approximation, Cuts, Evaluation, Handler, Iterate, Result, Subproblem, recedes};

/// The function is at most zero.
#[derive(Debug)]
pub(super) struct Linear(pub(super) Affine);

impl Handler<'_> for Linear {
    fn approximation(&self) -> Approximation {
        Approximation::Exact
    }

    fn scale(&self) -> f64 {
        self.0.largest()
    }

    fn write_model(&self, subproblem: &mut Subproblem) {
        subproblem.row(self.0.clone(), 1.0);
    }

    fn evaluate(&mut self, iterate: &Iterate<'_>, _: &mut Cuts) -> Result<Evaluation> {
        let floor = self.scale().clamp(f64::MIN_POSITIVE, 1.0).max(self.0.constant.abs());
        let violation =
            self.0.at(iterate.x) / sparse::magnitude(&self.0.terms, iterate.x).max(floor);
        Ok(Evaluation { violation, ..Evaluation::default() })
    }

    fn test_ray(&mut self, direction: &[f64], _: f64, _: &mut Cuts) -> Result<bool> {
        Ok(recedes(&self.0, direction, 0.0))
    }
}
