//! Bounds, infeasibility and rays, each established on valid cuts or on the true constraints.

use conic::{Duals, Outcome, Solved};

use super::draft::{Draft, Substitute};
use super::kkt::Gradient;
use super::{Care, Ending, Fidelity, Result, STRUGGLING, Search};

/// Elastic rounds that need the same loosening, after which the search gives up.
const STANDSTILL: usize = 6;

/// The shares of their noise that rounded relaxations give up, in turn.
const ROUNDING: [f64; 3] = [1e-3, 1e-4, 1e-6];

/// What a proof of infeasibility rests on, by index.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Culprits {
    pub(crate) rows: Vec<usize>,
    pub(crate) constraints: Vec<usize>,
    /// The variables whose bounds it needs.
    pub(crate) bounds: Vec<usize>,
}

impl Search<'_> {
    /// Has each piece find valid rows that do what its cone did, and keep them as cuts.
    pub(super) fn substitutes(&mut self) -> Result<Vec<Option<Substitute>>> {
        self.each(|_, piece| piece.substitute())
    }

    /// With those rows in place of the cones, the round's own multipliers give a valid bound.
    pub(super) fn bound_by_substitutes(&mut self, draft: Draft, solved: &Solved) -> Result<()> {
        let (program, duals) = draft.with_substitutes(&solved.duals, self.substitutes()?);
        let stop = || self.context.watch.stopped();
        self.record.raise(conic::bound(&program, &solved.x, &duals, self.target(), &stop));
        Ok(())
    }

    /// Raises the bound of a search whose models are local or sampled. Sampled pieces first add a
    /// cut from fresh draws.
    pub(crate) fn certify_bound(&mut self) {
        if self.fidelity() == Fidelity::Local && !self.context.watch.stopped() {
            // A failure here costs only the bound.
            let _ = self.certify().and_then(|()| self.tighten(Care::Thorough));
        }
    }

    fn certify(&mut self) -> Result<()> {
        let Some(x) = self.latest.clone().filter(|_| self.is_sampled()) else { return Ok(()) };
        let error = self.context.certificate_error() / self.sampled_pieces();
        self.each(|_, piece| piece.certify(&x, error)).map(|_| ())
    }

    fn sampled_pieces(&mut self) -> f64 {
        self.pieces.iter_mut().filter_map(|piece| piece.effort()).count().max(1) as f64
    }

    /// The models admit no point. Either the relaxation admits none, or the models move to where
    /// they need the least loosening.
    pub(super) fn restore(&mut self) -> Result<Option<Ending>> {
        (self.standing, self.model_error) = (None, f64::INFINITY);
        // Damping alone can put every feasible point out of a model's reach.
        if self.pieces.iter_mut().fold(false, |softened, piece| piece.soften() | softened) {
            return Ok(None);
        }
        let (before, is_exact) = (self.cut_violation, self.fidelity() != Fidelity::Local);
        let care = if self.round > STRUGGLING.0 { Care::Thorough } else { Care::Accurate };
        let ending =
            if is_exact { self.cut_while_it_pays()? } else { self.tighten(care)?.ending() };
        if ending.is_some() || is_exact && self.cut_violation < 0.5 * before {
            return Ok(ending);
        }
        let mut draft = self.draft(|piece, draft| piece.write_model(draft));
        draft.make_elastic();
        let solved = match self.solve(&draft.program, Care::Accurate) {
            Outcome::Solved(solved) => solved,
            Outcome::Stopped(_) => return Ok(Some(Ending::Stopped)),
            // The cuts of the relaxation may still lead somewhere.
            _ => return Ok(None),
        };
        self.visit(&draft, &solved, false)?;
        self.substitutes()?;
        let (earlier, rounds) = self.elastic;
        let is_same = solved.objective > 1e-9
            && (solved.objective - earlier).abs() <= 0.02 * solved.objective;
        self.elastic = (solved.objective, if is_same { rounds + 1 } else { 0 });
        if is_same && self.pieces.iter().any(|piece| piece.fidelity() == Fidelity::Matched) {
            let share = ROUNDING[rounds % ROUNDING.len()];
            let mut draft = self.draft(|piece, draft| piece.write_rounded(share, draft));
            draft.drop_objective();
            if let Outcome::Infeasible(duals) = self.solve(&draft.program, Care::Accurate) {
                return Ok(Some(Ending::Infeasible(self.culprits(&draft, &duals))));
            }
        }
        if is_same && self.is_sampled() {
            self.certify()?;
            self.pieces
                .iter_mut()
                .filter_map(|piece| piece.effort())
                .for_each(|effort| effort.grow_if_it_matters());
        }
        let is_hopeless = self.elastic.1 >= STANDSTILL * if is_exact { 3 } else { 1 };
        Ok(is_hopeless.then(|| {
            Ending::Stalled(
                "no feasible point was found, and no proof that there is none".to_owned(),
            )
        }))
    }

    /// Tests a ray of the models on the true constraints.
    pub(super) fn follow(&mut self, mut ray: Vec<f64>) -> Result<Option<Ending>> {
        self.standing = None;
        ray.truncate(self.base.cost.len());
        let error = self.context.certificate_error() / self.sampled_pieces();
        let holds = self.each(|_, piece| piece.follow(&ray, error))?;
        Ok(holds.into_iter().all(|holds| holds).then(|| Ending::Ray(self.frame.direction(&ray))))
    }

    /// The rows, constraints and bounds that a Farkas certificate of this program uses.
    pub(super) fn culprits(&self, draft: &Draft, duals: &Duals) -> Culprits {
        let (base, first) = (self.base, draft.first_row());
        let crossed: Vec<usize> =
            (0..base.cost.len()).filter(|&j| base.lower[j] > base.upper[j]).collect();
        if !crossed.is_empty() {
            return Culprits { bounds: crossed, ..Culprits::default() };
        }
        let tags = draft
            .rows
            .iter()
            .zip(duals.rows[first..].iter().copied())
            .chain(draft.cones.iter().zip(duals.cones.iter().map(|z| z[0])));
        let mut constraints: Vec<usize> =
            tags.filter(|tag| tag.1 != 0.0).map(|tag| self.owners[tag.0.piece]).collect();
        constraints.sort_unstable();
        constraints.dedup();
        let gradient = Gradient::of_constraints(draft, duals, base.cost.len(), |_| false).0;
        let is_held = |&j: &usize| gradient[j].0.abs() > 1e-9 * gradient[j].1;
        Culprits {
            rows: (0..first).filter(|&i| duals.rows[i] != 0.0).collect(),
            constraints,
            bounds: (0..base.cost.len()).filter(is_held).collect(),
        }
    }
}
