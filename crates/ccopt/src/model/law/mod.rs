//! The law of a random vector, as its user describes it.

mod base;
mod matrix;
mod resolve;
mod samples;

use std::sync::Arc;

use layercake::Scalar;
use layercake::density::Density;

/// A parameter of a [`Law`]: one number for all components, or one for each.
#[derive(Debug, Clone, PartialEq)]
pub struct Parameter(Values);

#[derive(Debug, Clone, PartialEq)]
enum Values {
    All(f64),
    Each(Vec<f64>),
}

impl From<f64> for Parameter {
    fn from(value: f64) -> Self {
        Self(Values::All(value))
    }
}

impl From<Vec<f64>> for Parameter {
    fn from(values: Vec<f64>) -> Self {
        Self(Values::Each(values))
    }
}

impl From<&Vec<f64>> for Parameter {
    fn from(values: &Vec<f64>) -> Self {
        values.clone().into()
    }
}

impl From<&[f64]> for Parameter {
    fn from(values: &[f64]) -> Self {
        values.to_vec().into()
    }
}

impl<const N: usize> From<[f64; N]> for Parameter {
    fn from(values: [f64; N]) -> Self {
        values.to_vec().into()
    }
}

/// The parameter at fault, and the cause.
type Fault = (&'static str, String);

type Rows = Vec<Vec<f64>>;

fn rows(matrix: impl IntoIterator<Item: AsRef<[f64]>>) -> Rows {
    matrix.into_iter().map(|row| row.as_ref().to_vec()).collect()
}

#[derive(Debug, Clone)]
enum Family {
    Independent(Scalar),
    StudentT { dof: f64 },
    Ball { p: f64 },
    Ellipsoid,
    Polytope(Rows),
    Custom(Arc<dyn Density>),
}

#[derive(Debug, Clone)]
enum Spread {
    Scale(Parameter),
    Std(Parameter),
    Variance(Parameter),
    Range(Parameter, Parameter),
    Radius(f64),
    Shape(Rows),
    Covariance(Rows),
    Samples(Rows),
}

/// The law of a random vector: a family, a mean (zero unless given) and one kind of spread.
///
/// Arrays, matrices or [`size`](Self::size) make a vector.
/// [`Model::random`](crate::Model::random) checks the parameters.
///
/// ```
/// use ccopt::{Law, Model};
///
/// let mut model = Model::new();
/// let wind = model.random("wind", Law::laplace().std([30.0, 45.0]))?;
/// let yield_ = model.random("yield", Law::uniform().range(2.0, 3.5).size(4))?;
/// let demand = Law::normal().mean([9.0, 7.0]).covariance([[4.0, 1.0], [1.0, 2.0]]);
/// let demand = model.random("demand", demand)?;
/// assert_eq!((wind.len(), yield_.len(), demand.len()), (2, 4, 2));
/// # Ok::<(), ccopt::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use = "a law does nothing until it is given to a model"]
pub struct Law {
    family: Family,
    size: Option<usize>,
    mean: Option<Parameter>,
    /// All that were given; more than one is an error.
    spreads: Vec<Spread>,
}

impl Law {
    fn of(family: Family) -> Self {
        Self { family, size: None, mean: None, spreads: Vec::new() }
    }

    /// Independent components that each have this law.
    pub(crate) fn independent(scalar: Scalar) -> Self {
        Self::of(Family::Independent(scalar))
    }

    pub(crate) fn stated_size(&self) -> Option<usize> {
        self.size
    }

    fn spread(mut self, spread: Spread) -> Self {
        self.spreads.push(spread);
        self
    }

    /// Normal components, independent unless a [`covariance`](Self::covariance) or
    /// [`samples`](Self::samples) are given. The scale is the standard deviation.
    pub fn normal() -> Self {
        Self::independent(Scalar::Normal)
    }

    /// Independent Laplace components, with density ∝ exp(−|z| / scale).
    pub fn laplace() -> Self {
        Self::independent(Scalar::Laplace)
    }

    /// Independent logistic components, with distribution 1 / (1 + exp(−z / scale)).
    pub fn logistic() -> Self {
        Self::independent(Scalar::Logistic)
    }

    /// Independent uniform components. The scale is the half-width.
    pub fn uniform() -> Self {
        Self::independent(Scalar::Uniform)
    }

    /// Independent symmetric triangular components. The scale is the half-width.
    pub fn triangular() -> Self {
        Self::independent(Scalar::Triangular)
    }

    /// The multivariate Student t with `dof` degrees of freedom. Its components are never
    /// independent. It is not log-concave: a row that mixes it with other noise is not known to be
    /// convex.
    pub fn student_t(dof: f64) -> Self {
        Self::of(Family::StudentT { dof })
    }

    /// Uniform on the ball of the `p`-norm, 1 ≤ p ≤ ∞, with [`radius`](Self::radius) 1 by default.
    pub fn uniform_ball(size: usize, p: f64) -> Self {
        Self::of(Family::Ball { p }).size(size)
    }

    /// Uniform on the ellipsoid zᵀS⁻¹z ≤ 1, where S is `shape`.
    pub fn uniform_ellipsoid(shape: impl IntoIterator<Item: AsRef<[f64]>>) -> Self {
        Self::of(Family::Ellipsoid).shape(shape)
    }

    /// Uniform where |nᵢ · z| ≤ 1 for each of these `normals`.
    pub fn uniform_polytope(normals: impl IntoIterator<Item: AsRef<[f64]>>) -> Self {
        Self::of(Family::Polytope(rows(normals)))
    }

    /// Any symmetric density of the [`layercake`] crate, your own included. Its probabilities are
    /// sampled.
    pub fn from_density(density: impl Density) -> Self {
        Self::of(Family::Custom(Arc::new(density)))
    }

    /// The number of components.
    pub fn size(mut self, size: usize) -> Self {
        self.size = Some(size);
        self
    }

    /// The centre of symmetry.
    pub fn mean(mut self, mean: impl Into<Parameter>) -> Self {
        self.mean = Some(mean.into());
        self
    }

    /// The scale of each component, as the family defines it.
    pub fn scale(self, scale: impl Into<Parameter>) -> Self {
        self.spread(Spread::Scale(scale.into()))
    }

    /// The standard deviation of each component.
    pub fn std(self, std: impl Into<Parameter>) -> Self {
        self.spread(Spread::Std(std.into()))
    }

    /// The variance of each component.
    pub fn variance(self, variance: impl Into<Parameter>) -> Self {
        self.spread(Spread::Variance(variance.into()))
    }

    /// The ends of a uniform or triangular law, in place of its mean and scale.
    pub fn range(self, min: impl Into<Parameter>, max: impl Into<Parameter>) -> Self {
        self.spread(Spread::Range(min.into(), max.into()))
    }

    /// The radius of a ball.
    pub fn radius(self, radius: f64) -> Self {
        self.spread(Spread::Radius(radius))
    }

    /// The shape matrix of a Student t, by rows. It may be singular.
    pub fn shape(self, shape: impl IntoIterator<Item: AsRef<[f64]>>) -> Self {
        self.spread(Spread::Shape(rows(shape)))
    }

    /// The covariance of a normal law or a Student t, by rows. It may be singular.
    pub fn covariance(self, covariance: impl IntoIterator<Item: AsRef<[f64]>>) -> Self {
        self.spread(Spread::Covariance(rows(covariance)))
    }

    /// Fits a normal law or a Student t to observations, one to a row: their mean, unless a
    /// [`mean`](Self::mean) is given, and their covariance with divisor n − 1.
    ///
    /// The fit is then taken as exact. Where the observations are few for the parameters, the true
    /// risk can be much higher than stated, and every result has a note that says so.
    pub fn samples(self, observations: impl IntoIterator<Item: AsRef<[f64]>>) -> Self {
        self.spread(Spread::Samples(rows(observations)))
    }
}
