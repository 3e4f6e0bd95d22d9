//! What a solve has learnt that its point does not show, kept for a later solve to start from.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

/// The `start` of a JSON result. A model of single rows with exact laws has none.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub(crate) struct Memory {
    /// The solves that led here, each from the last. It keeps their draws apart.
    pub(crate) solves: u32,
    /// By the name of each chance constraint that is sampled or has several sides.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub(crate) chance: IndexMap<String, Snapshot>,
}

/// The handler of a constraint, at the end of its search.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub(crate) struct Snapshot {
    /// The draws that an evaluation needs, or 0.
    #[serde(skip_serializing_if = "is_zero")]
    pub(crate) draws: u64,
    /// Those that the check needs, or 0.
    #[serde(skip_serializing_if = "is_zero")]
    pub(crate) check_draws: u64,
    /// Its model, which only the handler can read. The numbers are estimates, so single precision
    /// is enough. They are written as one text, which takes one line.
    #[serde(serialize_with = "as_text")]
    pub(crate) model: Vec<f32>,
}

impl Memory {
    pub(crate) fn is_empty(&self) -> bool {
        self.solves == 0
    }
}

impl Snapshot {
    /// The model that is written as this text, if that is all finite numbers.
    pub(crate) fn parse_model(text: &str) -> Option<Vec<f32>> {
        let number = |word: &str| word.parse().ok().filter(|number: &f32| number.is_finite());
        text.split_whitespace().map(number).collect()
    }
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

fn as_text<S: Serializer>(numbers: &[f32], serializer: S) -> Result<S::Ok, S::Error> {
    let words: Vec<String> = numbers.iter().map(|number| format!("{number:?}")).collect();
    serializer.serialize_str(&words.join(" "))
}
