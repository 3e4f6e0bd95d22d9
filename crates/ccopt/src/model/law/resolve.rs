//! Checks a law's parameters, and writes it as mean + factor × base noise.

use layercake::Scalar;
use nalgebra::DMatrix;

use super::matrix::matrix;
use super::{Family, Fault, Law, Parameter, Rows, Spread, Values, samples};
use crate::model::noise::{Distribution, Factor};

impl Law {
    /// What a result should say of this law, after its name.
    pub(in crate::model) fn caveat(&self) -> Option<String> {
        let [Spread::Samples(rows)] = &self.spreads[..] else { return None };
        samples::scarcity(rows.len(), rows.first()?.len(), self.mean.is_none())
    }

    /// `room` is how many more random terms the model may take.
    pub(in crate::model) fn resolve(self, room: usize) -> Result<Distribution, Fault> {
        let spread = self.only_spread()?;
        let size = self.common_size(spread, room)?;
        let (base, implied) = self.family.base(size)?;
        let mut mean = self.mean.as_ref().map(|mean| mean.expand("mean", size)).transpose()?;
        let Some(spread) = spread else {
            let factor = implied.map_or_else(|| Factor::Diagonal(vec![1.0; size]), Factor::Dense);
            return Ok(Distribution {
                mean: mean.unwrap_or_else(|| vec![0.0; size]),
                factor,
                base,
            });
        };
        let name = spread.name();
        let deviation = || self.family.deviation().map_err(|cause| (name, cause));
        let factor = match spread {
            Spread::Scale(scale) => Factor::Diagonal(scale.spreads(name, size, |s| s)?),
            Spread::Radius(radius) => {
                Factor::Diagonal(Parameter::from(*radius).spreads(name, size, |r| r)?)
            }
            Spread::Std(std) => {
                let unit = deviation()?;
                Factor::Diagonal(std.spreads(name, size, |s| s / unit)?)
            }
            Spread::Variance(variance) => {
                let unit = deviation()?;
                Factor::Diagonal(variance.spreads(name, size, |v| v.sqrt() / unit)?)
            }
            Spread::Range(min, max) => {
                if mean.is_some() {
                    return Err(("mean", "`min` and `max` already fix the mean".to_owned()));
                }
                let (centre, half_width) = centre_and_half_width(min, max, size)?;
                mean = Some(centre);
                Factor::Diagonal(half_width)
            }
            Spread::Shape(rows) => Factor::Dense(square_root(name, rows)?),
            Spread::Covariance(rows) => Factor::Dense(square_root(name, rows)? / deviation()?),
            Spread::Samples(rows) => {
                let (centre, factor) =
                    samples::fit(matrix(name, rows)?).map_err(|cause| (name, cause))?;
                mean.get_or_insert(centre);
                Factor::Dense(factor / deviation()?)
            }
        };
        let factor = match (factor, implied) {
            (Factor::Diagonal(scales), Some(implied)) => {
                Factor::Dense(implied.map_with_location(|i, _, entry| scales[i] * entry))
            }
            (factor, _) => factor,
        };
        let mean = mean.unwrap_or_else(|| vec![0.0; size]);
        if !(factor.is_finite() && mean.iter().all(|m| m.is_finite())) {
            return Err((name, "its numbers are too large to compute with".to_owned()));
        }
        if matches!(self.family, Family::Ellipsoid) && factor.columns() < size {
            return Err((
                name,
                "it is singular, and an ellipsoid needs a positive definite shape".to_owned(),
            ));
        }
        Ok(Distribution { mean, factor, base })
    }

    fn only_spread(&self) -> Result<Option<&Spread>, Fault> {
        let (family, allowed) = self.family.spreads();
        let needed = matches!(self.family, Family::Independent(_) | Family::StudentT { .. });
        let list = || allowed.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        if let Some(spread) = self.spreads.iter().find(|spread| !allowed.contains(&spread.name())) {
            let others =
                if allowed.is_empty() { String::new() } else { format!("; it takes {}", list()) };
            return Err((spread.name(), format!("the {family} law has no such parameter{others}")));
        }
        match &self.spreads[..] {
            [] if needed => Err(("scale", format!("the {family} law needs one of {}", list()))),
            [first, second, ..] => {
                Err((second.name(), format!("`{}` already gives the spread", first.name())))
            }
            spreads => Ok(spreads.first()),
        }
    }

    /// The size that all the parameters agree on.
    fn common_size(&self, spread: Option<&Spread>, room: usize) -> Result<usize, Fault> {
        let width = |rows: &Rows| Some(rows.first().map_or(0, Vec::len));
        let mut claims = vec![("size", self.size)];
        match &self.family {
            Family::Polytope(normals) => claims.push(("normals", width(normals))),
            Family::Custom(density) => claims.push(("density", Some(density.dimension()))),
            _ => {}
        }
        claims.push(("mean", self.mean.as_ref().and_then(Parameter::len)));
        match spread {
            Some(s @ (Spread::Scale(p) | Spread::Std(p) | Spread::Variance(p))) => {
                claims.push((s.name(), p.len()))
            }
            Some(s @ (Spread::Shape(rows) | Spread::Covariance(rows))) => {
                claims.push((s.name(), Some(rows.len())))
            }
            Some(Spread::Range(min, max)) => {
                claims.extend([("min", min.len()), ("max", max.len())])
            }
            Some(Spread::Samples(rows)) => claims.push(("samples", width(rows))),
            Some(Spread::Radius(_)) | None => {}
        }
        let mut claims = claims.into_iter().filter_map(|(name, size)| Some((name, size?)));
        let (first, size) = claims.next().unwrap_or(("size", 1));
        if let Some((name, other)) = claims.find(|claim| claim.1 != size) {
            Err((name, format!("it gives {other} components, but `{first}` gives {size}")))
        } else if size == 0 {
            Err((first, "it gives no component".to_owned()))
        } else if size > room {
            let limit = crate::limits::MAX_DIMENSION;
            Err((
                first,
                format!("{size} components take the model past the limit of {limit} random terms"),
            ))
        } else {
            Ok(size)
        }
    }
}

impl Family {
    /// The family's name, and the kinds of spread that it takes.
    fn spreads(&self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Independent(scalar @ Scalar::Normal) => {
                (scalar.name(), &["scale", "std", "variance", "covariance", "samples"])
            }
            Self::Independent(scalar @ (Scalar::Uniform | Scalar::Triangular)) => {
                (scalar.name(), &["scale", "std", "variance", "min"])
            }
            Self::Independent(scalar) => (scalar.name(), &["scale", "std", "variance"]),
            Self::StudentT { .. } => {
                ("student_t", &["scale", "std", "variance", "shape", "covariance", "samples"])
            }
            Self::Ball { .. } => ("uniform_ball", &["radius"]),
            Self::Ellipsoid => ("uniform_ellipsoid", &["shape"]),
            Self::Polytope(_) => ("uniform_polytope", &[]),
            Self::Custom(_) => ("custom", &["scale"]),
        }
    }

    /// The standard deviation of a component at unit scale.
    fn deviation(&self) -> Result<f64, String> {
        match *self {
            Self::Independent(scalar) => Ok(scalar.variance().sqrt()),
            Self::StudentT { dof } if dof > 2.0 => Ok((dof / (dof - 2.0)).sqrt()),
            _ => {
                Err("a Student t has a variance only when `dof` exceeds 2; give `scale` or `shape`"
                    .to_owned())
            }
        }
    }
}

impl Spread {
    fn name(&self) -> &'static str {
        match self {
            Self::Scale(_) => "scale",
            Self::Std(_) => "std",
            Self::Variance(_) => "variance",
            Self::Range(..) => "min",
            Self::Radius(_) => "radius",
            Self::Shape(_) => "shape",
            Self::Covariance(_) => "covariance",
            Self::Samples(_) => "samples",
        }
    }
}

impl Parameter {
    fn len(&self) -> Option<usize> {
        match &self.0 {
            Values::All(_) => None,
            Values::Each(values) => Some(values.len()),
        }
    }

    fn expand(&self, name: &'static str, size: usize) -> Result<Vec<f64>, Fault> {
        let values = match &self.0 {
            Values::All(value) => vec![*value; size],
            Values::Each(values) => values.clone(),
        };
        match values.iter().position(|value| !value.is_finite()) {
            Some(i) => {
                Err((name, format!("{} is {}, and must be finite", self.entry(i), values[i])))
            }
            None => Ok(values),
        }
    }

    /// The scales that `to_scale` makes of these values, which may be zero but not negative.
    fn spreads(
        &self,
        name: &'static str,
        size: usize,
        to_scale: impl Fn(f64) -> f64,
    ) -> Result<Vec<f64>, Fault> {
        let values = self.expand(name, size)?;
        match values.iter().position(|&value| value < 0.0) {
            Some(i) => {
                Err((name, format!("{} is {}, and must not be negative", self.entry(i), values[i])))
            }
            None => Ok(values.into_iter().map(to_scale).collect()),
        }
    }

    fn entry(&self, index: usize) -> String {
        self.len().map_or_else(|| "it".to_owned(), |_| format!("entry {index}"))
    }
}

fn centre_and_half_width(
    min: &Parameter,
    max: &Parameter,
    size: usize,
) -> Result<(Vec<f64>, Vec<f64>), Fault> {
    let (low, high) = (min.expand("min", size)?, max.expand("max", size)?);
    if let Some(i) = (0..size).find(|&i| low[i] > high[i]) {
        return Err((
            "min",
            format!("{} is {}, above the `max` of {}", min.entry(i), low[i], high[i]),
        ));
    }
    Ok(low.iter().zip(&high).map(|(a, b)| (a / 2.0 + b / 2.0, b / 2.0 - a / 2.0)).unzip())
}

fn square_root(name: &'static str, rows: &Rows) -> Result<DMatrix<f64>, Fault> {
    let matrix = matrix(name, rows)?;
    if !matrix.is_square() {
        return Err((
            name,
            format!(
                "it has {} rows of {} entries, and must be square",
                matrix.nrows(),
                matrix.ncols()
            ),
        ));
    }
    layercake::psd_factor(&matrix).map_err(|error| (name, error.to_string()))
}
