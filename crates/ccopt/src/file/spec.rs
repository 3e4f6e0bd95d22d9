//! The keys of a model file. The comments here are the descriptions in its JSON Schema.

use indexmap::IndexMap;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema};
use serde::Deserialize;

use super::law_names;
use super::values::{Count, Number, OneOrMany};

type Numbers = OneOrMany<Number>;
pub(super) type Matrix = Vec<Vec<Number>>;

/// The JSON Schema of a model file, in which every object may have a `$comment`.
pub(super) fn schema() -> Schema {
    let allow_comment = |schema: &mut Schema| {
        if schema.get("type").is_some_and(|kind| kind == "object") {
            let remark = serde_json::json!({
                "description": "A remark. It is not read.",
                "type": ["string", "array"],
                "items": { "type": "string" },
            });
            schema
                .insert("patternProperties".into(), serde_json::json!({ "^\\$comment$": remark }));
        }
    };
    let mut schema = schemars::schema_for!(ModelFile);
    RecursiveTransform(allow_comment).transform(&mut schema);
    schema
}

/// A chance-constrained program, in TOML or JSON.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table with keys such as `minimize` and `variables`")]
#[schemars(rename = "ccopt model")]
#[schemars(extend("anyOf" = [
    { "required": ["minimize", "variables"] },
    { "required": ["maximize", "variables"] },
    { "required": ["maximize_probability", "variables"] },
    { "required": ["mps"] },
]))]
pub(super) struct ModelFile {
    /// The address of this schema, for editors. It is not read.
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    /// The version of the format, which is 1.
    #[schemars(range(max = 1))]
    pub version: Option<Count>,
    /// A title.
    pub name: Option<String>,
    /// A linear or convex quadratic expression to minimise.
    pub minimize: Option<String>,
    /// A linear or concave quadratic expression to maximise.
    pub maximize: Option<String>,
    /// The name of a chance constraint that gives no risk. Its probability is the objective.
    pub maximize_probability: Option<String>,
    /// Named numbers and vectors.
    #[serde(default)]
    pub data: IndexMap<String, Numbers>,
    /// The decision variables.
    #[serde(default)]
    pub variables: IndexMap<String, Variable>,
    /// Linear rows with no random term, such as "sum(x) = 1".
    #[serde(default)]
    pub constraints: IndexMap<String, String>,
    /// Random numbers and vectors, independent of each other.
    #[serde(default)]
    pub random: IndexMap<String, Random>,
    /// Rows that must hold with a given probability.
    #[serde(default)]
    pub chance: IndexMap<String, Chance>,
    /// An MPS file to start from, relative to this file.
    pub mps: Option<String>,
    /// Treat the integer variables of the MPS file as continuous.
    pub relax_integers: Option<bool>,
    /// Noise to add to rows of the MPS file, by row name.
    #[serde(default)]
    pub noise: IndexMap<String, Noise>,
}

/// A variable or a vector of them, free unless bounded.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table such as { min = 0 }")]
pub(super) struct Variable {
    /// Makes a vector of this length.
    pub size: Option<Count>,
    /// The lower bound, for all components or for each.
    pub min: Option<Numbers>,
    /// The upper bound, for all components or for each.
    pub max: Option<Numbers>,
}

/// A law, with one kind of spread.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table with a `law`")]
pub(super) struct Random {
    /// The family.
    #[schemars(extend("enum" = law_names::all()))]
    pub law: String,
    /// The number of components.
    pub size: Option<Count>,
    /// The centre; 0 by default.
    pub mean: Option<Numbers>,
    /// The scale; for uniform and triangular laws, the half-width.
    pub scale: Option<Numbers>,
    /// The standard deviation.
    pub std: Option<Numbers>,
    /// The variance.
    pub variance: Option<Numbers>,
    /// The lower end of a uniform or triangular law.
    pub min: Option<Numbers>,
    /// The upper end of a uniform or triangular law.
    pub max: Option<Numbers>,
    /// The covariance of a normal law or a Student t. It may be singular.
    pub covariance: Option<Matrix>,
    /// The shape matrix of a Student t or an ellipsoid.
    pub shape: Option<Matrix>,
    /// The degrees of freedom of a Student t.
    pub dof: Option<Number>,
    /// The norm of a ball, at least 1; 2 by default.
    pub p: Option<Number>,
    /// The radius of a ball; 1 by default.
    pub radius: Option<Number>,
    /// The normals n of a polytope, in which every |n . z| is at most 1.
    pub normals: Option<Matrix>,
    /// A CSV file, relative to this file, to which a normal law or a Student t is fitted.
    pub samples: Option<String>,
    /// The columns of the samples to use, by name and in this order.
    pub columns: Option<OneOrMany<String>>,
    /// The decimal mark of the samples, where the file leaves it open.
    #[schemars(extend("enum" = [".", ","]))]
    pub decimal: Option<String>,
    /// Whether the samples have a row of column names, where the file leaves it open.
    pub header: Option<bool>,
}

/// Rows that must hold together, and how often.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table with `holds`, and `risk` or `probability`")]
#[schemars(extend("anyOf" = [{ "required": ["holds"] }, { "required": ["rows"] }]))]
pub(super) struct Chance {
    /// A row, or an array of rows.
    pub holds: Option<OneOrMany<String>>,
    /// Rows of the MPS file, by name, with their noise.
    pub rows: Option<OneOrMany<String>>,
    /// The greatest probability with which the rows may fail.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub risk: Option<Number>,
    /// The least probability with which the rows must hold.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub probability: Option<Number>,
}

/// What is added to a row of the MPS file. A risk or probability makes it a chance constraint.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table with `coefficients` or `rhs`")]
#[schemars(extend("anyOf" = [{ "required": ["coefficients"] }, { "required": ["rhs"] }]))]
pub(super) struct Noise {
    /// An expression in random terms to add to the coefficient of each named column.
    #[serde(default)]
    pub coefficients: IndexMap<String, String>,
    /// An expression in random terms to add to the right-hand side.
    pub rhs: Option<String>,
    /// The greatest probability with which the row may fail.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub risk: Option<Number>,
    /// The least probability with which the row must hold.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub probability: Option<Number>,
}
