//! The handler `centre + multiple·σ(y) ≤ 0`, where σ is the standard deviation of the row's noise.

use conic::Affine;

use super::ellipsoid::Ellipsoid;
use super::{
    Approximation, Cuts, Evaluation, Handler, Iterate, Result, Subproblem, rates, recedes,
};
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

impl<'a> Handler<'a> for Ball<'a> {
    fn approximation(&self) -> Approximation {
        Approximation::Exact
    }

    fn scale(&self) -> f64 {
        self.row.largest()
    }

    fn write_model(&self, subproblem: &mut Subproblem) {
        if self.row.has_constant_weights() {
            let constant = self.centre.constant + self.norm.value(&self.row.weights_at(&[]));
            return subproblem.row(Affine { constant, ..self.centre.clone() }, 1.0);
        }
        self.norm.write(&self.centre, &self.row.weights, subproblem);
    }

    fn evaluate(&mut self, Iterate { x, .. }: &Iterate<'_>, _: &mut Cuts) -> Result<Evaluation> {
        let value = self.centre.at(x) + self.norm.value(&self.row.weights_at(x));
        Ok(Evaluation { violation: value / self.row.size(x), ..Evaluation::default() })
    }

    fn test_ray(&mut self, direction: &[f64], _: f64, _: &mut Cuts) -> Result<bool> {
        let noise = self.norm.value(&rates(&self.row.weights, direction));
        Ok(recedes(&self.centre, direction, noise))
    }
}
