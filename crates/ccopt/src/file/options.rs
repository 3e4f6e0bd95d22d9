//! What the caller changes about a model as it is read.

use super::error::{Error, Warning};
use super::lp::Lp;
use super::perturb::Perturbation;
use crate::Model;

/// A model, and its nominal program.
pub(super) type Models = (Model, Option<Model>);

/// What to change about a model as it is read. The default changes nothing.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Treat the integer variables of an MPS or LP file as continuous, rather than refuse them.
    pub relax_integers: bool,
    /// Make the measured coefficients of an MPS or LP file random, as [`Lp::perturb`] does.
    pub perturb: Option<Perturbation>,
    /// The risk of every chance constraint, in place of its own.
    pub risk: Option<f64>,
}

impl ReadOptions {
    pub(super) fn validate(&self) -> Result<(), Error> {
        Ok(self.risk.map_or(Ok(()), |risk| Model::new().set_risk(risk))?)
    }

    /// The models of a program, which is perturbed first if that is asked for.
    pub(super) fn finish(&self, mut lp: Lp, warnings: &mut Vec<Warning>) -> Result<Models, Error> {
        if let Some(mut perturbation) = self.perturb {
            perturbation.risk = self.risk.unwrap_or(perturbation.risk);
            lp.perturb(&perturbation)?;
            warnings.append(&mut lp.warnings);
        }
        let has_noise = self.perturb.is_some() || !lp.model.chances.is_empty();
        let nominal = has_noise.then(|| lp.nominal()).transpose()?;
        Ok((lp.into_model()?, nominal))
    }
}
