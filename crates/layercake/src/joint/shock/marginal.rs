//! The law of one linear form, as the quadrature reads it.

use std::sync::{Arc, OnceLock};

use super::table::{Feature, Table};
use crate::error::{Result, check_positive};
use crate::scalar::law::Law as _;
use crate::scalar::with_law;
use crate::{ExactLaw, Scalar};

/// The symmetric unimodal law of one number: the shock of a [`CommonShock`](super::CommonShock),
/// or a row's own noise.
#[derive(Debug, Clone)]
pub struct Marginal {
    scale: f64,
    law: Law,
}

#[derive(Debug, Clone)]
enum Law {
    Scalar(Scalar),
    Form(Arc<Form>),
}

#[derive(Debug)]
struct Form {
    law: Arc<dyn ExactLaw>,
    weights: Vec<f64>,
    table: OnceLock<Result<Table>>,
}

impl Marginal {
    /// The law of `scale` times a scalar, in closed form.
    pub fn scalar(law: Scalar, scale: f64) -> Result<Self> {
        check_positive("the scale", scale)?;
        check_positive("the reciprocal of the scale", scale.recip())?;
        Ok(Self { scale, law: Law::Scalar(law) })
    }

    /// The law of `ζ·weights`, which must not be surely zero. It must be unimodal, as it is under
    /// every law of this crate.
    ///
    /// Its first use tabulates it, from a thousand calls of `law` or so, to the accuracy of those
    /// calls. After that it costs about as much as a scalar. Clones share the table.
    pub fn of(law: Arc<dyn ExactLaw>, weights: Vec<f64>) -> Result<Self> {
        let peak = law.tail_gradient(&weights, 0.0, &mut vec![0.0; weights.len()])?.density;
        check_positive("the density of the linear form at zero", peak)?;
        check_positive("the scale of the linear form", peak.recip())?;
        let form = Form { law, weights, table: OnceLock::new() };
        Ok(Self { scale: peak.recip(), law: Law::Form(Arc::new(form)) })
    }

    /// The law, ready to be evaluated.
    pub(super) fn curve(&self) -> Result<Curve<'_>> {
        let shape = match &self.law {
            Law::Scalar(law) => Shape::Scalar(*law),
            Law::Form(form) => {
                let build = || Table::new(&*form.law, &form.weights, self.scale);
                Shape::Table(form.table.get_or_init(build).as_ref().map_err(Clone::clone)?)
            }
        };
        Ok(Curve { scale: self.scale, inverse_scale: self.scale.recip(), shape })
    }
}

/// The tail and the density of a [`Marginal`].
#[derive(Clone, Copy)]
pub(super) struct Curve<'a> {
    /// About the half-width of the density's peak.
    pub(super) scale: f64,
    inverse_scale: f64,
    shape: Shape<'a>,
}

/// A law in units of its scale.
#[derive(Clone, Copy)]
enum Shape<'a> {
    Scalar(Scalar),
    Table(&'a Table),
}

impl Curve<'_> {
    /// `P(X > |x|)` and the density at `x`, which may be infinite.
    #[inline]
    pub(super) fn at(&self, x: f64) -> (f64, f64) {
        let z = x.abs() * self.inverse_scale;
        let (tail, density) = match self.shape {
            _ if z == f64::INFINITY => (0.0, 0.0),
            Shape::Scalar(law) => with_law!(law, L => L::tail(z)),
            Shape::Table(table) => table.at(z),
        };
        (tail, density * self.inverse_scale)
    }

    /// What the law does on the interval from `lower` to `upper`.
    #[inline]
    pub(super) fn between(&self, lower: f64, upper: f64) -> Interval {
        let ((below, at_lower), (above, at_upper)) = (self.at(lower), self.at(upper));
        let (inside, outside) = if lower > 0.0 || upper < 0.0 {
            let inside = (below - above).abs();
            (inside, 1.0 - inside)
        } else {
            ((1.0 - below - above).max(0.0), below + above)
        };
        Interval { inside, outside, densities: [at_lower, at_upper] }
    }

    /// The points where the density is not smooth, in units of the scale.
    pub(super) fn kinks(&self) -> &[f64] {
        match self.shape {
            Shape::Scalar(law) => with_law!(law, L => L::KINKS),
            Shape::Table(table) => &table.kinks,
        }
    }

    /// The places where the density changes fast, in units of the scale.
    pub(super) fn features(&self) -> &[Feature] {
        match self.shape {
            Shape::Scalar(_) => &[Feature::PEAK],
            Shape::Table(table) => &table.features,
        }
    }
}

/// The probabilities of an interval and of the rest, each with the digits of a small one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Interval {
    pub(super) inside: f64,
    pub(super) outside: f64,
    /// At the lower end and at the upper.
    pub(super) densities: [f64; 2],
}
