//! Numbers in a model file: one, an expression of data, or arrays of those.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{
    self, Deserialize, Deserializer, IntoDeserializer, SeqAccess, Unexpected, Visitor,
};

use super::values::{Number, spelled};
use crate::limits::MAX_RANK;
use crate::shape::Shape;

#[derive(Debug, Clone)]
pub(super) enum Numbers {
    One(f64),
    /// Text that is not a number. Its value may have any shape.
    Formula(String),
    Array(Box<Nested>),
}

/// Arrays of one length within each other.
#[derive(Debug, Clone, Default)]
pub(super) struct Nested {
    pub shape: Shape,
    /// With zeros for the formulas.
    pub values: Vec<f64>,
    /// Each stands for one number, at this place.
    pub formulas: Vec<(usize, String)>,
}

impl Numbers {
    pub(super) fn formulas(&self) -> Vec<&str> {
        match self {
            Self::One(_) => Vec::new(),
            Self::Formula(text) => vec![text],
            Self::Array(nested) => nested.formulas.iter().map(|formula| &*formula.1).collect(),
        }
    }

    /// The length of an array of numbers that is written out.
    pub(super) fn length(&self) -> Option<usize> {
        match self {
            Self::Array(nested) if nested.shape.rank() == 1 => Some(nested.values.len()),
            _ => None,
        }
    }
}

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumbersVisitor)
    }
}

pub(super) struct NumbersVisitor;

impl<'de> Visitor<'de> for NumbersVisitor {
    type Value = Numbers;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, an array or an expression of data")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Numbers, E> {
        Number::deserialize(value.into_deserializer()).map(|number| Numbers::One(number.0))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Numbers, E> {
        let is_formula = !text.contains(',') || text.contains(['[', '(', '`']);
        match spelled(text) {
            Some(number) => self.visit_f64(number),
            None if is_formula => Ok(Numbers::Formula(text.to_owned())),
            None => Err(E::invalid_type(Unexpected::Str(text), &"a number with a decimal point")),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Numbers, A::Error> {
        let (mut all, mut count, mut each) = (Nested::default(), 0, None);
        while let Some(item) = items.next_element()? {
            let (place, mut shape) = (all.values.len(), Shape::SCALAR);
            match item {
                Numbers::One(value) => all.values.push(value),
                Numbers::Formula(text) => {
                    all.formulas.push((place, text));
                    all.values.push(0.0);
                }
                Numbers::Array(inner) => {
                    all.formulas
                        .extend(inner.formulas.into_iter().map(|(k, text)| (place + k, text)));
                    all.values.extend(inner.values);
                    shape = inner.shape;
                }
            }
            let first = *each.get_or_insert(shape);
            if shape != first {
                let [own, first] = [shape, first].map(describe);
                return Err(de::Error::custom(format!("row {count} {own}, but row 0 {first}")));
            }
            count += 1;
        }
        all.shape = Shape::new([count].into_iter().chain(each.unwrap_or_default().lengths()))
            .ok_or_else(|| {
                de::Error::custom(format!("an array may have at most {MAX_RANK} axes"))
            })?;
        Ok(Numbers::Array(Box::new(all)))
    }
}

fn describe(row: Shape) -> String {
    match (row.rank(), row.size()) {
        (0, _) => "is one number".to_owned(),
        (1, 1) => "has 1 entry".to_owned(),
        (1, length) => format!("has {length} entries"),
        _ => format!("has the shape {row}"),
    }
}

impl JsonSchema for Numbers {
    fn schema_name() -> Cow<'static, str> {
        "Numbers".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "A number, text such as \"inf\", \"95%\" or an expression of data, or an array of those.",
            "type": ["number", "string", "array"],
            "items": generator.subschema_for::<Self>(),
        })
    }
}
