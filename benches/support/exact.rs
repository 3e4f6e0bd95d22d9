//! Workloads for the exact oracles.

use layercake::{ExactLaw, IndependentSum, Scalar};

/// The two-sided risk of every workload.
pub const RISK: f64 = 0.01;

/// A row of a model, with room for the oracle's answers.
#[derive(Debug, Clone)]
pub struct Row {
    law: IndependentSum,
    y: Vec<f64>,
    gradient: Vec<f64>,
    diagonal: Vec<f64>,
}

impl Row {
    /// A row whose terms take the given laws in turn, and where term `i` has weight `weight(i)`.
    pub fn new(laws: &[Scalar], terms: usize, weight: impl Fn(usize) -> f64) -> Self {
        let law = IndependentSum::new(laws.iter().copied().cycle().take(terms).collect());
        let y = (0..terms).map(weight).collect();
        Self { law, y, gradient: vec![0.0; terms], diagonal: vec![0.0; terms] }
    }

    /// Weights that fall in equal steps, like those of a diversified portfolio.
    pub fn similar(laws: &[Scalar], terms: usize) -> Self {
        Self::new(laws, terms, |i| 1.0 - i as f64 / terms as f64)
    }

    /// Weights that fall in equal ratios through twelve orders of magnitude.
    pub fn spread(laws: &[Scalar], terms: usize) -> Self {
        Self::new(laws, terms, |i| 1e-12f64.powf(i as f64 / terms as f64))
    }

    /// A few large weights among nearly zero ones, like those at a vertex of a linear program.
    pub fn dominated(laws: &[Scalar], terms: usize) -> Self {
        Self::new(laws, terms, |i| if i < 4 { 1.0 } else { 1e-9 } / (i + 1) as f64)
    }

    /// The quantile with its gradient and curvature, which a solver asks for in each round.
    pub fn quantile_curvature(&mut self) -> layercake::Result<f64> {
        self.law.quantile_curvature(&self.y, RISK, &mut self.gradient, &mut self.diagonal)
    }

    /// The risk at a threshold, with its gradient.
    pub fn tail_gradient(&mut self, t: f64) -> layercake::Result<f64> {
        Ok(self.law.tail_gradient(&self.y, t, &mut self.gradient)?.risk)
    }
}
