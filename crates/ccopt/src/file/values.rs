//! The leaves of a model file: numbers, sizes, and one value or many.

use std::fmt;
use std::marker::PhantomData;

use formats::name::folded;
use formats::number::{self, Decimal};
use schemars::JsonSchema;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{
    self, Deserialize, Deserializer, IntoDeserializer, SeqAccess, Unexpected, Visitor,
};

/// A number other than NaN. It may be written as text, such as `"0.95"`, `"95%"` or `"inf"`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Number(pub f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberVisitor)
    }
}

/// The number that text spells, if it spells one.
pub(super) fn spelled(text: &str) -> Option<f64> {
    // A comma could be either mark, and here there is no other number to tell by.
    let spelled = || number::parse(text, Decimal::Point).filter(|_| !text.contains(','));
    folded(text).parse().ok().or_else(spelled)
}

struct NumberVisitor;

impl Visitor<'_> for NumberVisitor {
    type Value = Number;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Number, E> {
        if value.is_nan() {
            Err(E::custom("NaN is not a usable number"))
        } else {
            Ok(Number(value))
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Number, E> {
        match spelled(text) {
            Some(value) => self.visit_f64(value),
            None => Err(E::invalid_type(Unexpected::Str(text), &self)),
        }
    }
}

/// A whole number, at least 1. One too large to store is kept as the largest, for a limit to
/// refuse.
#[derive(Debug, Clone, Copy, JsonSchema)]
#[schemars(inline, description = "")]
pub(super) struct Count(#[schemars(range(min = 1))] pub usize);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Number::deserialize(deserializer)? {
            Number(value) if value >= 1.0 && value.fract() == 0.0 => Ok(Self(value as usize)),
            Number(value) => Err(de::Error::custom(format!(
                "expected a whole number, at least 1, found {value}"
            ))),
        }
    }
}

/// One value, or an array of them.
#[derive(Debug, Clone, PartialEq, JsonSchema)]
#[schemars(untagged, inline, description = "")]
pub(super) enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> OneOrMany<T> {
    pub(super) fn as_slice(&self) -> &[T] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Many(values) => values,
        }
    }
}

// By hand, since `#[serde(untagged)]` would lose both the cause and the index of a bad element.
impl<'de, T: Deserialize<'de>> Deserialize<'de> for OneOrMany<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(OneOrManyVisitor(PhantomData))
    }
}

struct OneOrManyVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for OneOrManyVisitor<T> {
    type Value = OneOrMany<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("one value or an array")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Self::Value, E> {
        T::deserialize(value.into_deserializer()).map(OneOrMany::One)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        T::deserialize(text.into_deserializer()).map(OneOrMany::One)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(items)).map(OneOrMany::Many)
    }
}
