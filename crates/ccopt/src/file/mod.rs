//! Reads models from TOML, JSON, MPS and LP files, and points from solution files.
//!
//! [`read`] takes a file as an editor or a spreadsheet saved it, and builds a [`Model`] through the
//! same methods that you would call. An [`Error`] names the file, the place and the cause; what was
//! read but deserves a look comes back as a [`Warning`]. [`Lp`] attaches noise to an MPS or LP
//! file.
//!
//! ```
//! use ccopt::file::{self, Format, ReadOptions};
//!
//! let text = r#"
//!     minimize = "3*make"
//!     variables.make = { min = 0 }
//!     random.demand = { law = "uniform", min = 90, max = 110 }
//!     chance.served = { holds = "make >= demand", probability = 0.95 }
//! "#;
//! let loaded = file::parse(text, Format::Toml, &ReadOptions::default())?;
//! let cost = loaded.model.solve()?.objective();
//! assert!(cost.is_some_and(|cost| (cost - 3.0 * 109.0).abs() < 1e-4));
//!
//! let misspelt = text.replace(">= demand", ">= demnad");
//! let error = file::parse(&misspelt, Format::Toml, &ReadOptions::default());
//! assert_eq!(
//!     error.unwrap_err().to_string(),
//!     "line 5, column 40: chance.served.holds: unknown name `demnad`; did you mean `demand`?"
//! );
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod data;
mod error;
mod expression;
mod format;
mod law;
mod law_names;
pub mod limits;
mod lp;
mod model;
mod names;
mod nominal;
mod numbers;
mod options;
mod order;
mod outline;
mod perturb;
mod reader;
mod samples;
mod solution;
mod source;
mod spec;
mod start;
mod values;

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use formats::document::{Syntax, with_document};
pub use formats::place::{Excerpt, Place};
use formats::text;

pub use self::data::read_table;
pub use self::error::{Cause, Error, Warning};
pub use self::format::Format;
pub use self::lp::Lp;
use self::options::Models;
pub use self::options::ReadOptions;
pub use self::perturb::{NoiseLaw, Perturbation};
use self::reader::Reader;
pub use self::start::read_start;
use crate::Model;

/// A model that has been read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The model.
    pub model: Model,
    /// The MPS or LP file's own program, if the model is that with chance constraints added.
    /// It has the same variables in the same order.
    pub nominal: Option<Model>,
    /// What the user should be told. The model's results have these among their notes too.
    pub warnings: Vec<Warning>,
    /// Every file that was read: the model's own, then those that it names.
    pub files: Vec<PathBuf>,
}

impl Loaded {
    fn new((mut model, mut nominal): Models, warnings: Vec<Warning>, files: Vec<PathBuf>) -> Self {
        nominal.iter_mut().chain([&mut model]).for_each(|model| error::note(model, &warnings));
        Self { model, nominal, warnings, files }
    }
}

/// Reads a model from a TOML, JSON, MPS or LP file, which may be compressed with gzip.
///
/// A model file may name other files, for `samples` and `mps`. They are read too, from any folder.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, Error> {
    let (path, mut warnings) = (path.as_ref(), Vec::new());
    options.validate()?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let files = RefCell::new(vec![path.to_owned()]);
    let models = source::with_file(path, &mut warnings, |text, warnings| {
        build(text, Format::of(path, text), folder, options, &files, warnings)
    })?;
    Ok(Loaded::new(models, warnings, files.into_inner()))
}

/// Like [`read`], from text in memory. Paths in it are relative to the working directory.
pub fn parse(text: &str, format: Format, options: &ReadOptions) -> Result<Loaded, Error> {
    let (mut warnings, files) = (Vec::new(), RefCell::default());
    options.validate()?;
    let text = text::tidy(text).map_err(Error::of_format)?;
    let models = build(&text, format, Path::new(""), options, &files, &mut warnings)?;
    Ok(Loaded::new(models, warnings, files.into_inner()))
}

/// Reads a value for each of the model's variables, in the order in which they were added.
///
/// The file is a JSON result, or just its `variables`. A vector is an array, or has a key such as
/// `x[0]` for each component. It may also be a `.sol` file of HiGHS, Gurobi, SCIP, CBC, CPLEX or
/// GLPK. Where such a file leaves out zeros, a variable that it does not list is 0.
pub fn read_solution(path: impl AsRef<Path>, model: &Model) -> Result<Vec<f64>, Error> {
    // The only warning is for a guessed code page, and a wrong guess shows as an unknown name.
    let path = path.as_ref();
    source::with_file(path, &mut Vec::new(), |text, _| solution::point(path, text, model))
}

/// The JSON Schema of a model file.
pub fn schema() -> serde_json::Value {
    spec::schema().into()
}

fn build(
    text: &str,
    format: Format,
    folder: &Path,
    options: &ReadOptions,
    files: &RefCell<Vec<PathBuf>>,
    warnings: &mut Vec<Warning>,
) -> Result<Models, Error> {
    let syntax = match format {
        Format::Toml => Syntax::Toml,
        Format::Json => Syntax::Json,
        Format::Mps | Format::Lp => {
            let lp = Lp::new(text, format, options.relax_integers, warnings)?;
            return options.finish(lp, warnings);
        }
    };
    with_document(text, syntax, |document| {
        model::build(&Reader { document, folder, options, files }, warnings)
    })
    .map_err(Error::of_format)?
}
