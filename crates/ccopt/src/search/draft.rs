//! A cone program under construction, which remembers the piece behind each row and cone.

use conic::{Affine, Cone, Duals, Program};

/// Rows `function ≤ 0`, each with its multiplier, that stand in for a piece's cone.
pub(super) type Substitute = Vec<(Affine, f64)>;

/// The multipliers of a piece's rows, and of the last cone that it wrote, in its own units.
#[derive(Debug, Clone, Default)]
pub(super) struct OwnDuals {
    pub(super) rows: Vec<f64>,
    pub(super) cone: Vec<f64>,
}

/// Where a row or a cone came from.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tag {
    pub(super) piece: usize,
    /// How far it is loosened when the rows of its chance constraint are loosened by one.
    give: f64,
    /// How far it is loosened by one unit of an elastic program's slack.
    stretch: f64,
    /// What it was multiplied by, so that the solver's absolute tolerance means something to it.
    factor: f64,
}

/// The certain part of a model, followed by what its pieces have written.
#[derive(Debug, Clone)]
pub(super) struct Draft {
    pub(super) program: Program,
    /// One for each row after the model's own.
    pub(super) rows: Vec<Tag>,
    pub(super) cones: Vec<Tag>,
    /// The piece that is writing, and the size of its numbers.
    writer: (usize, f64),
}

impl Draft {
    pub(super) fn new(base: &Program) -> Self {
        Self { program: base.clone(), rows: Vec::new(), cones: Vec::new(), writer: (0, 1.0) }
    }

    pub(super) fn begin(&mut self, piece: usize, scale: f64) {
        self.writer = (piece, scale);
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

    fn tag(&self, give: f64, largest: f64) -> Tag {
        let factor = if largest > 0.0 && largest < 1.0 { largest.recip() } else { 1.0 };
        Tag {
            piece: self.writer.0,
            give: give * factor,
            stretch: give * factor * self.writer.1,
            factor,
        }
    }

    /// Writes `function ≤ 0`. For `give` see [`Tag`].
    pub(super) fn row(&mut self, function: Affine, give: f64) {
        let tag = self.tag(give, function.largest());
        self.rows.push(tag);
        let function = if tag.factor == 1.0 { function } else { function.scaled(tag.factor) };
        self.program.rows.push(function.at_most_zero());
    }

    /// Writes `function ≤ 0`, for a function of order one that only an elastic program loosens.
    pub(super) fn soft_row(&mut self, function: Affine) {
        self.rows.push(Tag { piece: self.writer.0, give: 0.0, stretch: 1.0, factor: 1.0 });
        self.program.rows.push(function.at_most_zero());
    }

    /// Writes `entries[0] ≥ ‖entries[1..]‖`.
    pub(super) fn cone(&mut self, mut entries: Vec<Affine>, give: f64) {
        let tag = self.tag(give, entries.iter().map(Affine::largest).fold(0.0, f64::max));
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

    pub(super) fn drop_objective(&mut self) {
        self.program.cost.fill(0.0);
        self.program.quadratic.clear();
        self.program.offset = 0.0;
    }

    /// Replaces the objective by the least common loosening of all the pieces, the last variable.
    pub(super) fn make_elastic(&mut self) {
        self.drop_objective();
        let slack = self.variable(-0.01, f64::INFINITY);
        self.program.cost[slack] = 1.0;
        let first = self.first_row();
        for (row, tag) in self.program.rows[first..]
            .iter_mut()
            .zip(&self.rows)
            .filter(|pair| pair.1.stretch != 0.0)
        {
            row.terms.push((slack, -tag.stretch));
        }
        for (cone, tag) in
            self.program.cones.iter_mut().zip(&self.cones).filter(|pair| pair.1.stretch != 0.0)
        {
            cone.entries[0].terms.push((slack, tag.stretch));
        }
    }

    /// The index of the first row that a piece wrote.
    pub(super) fn first_row(&self) -> usize {
        self.program.rows.len() - self.rows.len()
    }

    /// For each piece, the gain in the objective per unit by which its rows are loosened.
    pub(super) fn multipliers(&self, duals: &Duals, pieces: usize) -> Vec<f64> {
        let mut multipliers = vec![0.0; pieces];
        let rows = self.rows.iter().zip(duals.rows[self.first_row()..].iter().copied());
        for (tag, dual) in rows.chain(self.cones.iter().zip(duals.cones.iter().map(|z| z[0]))) {
            multipliers[tag.piece] += tag.give * dual.max(0.0);
        }
        multipliers
    }

    /// The multipliers of what each piece wrote.
    pub(super) fn duals_by_piece(&self, duals: &Duals, pieces: usize) -> Vec<OwnDuals> {
        let mut own = vec![OwnDuals::default(); pieces];
        for (tag, y) in self.rows.iter().zip(&duals.rows[self.first_row()..]) {
            own[tag.piece].rows.push(y * tag.factor);
        }
        for (tag, z) in self.cones.iter().zip(&duals.cones) {
            own[tag.piece].cone = z.iter().map(|z| z * tag.factor).collect();
        }
        own
    }

    /// The program and multipliers in which rows, given with their multipliers, stand in for the
    /// cones of the pieces that have any.
    pub(super) fn with_substitutes(
        mut self,
        duals: &Duals,
        substitutes: Vec<Option<Substitute>>,
    ) -> (Program, Duals) {
        let cones =
            std::mem::take(&mut self.program.cones).into_iter().zip(duals.cones.iter().cloned());
        let kept = cones.zip(&self.cones).filter(|(_, tag)| substitutes[tag.piece].is_none());
        let mut duals = Duals { rows: duals.rows.clone(), cones: Vec::new() };
        (self.program.cones, duals.cones) = kept.map(|(cone, _)| cone).unzip();
        for (function, dual) in substitutes.into_iter().flatten().flatten() {
            self.program.rows.push(function.at_most_zero());
            duals.rows.push(dual);
        }
        (self.program, duals)
    }
}
