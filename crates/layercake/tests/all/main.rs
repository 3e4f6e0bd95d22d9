//! The tests of `layercake`, by topic.

mod exact;
mod joint;
mod sampled;
