//! A linear or quadratic program as a file states it.

/// The warning for integer variables that are read as continuous. Their names follow it.
pub(crate) const RELAXED: &str = "integer variables are relaxed to continuous ones, so the answer \
                                  may be fractional, and better than any in whole numbers";

/// An objective, and bounds on columns and on rows. An open side is infinite.
#[derive(Debug, Clone, Default)]
pub struct Program {
    /// The title, which may be empty.
    pub name: String,
    /// The sense of the objective.
    pub maximize: bool,
    /// The name of the objective row, if there is one.
    pub objective: Option<String>,
    /// The constant term of the objective.
    pub constant: f64,
    /// Terms `(i, j, q)` of the objective, each standing for `q * x[i] * x[j]`.
    pub quadratic: Vec<(usize, usize, f64)>,
    /// The line of the first of those terms.
    pub hessian_line: Option<usize>,
    /// The variables, in the file's order.
    pub columns: Vec<Column>,
    /// The constraints, in the file's order.
    pub rows: Vec<Row>,
}

/// A variable.
#[derive(Debug, Clone)]
pub struct Column {
    /// Its name, which no other column has.
    pub name: String,
    /// Its coefficient in the objective.
    pub cost: f64,
    /// The lower bound.
    pub lower: f64,
    /// The upper bound.
    pub upper: f64,
    /// The line that last bounded the column, or else the one that introduced it.
    pub line: usize,
}

/// A constraint.
#[derive(Debug, Clone)]
pub struct Row {
    /// Its name, which no other row has.
    pub name: String,
    /// The lower side.
    pub lower: f64,
    /// The upper side.
    pub upper: f64,
    /// Columns and their coefficients, by increasing column.
    pub entries: Vec<(usize, f64)>,
    /// Further terms `(i, j, q)`, each standing for `q * x[i] * x[j]`.
    pub quadratic: Vec<(usize, usize, f64)>,
    /// The line that introduced the row.
    pub line: usize,
}
