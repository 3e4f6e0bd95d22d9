//! A piece that is a linear row.

use conic::{Affine, sparse};

use super::{Draft, Fidelity, Piece, Reading, Result, Visit, recedes};

/// The function is at most zero.
#[derive(Debug)]
pub(super) struct Linear(pub(super) Affine);

impl Piece<'_> for Linear {
    fn fidelity(&self) -> Fidelity {
        Fidelity::Exact
    }

    fn scale(&self) -> f64 {
        self.0.largest()
    }

    fn write_model(&self, draft: &mut Draft) {
        draft.row(self.0.clone(), 1.0);
    }

    fn read(&mut self, visit: &Visit<'_>) -> Result<Reading> {
        let floor = self.scale().clamp(f64::MIN_POSITIVE, 1.0).max(self.0.constant.abs());
        let violation = self.0.at(visit.x) / sparse::magnitude(&self.0.terms, visit.x).max(floor);
        Ok(Reading { violation, ..Reading::default() })
    }

    fn follow(&mut self, direction: &[f64], _: f64) -> Result<bool> {
        Ok(recedes(&self.0, direction, 0.0))
    }
}
