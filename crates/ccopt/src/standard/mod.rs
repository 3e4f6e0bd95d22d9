//! The standard form: each chance constraint as rows `centre(x) ± ζ·y(x) ≤ 0` in centred base
//! noise ζ, classified once.

mod joint;
mod law;
mod row;

pub(crate) use joint::JointRows;
pub(crate) use law::{Mix, RowLaw};
pub(crate) use row::NoisyRow;

use rayon::prelude::*;

use crate::Level;
use crate::conic::{Affine, Program, Row};
use crate::model::{Chance, CustomEvent, Event, Model};
use crate::solve::Problem;

/// So few constraints are not worth waking the threads for.
const SERIAL: usize = 128;

/// A model's chance constraints in standard form.
#[derive(Debug, Clone)]
pub(crate) struct Standard<'a> {
    pub(crate) model: &'a Model,
    /// The objective to minimise, the bounds, and one row for each of the model's linear rows.
    pub(crate) program: Program,
    /// One for each of the model's chance constraints, in order.
    pub(crate) constraints: Vec<Constraint>,
}

/// One chance constraint: all its rows hold together.
#[derive(Debug, Clone)]
pub(crate) struct Constraint {
    /// `None` for the event whose probability is maximised.
    pub(crate) level: Option<Level>,
    /// The sides with no noise. Each must be at most zero, or the event is impossible.
    pub(crate) certain: Vec<Affine>,
    pub(crate) rows: Vec<NoisyRow>,
    pub(crate) kind: Kind,
    /// The noise of all the rows together.
    pub(crate) mix: Mix,
    /// A user's own event, which has no rows.
    pub(crate) custom: Option<CustomEvent>,
}

/// What a constraint's noisy rows amount to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// There is none.
    Certain,
    /// One row with one side: `centre + q(y) ≤ 0`, with q at twice the risk.
    OneSided,
    /// One row whose sides share a centre: `centre + q(y) ≤ 0`, with q at the risk.
    Slab,
    /// Rows with exact laws that share no noise, so that their probabilities multiply. A single
    /// band that is off centre is the simplest case.
    Independent,
    /// Any other rows. Their probability is sampled.
    Joint,
    /// A user's own homogeneous event. Its probability is sampled.
    Custom,
}

impl<'a> Standard<'a> {
    pub(crate) fn new(model: &'a Model) -> Self {
        let constraint = |chance: &Chance| Constraint::new(model, &chance.event, chance.level);
        let constraints = match model.chances.len() {
            0..=SERIAL => model.chances.iter().map(constraint).collect(),
            _ => model.chances.par_iter().with_min_len(SERIAL).map(constraint).collect(),
        };
        Self { model, program: certain_part(model), constraints }
    }

    pub(crate) fn problem(&self) -> Problem<'_> {
        Problem { program: &self.program, constraints: &self.constraints }
    }

    pub(crate) fn name(&self, constraint: usize) -> &'a str {
        &self.model.chances[constraint].name
    }
}

fn certain_part(model: &Model) -> Program {
    let mut cost = vec![0.0; model.lower.len()];
    model.objective.cost.iter().for_each(|&(j, c)| cost[j] += c);
    let rows = model.linear.iter().map(|row| Row {
        terms: row.terms.clone(),
        lower: row.lower,
        upper: row.upper,
    });
    Program {
        cost,
        quadratic: model.objective.quadratic.clone(),
        offset: model.objective.offset,
        lower: model.lower.clone(),
        upper: model.upper.clone(),
        rows: rows.collect(),
        cones: Vec::new(),
    }
}

impl Constraint {
    fn new(model: &Model, event: &Event, level: Option<Level>) -> Self {
        let (sides, custom) = match event {
            Event::Sides(sides) => (&sides[..], None),
            Event::Custom(custom) => (&[][..], Some(custom.clone())),
        };
        let (certain, rows) = row::gather(&model.noise, sides);
        let mut coordinates: Vec<usize> =
            rows.iter().flat_map(|row| row.law.mix.coordinates.iter().copied()).collect();
        let uses = coordinates.len();
        coordinates.sort_unstable();
        coordinates.dedup();
        let kind = match &rows[..] {
            [] if custom.is_some() => Kind::Custom,
            [] => Kind::Certain,
            [row] if row.sides.len() == 1 => Kind::OneSided,
            [row] if row.is_centred() => Kind::Slab,
            _ if uses == coordinates.len() && rows.iter().all(|row| row.law.exact.is_some()) => {
                Kind::Independent
            }
            _ => Kind::Joint,
        };
        Self { level, certain, rows, kind, mix: Mix::new(&model.noise, coordinates), custom }
    }

    /// Makes it hold everywhere.
    pub(crate) fn clear(&mut self) {
        (self.certain, self.rows, self.kind, self.custom) =
            (Vec::new(), Vec::new(), Kind::Certain, None);
    }

    /// The risk allowed; 1 for the event whose probability is maximised.
    pub(crate) fn risk(&self) -> f64 {
        self.level.map_or(1.0, Level::risk)
    }

    /// Whether its probability can be computed without sampling.
    pub(crate) fn is_exact(&self) -> bool {
        !matches!(self.kind, Kind::Joint | Kind::Custom)
            && self.rows.iter().all(|row| row.law.exact.is_some())
    }

    /// The rough cost of one draw, in the time of a few multiplications.
    pub(crate) fn cost_of_draw(&self) -> f64 {
        let density = match &self.custom {
            Some(event) => Ok(&*event.density),
            None => self.mix.density(),
        };
        let (dimension, independent) =
            density.map_or((1, true), |d| (d.dimension(), d.has_independent_draws()));
        let each = if independent { 1.0 } else { 30.0 } + self.rows.len() as f64 / 16.0;
        20.0 + 3.0 * self.rows.len() as f64 + each * dimension as f64
    }

    /// Whether no variable multiplies the noise.
    pub(crate) fn is_right_hand_side(&self) -> bool {
        self.rows.iter().all(NoisyRow::has_constant_weights)
    }

    /// Whether it may be given a risk above one half.
    pub(crate) fn allows_any_risk(&self) -> bool {
        self.kind == Kind::Slab || self.is_right_hand_side()
    }

    /// Whether the points that satisfy it are known to form a convex set.
    pub(crate) fn is_convex(&self) -> bool {
        match (self.kind, &self.rows[..]) {
            (Kind::Certain, _) => true,
            (Kind::Custom, _) => false,
            (Kind::OneSided | Kind::Slab, [row]) => {
                row.law.is_gauge() || row.has_constant_weights()
            }
            // A band under a normal law (Lubin, Bienstock and Vielma).
            (Kind::Independent, [row]) if row.law.mix.is_normal() && self.risk() <= 0.5 => true,
            // Prékopa's theorem.
            _ => self.is_right_hand_side() && self.mix.is_log_concave(),
        }
    }
}

/// Whether the event may be given a risk above one half.
pub(crate) fn allows_any_risk(model: &Model, event: &Event) -> bool {
    let constraint = Constraint::new(model, event, None);
    constraint.allows_any_risk()
}
