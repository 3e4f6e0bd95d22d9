//! The keys of a model file. The comments here are the descriptions in its JSON Schema.

use std::fmt;

use indexmap::IndexMap;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema};
use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};

use super::law_names;
use super::numbers::{Numbers, NumbersVisitor};
use super::values::{Count, OneOrMany};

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
    /// A linear or convex expression to minimise.
    pub minimize: Option<String>,
    /// A linear or concave expression to maximise.
    pub maximize: Option<String>,
    /// The name of a chance constraint that gives no risk. Its probability is the objective.
    pub maximize_probability: Option<String>,
    /// Named numbers, arrays and tables.
    #[serde(default)]
    pub data: IndexMap<String, Data>,
    /// The decision variables.
    #[serde(default)]
    pub variables: IndexMap<String, Variable>,
    /// Named expressions, in any order.
    #[serde(default, rename = "let")]
    pub lets: IndexMap<String, Numbers>,
    /// Rows with no random term, such as "sum(x) = 1". An array gives a row for each component.
    #[serde(default)]
    pub constraints: IndexMap<String, String>,
    /// Random numbers and arrays, independent of each other.
    #[serde(default)]
    pub random: IndexMap<String, Random>,
    /// Rows that must hold with a given probability.
    #[serde(default)]
    pub chance: IndexMap<String, Chance>,
    /// An MPS or LP file to start from, relative to this file.
    pub mps: Option<String>,
    /// Treat the integer variables of the MPS or LP file as continuous.
    pub relax_integers: Option<bool>,
    /// Noise to add to rows of the MPS or LP file, by row name.
    #[serde(default)]
    pub noise: IndexMap<String, Noise>,
}

/// An entry of `data`.
#[derive(Debug, JsonSchema)]
#[schemars(untagged, inline, description = "")]
pub(super) enum Data {
    Numbers(Numbers),
    Table(Box<Table>),
}

/// The numbers of a CSV file. One column or one row is a vector.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Table {
    /// The path, relative to this file.
    pub file: String,
    /// Picks one column by name, as a vector.
    pub column: Option<String>,
    /// Picks columns by name and in this order, as a matrix.
    pub columns: Option<OneOrMany<String>>,
    /// The decimal mark, where the file leaves it open.
    #[schemars(extend("enum" = [".", ","]))]
    pub decimal: Option<String>,
    /// Whether the first row holds names, where the file leaves it open.
    pub header: Option<bool>,
}

/// A variable or an array of them, free unless bounded.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table such as { min = 0 }")]
pub(super) struct Variable {
    /// The length of a vector, or the rows and columns of a matrix.
    pub size: Option<Numbers>,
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
    /// The length of a vector, or the rows and columns of a matrix.
    pub size: Option<Numbers>,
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
    pub covariance: Option<Numbers>,
    /// The shape matrix of a Student t or an ellipsoid.
    pub shape: Option<Numbers>,
    /// The degrees of freedom of a Student t.
    pub dof: Option<Numbers>,
    /// The norm of a ball, at least 1; 2 by default.
    pub p: Option<Numbers>,
    /// The radius of a ball; 1 by default.
    pub radius: Option<Numbers>,
    /// The normals n of a polytope, in which every |n . z| is at most 1.
    pub normals: Option<Numbers>,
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

impl Random {
    /// The parameters that are given, by their keys.
    pub(super) fn parameters(&self) -> impl Iterator<Item = (&'static str, &Numbers)> {
        let all = [
            ("mean", &self.mean),
            ("scale", &self.scale),
            ("std", &self.std),
            ("variance", &self.variance),
            ("min", &self.min),
            ("max", &self.max),
            ("covariance", &self.covariance),
            ("shape", &self.shape),
            ("dof", &self.dof),
            ("p", &self.p),
            ("radius", &self.radius),
            ("normals", &self.normals),
        ];
        all.into_iter().filter_map(|(key, numbers)| Some((key, numbers.as_ref()?)))
    }
}

/// Rows that must hold, and how often.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "a table with `holds` or `each`, and `risk` or `probability`"
)]
#[schemars(extend("anyOf" = [{ "required": ["holds"] }, { "required": ["each"] }, { "required": ["rows"] }]))]
pub(super) struct Chance {
    /// A row, or several. All their components hold together.
    pub holds: Option<OneOrMany<String>>,
    /// A row, or several, that gives one chance constraint for each component.
    pub each: Option<OneOrMany<String>>,
    /// Rows of the MPS or LP file, by name, with their noise.
    pub rows: Option<OneOrMany<String>>,
    /// The greatest probability with which the rows may fail.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub risk: Option<Numbers>,
    /// The least probability with which the rows must hold.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub probability: Option<Numbers>,
}

/// What is added to a row of the MPS or LP file. A risk or probability makes it a chance constraint.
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
    pub risk: Option<Numbers>,
    /// The least probability with which the row must hold.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub probability: Option<Numbers>,
}

// By hand, since `#[serde(untagged)]` would lose both the cause and the place of a fault.
impl<'de> Deserialize<'de> for Data {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(DataVisitor)
    }
}

struct DataVisitor;

impl<'de> Visitor<'de> for DataVisitor {
    type Value = Data;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, an array or a table with a `file`")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Data, E> {
        NumbersVisitor.visit_f64(value).map(Data::Numbers)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Data, E> {
        NumbersVisitor.visit_str(text).map(Data::Numbers)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Data, A::Error> {
        NumbersVisitor.visit_seq(items).map(Data::Numbers)
    }

    fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<Data, A::Error> {
        Box::deserialize(MapAccessDeserializer::new(keys)).map(Data::Table)
    }
}
