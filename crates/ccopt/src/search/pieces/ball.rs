//! The piece `centre + multiple·σ(y) ≤ 0`, where σ is the standard deviation of the row's noise.

use conic::Affine;

use super::{Draft, Fidelity, Piece, Reading, Result, Visit, rates, recedes};
use crate::search::ellipsoid::Ellipsoid;
use crate::standard::NoisyRow;

#[derive(Debug)]
pub(super) struct Ball<'a> {
    centre: Affine,
    row: &'a NoisyRow,
    norm: Ellipsoid,
}

impl<'a> Ball<'a> {
    pub(super) fn new(centre: Affine, row: &'a NoisyRow, multiple: f64) -> Self {
        Self { centre, row, norm: Ellipsoid::round(multiple, &row.law.mix.deviations) }
    }
}

impl<'a> Piece<'a> for Ball<'a> {
    fn fidelity(&self) -> Fidelity {
        Fidelity::Exact
    }

    fn scale(&self) -> f64 {
        self.row.largest()
    }

    fn write_model(&self, draft: &mut Draft) {
        if self.row.has_constant_weights() {
            let constant = self.centre.constant + self.norm.value(&self.row.weights_at(&[]));
            return draft.row(Affine { constant, ..self.centre.clone() }, 1.0);
        }
        self.norm.write(&self.centre, &self.row.weights, draft);
    }

    fn read(&mut self, Visit { x, .. }: &Visit<'_>) -> Result<Reading> {
        let value = self.centre.at(x) + self.norm.value(&self.row.weights_at(x));
        Ok(Reading { violation: value / self.row.size(x), ..Reading::default() })
    }

    fn follow(&mut self, direction: &[f64], _: f64) -> Result<bool> {
        let noise = self.norm.value(&rates(&self.row.weights, direction));
        Ok(recedes(&self.centre, direction, noise))
    }
}
