//! The command line, and what it asks of the library.

use std::path::PathBuf;

use ccopt::file::{self, Loaded, NoiseLaw, Perturbation, ReadOptions};
use ccopt::{Method, Model, Schedule, Settings};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};

use crate::failure::Failure;
use crate::output;

/// Chance-constrained optimization with checked answers
#[derive(Debug, Parser)]
#[command(name = "ccopt", version)]
#[command(after_help = "Exit status: 0 with a checked solution, 1 with none, 2 for bad input.")]
pub(crate) enum Command {
    /// Solve a model, and check the answer
    Solve(Solve),
    /// Test a solution from any tool by plain sampling
    Verify(Verify),
    /// Trace the best objective against the allowed risk
    Sweep(Sweep),
    /// Print the JSON Schema of the model file
    Schema,
}

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) input: Input,
    /// Start from an earlier JSON result, or from just its `variables`
    #[arg(long, value_name = "SOLUTION")]
    pub(crate) start: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) report: Report,
    #[command(flatten)]
    pub(crate) search: Search,
}

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Verify {
    #[command(flatten)]
    pub(crate) input: Input,
    /// A JSON result, just its `variables`, or another solver's .sol file
    pub(crate) solution: PathBuf,
    /// Draws of the noise [default: a million, more for rare risks, fewer for large models]
    #[arg(long, value_name = "N")]
    pub(crate) draws: Option<u64>,
    #[command(flatten)]
    pub(crate) report: Report,
    #[command(flatten)]
    pub(crate) sampling: Sampling,
}

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Sweep {
    #[command(flatten)]
    pub(crate) source: Source,
    /// The risks to give every chance constraint in turn
    #[arg(long, required = true, value_name = "R1,R2,...", value_delimiter = ',')]
    #[arg(value_parser = share)]
    pub(crate) risks: Vec<f64>,
    /// Print JSON in place of the table
    #[arg(long)]
    pub(crate) json: bool,
    /// Write each risk's objective and variables to this file
    #[arg(long, value_name = "FILE")]
    pub(crate) csv: Option<PathBuf>,
    /// Draw the objective against the risk in this file
    #[arg(long, value_name = "FILE.svg")]
    pub(crate) plot: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) search: Search,
}

/// A model, at its own risks or at one given risk.
#[derive(Debug, Clone, Args)]
pub(crate) struct Input {
    #[command(flatten)]
    pub(crate) source: Source,
    /// The risk of every chance constraint, in place of its own: 0.05 or 5%
    #[arg(long, value_name = "R", value_parser = share)]
    pub(crate) risk: Option<f64>,
}

#[derive(Debug, Clone, Args)]
pub(crate) struct Source {
    /// A model in TOML, JSON, MPS or LP, which may be compressed with gzip
    pub(crate) file: PathBuf,
    /// Make an LP's measured coefficients random, with this share of each as its scale
    #[arg(long, value_name = "SHARE", requires = "law", value_parser = share)]
    perturb: Option<f64>,
    /// The law for --perturb: normal, laplace, logistic, uniform or triangular
    #[arg(long, requires = "perturb")]
    law: Option<NoiseLaw>,
    /// Treat an MPS or LP file's integer variables as continuous
    #[arg(long)]
    relax_integers: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Report {
    /// Print JSON in place of the report
    #[arg(long)]
    pub(crate) json: bool,
    /// Do not cut the report's long lists short
    #[arg(long)]
    all: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Search {
    /// auto or vr-spp
    #[arg(long, default_value_t = Settings::default().method)]
    method: Method,
    /// The steps and sample sizes of vr-spp [default: practical]
    #[arg(long, value_parser = schedules())]
    schedule: Option<Schedule>,
    /// The relative gap within which an answer with exact laws is optimal
    #[arg(long, value_name = "T", default_value_t = Settings::default().tolerance)]
    #[arg(value_parser = share)]
    tolerance: f64,
    /// Stop after this long, with the best checked point so far
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Print a line for each round on standard error
    #[arg(long)]
    pub(crate) log: bool,
    #[command(flatten)]
    sampling: Sampling,
}

#[derive(Debug, Args)]
pub(crate) struct Sampling {
    /// The probability that all sampled intervals hold together
    #[arg(long, value_name = "C", default_value_t = Settings::default().confidence)]
    #[arg(value_parser = share)]
    confidence: f64,
    /// One seed gives one result, at any number of threads
    #[arg(long, value_name = "N", default_value_t = Settings::default().seed)]
    seed: u64,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
}

fn schedules() -> impl TypedValueParser<Value = Schedule> {
    PossibleValuesParser::new(["practical", "paper"])
        .map(|name| if name == "paper" { Schedule::Paper } else { Schedule::Practical })
}

/// A number, or a percentage such as `5%`.
fn share(text: &str) -> Result<f64, &'static str> {
    let value = match text.trim().strip_suffix('%').map(str::trim_end) {
        // Moving the point gives the very number that the fraction would; dividing may not.
        Some(percent) => {
            format!("{percent}e-2").parse().or(percent.parse().map(|p: f64| p / 100.0))
        }
        None => text.trim().parse(),
    };
    value.map_err(|_| "expected a number such as 0.05, or a percentage such as 5%")
}

impl Input {
    pub(crate) fn read(&self) -> Result<Loaded, Failure> {
        self.source.read(self.risk)
    }
}

impl Source {
    pub(crate) fn read(&self, risk: Option<f64>) -> Result<Loaded, Failure> {
        let mut options = ReadOptions::default();
        options.relax_integers = self.relax_integers;
        options.risk = risk;
        if let Some((share, law)) = self.perturb.zip(self.law) {
            let risk = risk.ok_or_else(|| Failure::new("--perturb needs --risk, such as 0.05"))?;
            options.perturb = Some(Perturbation::new(share, law, risk)?);
        }
        let loaded = file::read(&self.file, &options)?;
        output::check_stdout(&loaded.files)?;
        Ok(loaded)
    }

    /// The model's own name, or else its file's.
    pub(crate) fn title(&self, model: &Model) -> String {
        let file = self.file.file_name().unwrap_or_default().to_string_lossy();
        model.name().filter(|name| !name.trim().is_empty()).unwrap_or(&file).to_owned()
    }
}

impl Report {
    /// The most entries of one list that the report shows.
    pub(crate) fn most(&self) -> usize {
        if self.all { usize::MAX } else { 15 }
    }
}

impl Search {
    pub(crate) fn settings(&self) -> Result<Settings, Failure> {
        if self.schedule.is_some() && self.method != Method::VrSpp {
            return Err(Failure::new("--schedule needs --method vr-spp"));
        }
        let mut settings = self.sampling.settings()?;
        settings.method = self.method;
        settings.schedule = self.schedule.unwrap_or_default();
        settings.tolerance = self.tolerance;
        settings.time_limit = self.time_limit;
        settings.validate()?;
        Ok(settings)
    }
}

impl Sampling {
    pub(crate) fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = Settings::default();
        settings.confidence = self.confidence;
        settings.seed = self.seed;
        settings.threads = self.threads;
        settings.validate()?;
        Ok(settings)
    }
}
