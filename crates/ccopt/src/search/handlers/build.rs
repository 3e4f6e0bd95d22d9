//! Chooses the handlers of each chance constraint.

use std::collections::hash_map::{Entry, HashMap};

use conic::{Affine, Program};
use layercake::{MIN_RISK, SignedLaw};

use super::ball::Ball;
use super::cones::Cones;
use super::event::Event;
use super::gauge::Gauge;
use super::linear::Linear;
use super::norms::Norms;
use super::sample::Sample;
use super::sampled_gauge::SampledGauge;
use super::separable::Separable;
use super::tuning::{FEW_CONSTRAINTS, SAFE_SHARE};
use super::{Cuts, Handler, Result};
use crate::context::Context;
use crate::standard::{Constraint, Kind, Mix, NoisyRow, supported_risk};

/// What stands in for an event of several sides that is not known to be convex.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Formulation {
    /// The event itself.
    Joint,
    /// Each side alone, at this share of the whole risk. With a share of 1 it is a relaxation.
    Individual(f64),
    /// Each side at an equal part of the risk, which is a restriction by Boole's inequality.
    Boole,
    /// Boole's split of every event, convex or not, with a bound in place of each sampled law. It
    /// is quick to solve, and its point needs no sampling to be known safe.
    Safe,
}

impl Formulation {
    /// Whether this constraint differs from one split to another.
    pub(crate) fn applies_to(constraint: &Constraint) -> bool {
        matches!(constraint.kind, Kind::Independent | Kind::Shock | Kind::Joint | Kind::Cones)
            && !constraint.is_convex()
    }
}

/// The handlers, and for each its constraint and its first cuts.
#[derive(Default)]
pub(in crate::search) struct Built<'a> {
    pub(in crate::search) handlers: Vec<Box<dyn Handler<'a> + 'a>>,
    pub(in crate::search) owners: Vec<usize>,
    pub(in crate::search) pool: Vec<Cuts>,
}

struct Builder<'a> {
    program: &'a Program,
    context: &'a Context<'a>,
    formulation: Formulation,
    is_eager: bool,
    built: Built<'a>,
    /// By coordinates, and by the bits of the weights and the risk.
    quantiles: HashMap<(&'a [usize], Vec<u64>), f64>,
}

pub(in crate::search) fn build<'a>(
    program: &'a Program,
    constraints: &'a [Constraint],
    formulation: Formulation,
    context: &'a Context<'a>,
) -> Result<Built<'a>> {
    let weights = constraints.iter().flat_map(|c| &c.rows).flat_map(|row| &row.weights);
    let noisy: usize = weights.map(|weight| weight.terms.len() + 1).sum();
    let certain =
        program.cost.len() + program.rows.iter().map(|row| row.terms.len()).sum::<usize>();
    let mut builder = Builder {
        program,
        context,
        formulation,
        is_eager: constraints.len() <= FEW_CONSTRAINTS || noisy <= certain,
        built: Built::default(),
        quantiles: HashMap::new(),
    };

    for (index, constraint) in constraints.iter().enumerate() {
        if context.watch.stopped() {
            return Err(layercake::Error::Interrupted);
        }
        builder.constraint(constraint)?;
        builder.built.owners.resize(builder.built.handlers.len(), index);
    }
    Ok(builder.built)
}

impl<'a> Builder<'a> {
    fn push(&mut self, handler: impl Handler<'a> + 'a) {
        self.push_with(handler, Cuts::default());
    }

    fn push_with(&mut self, handler: impl Handler<'a> + 'a, cuts: Cuts) {
        self.built.handlers.push(Box::new(handler));
        self.built.pool.push(cuts);
    }

    fn sample(&self, constraint: &Constraint) -> Sample<'a> {
        Sample::new(constraint, self.context, self.built.handlers.len())
    }

    fn constraint(&mut self, constraint: &'a Constraint) -> Result<()> {
        let risk = constraint.risk()
            * if self.formulation == Formulation::Safe { SAFE_SHARE } else { 1.0 };
        let is_split = self.formulation == Formulation::Safe || Formulation::applies_to(constraint);
        constraint.certain.iter().for_each(|side| self.push(Linear(side.clone())));
        constraint.certain_cones.iter().for_each(|cone| self.push(Norms::certain(cone)));
        if let Some(event) = &constraint.custom {
            self.push(SampledGauge::of_event(event, risk, self.sample(constraint))?);
            return Ok(());
        }
        match (constraint.kind, if is_split { self.formulation } else { Formulation::Joint }) {
            (Kind::Certain | Kind::Custom, _) => {}
            (Kind::OneSided | Kind::Slab, _) => self.each_side(constraint, risk, risk)?,
            (_, Formulation::Individual(share)) => {
                self.around_cones(constraint, share * risk);
                self.each_side(constraint, share * risk, share * risk)?;
                // No band holds more often than the centred one of the same width.
                for row in constraint
                    .rows
                    .iter()
                    .filter(|row| row.sides.len() == 2 && !row.is_centred() && row.law.is_gauge())
                {
                    let centre = Affine::combination(row.sides.iter().map(|side| (0.5, side)));
                    self.row(constraint, row, centre, 1.0, share * risk)?;
                }
            }
            (Kind::Cones, Formulation::Boole | Formulation::Safe) => {
                self.each_cone(constraint, risk)?
            }
            (Kind::Cones, Formulation::Joint) => self.cones(constraint, risk)?,
            (_, Formulation::Boole | Formulation::Safe) => {
                let each = risk / constraint.sides() as f64;
                self.each_side(constraint, each, 2.0 * each)?;
            }
            (Kind::Independent, Formulation::Joint) if constraint.is_convex() => {
                let mut cuts = Cuts::default();
                if let Some(handler) =
                    Separable::new(constraint, self.program.cost.len(), &mut cuts)?
                {
                    self.push_with(handler, cuts);
                }
            }
            (kind, Formulation::Joint) => self.push(Event::new(
                constraint,
                self.program,
                (kind == Kind::Joint).then(|| self.sample(constraint)),
            )?),
        }
        Ok(())
    }

    /// An event on cones, inside bounds that every feasible point keeps. Its own model knows only
    /// the cones that were at risk where it was made.
    fn cones(&mut self, constraint: &'a Constraint, risk: f64) -> Result<()> {
        self.around_cones(constraint, risk);
        for cone in &constraint.cones {
            let is_cheap = |row: &&NoisyRow| {
                row.law.exact.is_some() && (row.has_constant_weights() || cone.others().is_empty())
            };
            for row in constraint.rows[cone.faces.clone()].iter().filter(is_cheap) {
                self.sides_of(constraint, row, risk, risk)?;
            }
        }
        self.push(Cones::new(constraint, self.program, self.sample(constraint))?);
        Ok(())
    }

    /// What each cone alone needs in order to hold at this risk.
    fn around_cones(&mut self, constraint: &Constraint, risk: f64) {
        let needs = constraint.cones.iter().flat_map(|cone| Norms::necessary(cone, risk));
        needs.for_each(|need| self.push(need));
    }

    /// Holds each cone at an equal part of the risk.
    fn each_cone(&mut self, constraint: &'a Constraint, risk: f64) -> Result<()> {
        let each = risk / constraint.cones.len() as f64;
        for cone in &constraint.cones {
            match cone.others() {
                [] => self.sides_of(constraint, &constraint.rows[cone.faces.start], each, each)?,
                _ => self.push(Norms::sufficient(cone, each)?),
            }
        }
        Ok(())
    }

    /// Holds each slab at the risk `of_slab`, and each other side at `of_side`.
    fn each_side(&mut self, constraint: &'a Constraint, of_side: f64, of_slab: f64) -> Result<()> {
        constraint.rows.iter().try_for_each(|row| self.sides_of(constraint, row, of_side, of_slab))
    }

    /// The same for one row.
    fn sides_of(
        &mut self,
        constraint: &Constraint,
        row: &'a NoisyRow,
        of_side: f64,
        of_slab: f64,
    ) -> Result<()> {
        if row.is_centred() {
            return self.row(constraint, row, row.sides[0].clone(), 1.0, of_slab);
        }
        row.sides.iter().try_for_each(|side| self.row(constraint, row, side.clone(), 2.0, of_side))
    }

    /// `centre + q(y) ≤ 0`, where q is the quantile of |ζ·y| at `sides` times the risk.
    fn row(
        &mut self,
        constraint: &Constraint,
        row: &'a NoisyRow,
        centre: Affine,
        sides: f64,
        risk: f64,
    ) -> Result<()> {
        let Some(law) = row.law.exact.as_deref() else {
            match self.formulation {
                Formulation::Safe => {
                    self.push(Ball::new(centre, row, Mix::safe_multiple(0.5 * sides * risk)))
                }
                _ => self.push(SampledGauge::of_row(
                    centre,
                    row,
                    sides,
                    risk,
                    self.sample(constraint),
                )?),
            }
            return Ok(());
        };
        let tail = (sides * risk).max(MIN_RISK);
        match common_factor(&row.weights) {
            Some((factor, y)) => {
                let quantile = self.quantile(row, law, &y, 0.5 * tail)?;
                let (least, most) = self.program.range(&factor);
                for (sign, _) in [(1.0, most > 0.0 || least >= 0.0), (-1.0, least < 0.0)]
                    .into_iter()
                    .filter(|case| case.1)
                {
                    self.push(Linear(Affine::combination([
                        (1.0, &centre),
                        (sign * quantile, &factor),
                    ])));
                }
            }
            None if tail >= 1.0 => self.push(Linear(centre)),
            None => self.push(Gauge::new(centre, row, law, tail, self.is_eager)?),
        }
        Ok(())
    }

    /// Many rows may share one sum of noise, as a grid's generators share its total error.
    fn quantile(
        &mut self,
        row: &'a NoisyRow,
        law: &dyn SignedLaw,
        y: &[f64],
        risk: f64,
    ) -> Result<f64> {
        let bits = y.iter().chain([&risk]).map(|value| value.to_bits()).collect();
        Ok(match self.quantiles.entry((&row.law.mix.coordinates, bits)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => *place.insert(law.upper_quantile(y, supported_risk(risk))?),
        })
    }
}

/// A function of which every weight is a multiple, and those multiples.
fn common_factor(weights: &[Affine]) -> Option<(Affine, Vec<f64>)> {
    let factor = weights.iter().find(|weight| !weight.is_zero())?;
    let multiple =
        |weight: &Affine| if weight.is_zero() { Some(0.0) } else { weight.ratio_to(factor) };
    Some((factor.clone(), weights.iter().map(multiple).collect::<Option<_>>()?))
}
