//! A cone program under construction, which remembers the handler behind each row and cone.

use conic::{Affine, Cone, Duals, Program};

use super::cuts::Cut;
use super::tuning::INSIDE;

/// Rows `function ≤ 0`, each with its multiplier, that stand in for a handler's cone.
pub(super) type Linearisation = Vec<(Affine, f64)>;

/// The multipliers of a handler's rows, and of the last cone that it wrote, in its own units.
#[derive(Debug, Clone, Default)]
pub(super) struct OwnDuals {
    pub(super) rows: Vec<f64>,
    pub(super) cone: Vec<f64>,
}

/// Where a row or a cone came from.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tag {
    pub(super) handler: usize,
    /// How far it is loosened when the rows of its chance constraint are loosened by one.
    sensitivity: f64,
    /// How far it is loosened by one unit of an elastic program's slack.
    slack_weight: f64,
    /// What it was multiplied by, so that the solver's absolute tolerance means something to it.
    factor: f64,
}

/// The certain part of a model, followed by what its handlers have written.
#[derive(Debug, Clone)]
pub(super) struct Subproblem {
    pub(super) program: Program,
    /// One for each row after the model's own, and the same for the cones.
    pub(super) rows: Vec<Tag>,
    pub(super) cones: Vec<Tag>,
    /// The handler that is writing, and the size of its numbers.
    writer: (usize, f64),
    /// The first variable that that handler has added.
    first_added: usize,
    /// The number of the problem's own.
    variables: usize,
}

impl Subproblem {
    pub(super) fn new(base: &Program) -> Self {
        let (program, variables) = (base.clone(), base.cost.len());
        Self {
            program,
            rows: Vec::new(),
            cones: Vec::new(),
            writer: (0, 1.0),
            first_added: variables,
            variables,
        }
    }

    pub(super) fn begin(&mut self, handler: usize, scale: f64) {
        self.writer = (handler, scale);
        self.first_added = self.program.cost.len();
    }

    /// A new variable with no cost.
    pub(super) fn variable(&mut self, lower: f64, upper: f64) -> usize {
        self.program.cost.push(0.0);
        self.program.lower.push(lower);
        self.program.upper.push(upper);
        self.program.cost.len() - 1
    }

    pub(super) fn free_variable(&mut self) -> usize {
        self.variable(f64::NEG_INFINITY, f64::INFINITY)
    }

    fn tag(&self, sensitivity: f64, largest: f64) -> Tag {
        let factor = if largest > 0.0 && largest < 1.0 { largest.recip() } else { 1.0 };
        Tag {
            handler: self.writer.0,
            sensitivity: sensitivity * factor,
            slack_weight: sensitivity * factor * self.writer.1,
            factor,
        }
    }

    /// Writes `function ≤ 0`. For `sensitivity` see [`Tag`].
    pub(super) fn row(&mut self, function: Affine, sensitivity: f64) {
        let tag = self.tag(sensitivity, function.largest());
        self.rows.push(tag);
        let function = if tag.factor == 1.0 { function } else { function.scaled(tag.factor) };
        self.program.rows.push(function.at_most_zero());
    }

    /// Writes a cut of the handler that is writing.
    pub(super) fn cut(&mut self, cut: &Cut) {
        let mut function = cut.function.clone();
        let added = function.terms.iter_mut().filter(|term| term.0 >= self.variables);
        added.for_each(|term| term.0 += self.first_added - self.variables);
        self.row(function, cut.sensitivity);
    }

    /// Writes `function ≤ 0`, for a function of order one that only an elastic program loosens.
    pub(super) fn soft_row(&mut self, function: Affine) {
        self.rows.push(Tag {
            handler: self.writer.0,
            sensitivity: 0.0,
            slack_weight: 1.0,
            factor: 1.0,
        });
        self.program.rows.push(function.at_most_zero());
    }

    /// Writes `entries[0] ≥ ‖entries[1..]‖`.
    pub(super) fn cone(&mut self, mut entries: Vec<Affine>, sensitivity: f64) {
        let tag = self.tag(sensitivity, entries.iter().map(Affine::largest).fold(0.0, f64::max));
        if tag.factor != 1.0 {
            entries.iter_mut().for_each(|entry| *entry = entry.scaled(tag.factor));
        }
        self.cones.push(tag);
        self.program.cones.push(Cone { entries });
    }

    /// Writes `head ≥ ½‖parts‖²`, where the head is expected to be of the order of `size`.
    pub(super) fn half_square(
        &mut self,
        head: &Affine,
        parts: impl IntoIterator<Item = Affine>,
        size: f64,
    ) {
        let shifted = |by: f64| Affine { constant: head.constant + by, ..head.clone() };
        let parts = parts.into_iter().map(|part| part.scaled((2.0 * size).sqrt()));
        self.cone([shifted(size), shifted(-size)].into_iter().chain(parts).collect(), 0.0);
    }

    /// Replaces the objective by the least common loosening of all the handlers, the last variable.
    pub(super) fn make_elastic(&mut self) {
        self.program.cost.fill(0.0);
        (self.program.quadratic, self.program.offset) = (Vec::new(), 0.0);
        let slack = self.variable(-INSIDE, f64::INFINITY);
        self.program.cost[slack] = 1.0;
        let first = self.first_row();
        for (row, tag) in self.program.rows[first..]
            .iter_mut()
            .zip(&self.rows)
            .filter(|pair| pair.1.slack_weight != 0.0)
        {
            row.terms.push((slack, -tag.slack_weight));
        }
        let first = self.first_cone();
        let cones = self.program.cones[first..].iter_mut().zip(&self.cones);
        for (cone, tag) in cones.filter(|pair| pair.1.slack_weight != 0.0) {
            cone.entries[0].terms.push((slack, tag.slack_weight));
        }
    }

    /// The index of the first row that a handler wrote.
    pub(super) fn first_row(&self) -> usize {
        self.program.rows.len() - self.rows.len()
    }

    pub(super) fn first_cone(&self) -> usize {
        self.program.cones.len() - self.cones.len()
    }

    /// The tag of each row and cone that a handler wrote, with its multiplier.
    pub(super) fn tagged<'a>(&'a self, duals: &'a Duals) -> impl Iterator<Item = (&'a Tag, f64)> {
        let rows = self.rows.iter().zip(duals.rows[self.first_row()..].iter().copied());
        rows.chain(self.cones.iter().zip(duals.cones[self.first_cone()..].iter().map(|z| z[0])))
    }

    /// For each handler, the gain in the objective per unit by which its rows are loosened.
    pub(super) fn multipliers(&self, duals: &Duals, handlers: usize) -> Vec<f64> {
        let mut multipliers = vec![0.0; handlers];
        for (tag, dual) in self.tagged(duals) {
            multipliers[tag.handler] += tag.sensitivity * dual.max(0.0);
        }
        multipliers
    }

    /// The multipliers of what each handler wrote.
    pub(super) fn duals_by_handler(&self, duals: &Duals, handlers: usize) -> Vec<OwnDuals> {
        let mut own = vec![OwnDuals::default(); handlers];
        for (tag, y) in self.rows.iter().zip(&duals.rows[self.first_row()..]) {
            own[tag.handler].rows.push(y * tag.factor);
        }
        for (tag, z) in self.cones.iter().zip(&duals.cones[self.first_cone()..]) {
            own[tag.handler].cone = z.iter().map(|z| z * tag.factor).collect();
        }
        own
    }

    /// The program and multipliers in which rows, given with their multipliers, stand in for the
    /// cones of the handlers that have any.
    pub(super) fn with_linearisations(
        mut self,
        duals: &Duals,
        linearisations: Vec<Option<Linearisation>>,
    ) -> (Program, Duals) {
        let own = std::iter::repeat_n(true, self.first_cone());
        let stays = own.chain(self.cones.iter().map(|tag| linearisations[tag.handler].is_none()));
        let cones =
            std::mem::take(&mut self.program.cones).into_iter().zip(duals.cones.iter().cloned());
        let kept = cones.zip(stays).filter(|pair| pair.1);
        let mut duals = Duals { rows: duals.rows.clone(), cones: Vec::new() };
        (self.program.cones, duals.cones) = kept.map(|(cone, _)| cone).unzip();
        for (function, dual) in linearisations.into_iter().flatten().flatten() {
            self.program.rows.push(function.at_most_zero());
            duals.rows.push(dual);
        }
        (self.program, duals)
    }
}
