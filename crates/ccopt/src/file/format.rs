//! Which language a file is in.

use std::path::Path;

use formats::{lp, mps};

/// The language of a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A model file in TOML.
    Toml,
    /// A model file in JSON.
    Json,
    /// A linear or quadratic program in fixed or free MPS.
    Mps,
    /// A linear or quadratic program in the LP format of CPLEX, which other solvers write too.
    Lp,
}

impl Format {
    /// By the extension, and else by the first line.
    pub(super) fn of(path: &Path, text: &str) -> Self {
        match extension(path).as_str() {
            "mps" | "qps" => Self::Mps,
            "lp" => Self::Lp,
            "json" => Self::Json,
            _ if text.trim_start().starts_with(['{', '/']) => Self::Json,
            "toml" => Self::Toml,
            _ if lp::is_lp(text) => Self::Lp,
            _ if mps::is_mps(text) => Self::Mps,
            _ => Self::Toml,
        }
    }
}
/// The end of a file's name in lower case, less any `.gz`.
pub(super) fn extension(path: &Path) -> String {
    let name = path.to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default().to_owned()
}
