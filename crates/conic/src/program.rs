//! A cone program, its multipliers, and their values at a point.

use crate::affine::Affine;

/// `lower ≤ Σ coefficient × variable ≤ upper`. A side may be infinite.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub lower: f64,
    pub upper: f64,
}

/// `entries[0] ≥ ‖entries[1..]‖`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cone {
    pub entries: Vec<Affine>,
}

/// Minimise `½xᵀQx + costᵀx + offset` over the bounds, rows and cones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    pub cost: Vec<f64>,
    /// The upper triangle of the positive semidefinite Q. Repeated entries add up.
    pub quadratic: Vec<(usize, usize, f64)>,
    pub offset: f64,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub rows: Vec<Row>,
    pub cones: Vec<Cone>,
}

/// The multipliers in the Lagrangian `f(x) + Σ y·(row − side) − Σ zᵀentries`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Duals {
    /// Positive where the upper side binds, negative where the lower does.
    pub rows: Vec<f64>,
    /// Each lies in its cone.
    pub cones: Vec<Vec<f64>>,
}

/// The sum of the terms at `x`, and the sum of their magnitudes.
pub(crate) fn activity(terms: &[(usize, f64)], x: &[f64]) -> (f64, f64) {
    terms.iter().fold((0.0, 0.0), |(sum, size), &(j, a)| (sum + a * x[j], size + (a * x[j]).abs()))
}

pub(crate) fn norm(values: &[f64]) -> f64 {
    let largest = largest(values.iter().copied());
    if largest == 0.0 {
        return 0.0;
    }
    largest * values.iter().map(|v| (v / largest).powi(2)).sum::<f64>().sqrt()
}

/// The largest magnitude, which is infinite if any value is NaN.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .fold(0.0, |most, v| if v.is_nan() { f64::INFINITY } else { v.abs().max(most) })
}

impl Affine {
    /// The row that says this function is at most zero.
    pub fn at_most_zero(self) -> Row {
        Row { terms: self.terms, lower: f64::NEG_INFINITY, upper: -self.constant }
    }
}

impl Row {
    /// How far `x` is outside the row, relative to max(`floor`, |side|, Σ|aⱼxⱼ|).
    pub fn violation(&self, x: &[f64], floor: f64) -> f64 {
        let (value, size) = activity(&self.terms, x);
        if (self.lower..=self.upper).contains(&value) {
            return 0.0;
        }
        let side = if value < self.lower { self.lower } else { self.upper };
        (value - side).abs() / size.max(side.abs()).max(floor)
    }
}

impl Cone {
    /// The half-space that holds the cone and touches it nearest to `x`. At `x` it is violated by
    /// as much as the cone is.
    pub fn tangent(&self, x: &[f64]) -> Row {
        let mut row = Row { terms: Vec::new(), lower: 0.0, upper: f64::INFINITY };
        let values: Vec<f64> =
            self.entries.iter().map(|e| activity(&e.terms, x).0 + e.constant).collect();
        let length = norm(values.get(1..).unwrap_or_default()).max(f64::MIN_POSITIVE);
        for (k, (entry, value)) in self.entries.iter().zip(values).enumerate() {
            let weight = if k == 0 { 1.0 } else { -value / length };
            row.terms.extend(entry.terms.iter().map(|&(j, a)| (j, weight * a)));
            row.lower -= weight * entry.constant;
        }
        row
    }
}

impl Program {
    pub fn objective(&self, x: &[f64]) -> f64 {
        let linear: f64 = self.cost.iter().zip(x).map(|(c, x)| c * x).sum();
        self.offset + linear + self.curvature(x)
    }

    /// `½xᵀQx`.
    fn curvature(&self, x: &[f64]) -> f64 {
        self.hessian().map(|(i, j, q)| 0.5 * q * x[i] * x[j]).sum()
    }

    /// The entries of both triangles of Q.
    pub fn hessian(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let mirrored = self.quadratic.iter().filter(|e| e.0 != e.1).map(|&(i, j, q)| (j, i, q));
        self.quadratic.iter().copied().chain(mirrored)
    }

    /// The entries of all the cones, in order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = &Affine> {
        self.cones.iter().flat_map(|cone| &cone.entries)
    }

    /// The worst [`Row::violation`] among the rows and cones.
    pub fn violation(&self, x: &[f64], floor: f64) -> f64 {
        let rows = self.rows.iter().map(|row| row.violation(x, floor));
        largest(rows.chain(self.cones.iter().map(|cone| cone.tangent(x).violation(x, floor))))
    }

    /// The least and the greatest value of a function within the bounds of the variables.
    pub fn range(&self, function: &Affine) -> (f64, f64) {
        let constant = function.constant;
        function.terms.iter().fold((constant, constant), |(least, most), &(j, a)| {
            let (low, high) = (a * self.lower[j], a * self.upper[j]);
            (least + low.min(high), most + low.max(high))
        })
    }

    /// The same constraints, with an objective of zero.
    pub fn without_objective(&self) -> Self {
        Self {
            cost: vec![0.0; self.cost.len()],
            quadratic: Vec::new(),
            offset: 0.0,
            ..self.clone()
        }
    }

    /// Whether the variable has no bound on either side.
    pub(crate) fn is_free(&self, variable: usize) -> bool {
        self.lower[variable].is_infinite() && self.upper[variable].is_infinite()
    }

    /// Moves `x` to the nearest point within the bounds.
    pub fn clamp(&self, x: &mut [f64]) {
        for ((x, &lower), &upper) in x.iter_mut().zip(&self.lower).zip(&self.upper) {
            *x = x.max(lower).min(upper);
        }
    }

    /// Checks that lengths and indices agree and that every number is usable.
    pub(crate) fn validate(&self) -> Result<(), &'static str> {
        let n = self.cost.len();
        let usable = |terms: &[(usize, f64)]| terms.iter().all(|&(j, a)| j < n && a.is_finite());
        let sides = |lower: f64, upper: f64| lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        let curved = self.quadratic.iter().all(|&(i, j, q)| i.max(j) < n && q.is_finite());
        if self.lower.len() != n || self.upper.len() != n {
            Err("the bounds and the costs differ in number")
        } else if !self.lower.iter().zip(&self.upper).all(|(&l, &u)| sides(l, u)) {
            Err("a variable's bound is not a number")
        } else if !(curved && self.offset.is_finite() && self.cost.iter().all(|c| c.is_finite())) {
            Err("the objective has a term that is not finite")
        } else if !self.rows.iter().all(|row| usable(&row.terms) && sides(row.lower, row.upper)) {
            Err("a row has a term or side that is not finite")
        } else if !self.entries().all(|entry| usable(&entry.terms) && entry.constant.is_finite()) {
            Err("a cone has a term that is not finite")
        } else {
            Ok(())
        }
    }
}

impl Duals {
    /// Reads the multipliers of the rows and then of the cones' entries from the start of `flat`.
    pub(crate) fn from_flat(program: &Program, flat: &[f64]) -> Self {
        let mut values = flat.iter().copied();
        let mut next = |count: usize| values.by_ref().take(count).collect::<Vec<f64>>();
        let rows = next(program.rows.len());
        Self { rows, cones: program.cones.iter().map(|cone| next(cone.entries.len())).collect() }
    }

    /// The inverse of [`Self::from_flat`].
    pub(crate) fn flat(&self) -> Vec<f64> {
        self.rows.iter().chain(self.cones.iter().flatten()).copied().collect()
    }
}
