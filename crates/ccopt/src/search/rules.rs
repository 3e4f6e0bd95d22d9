//! What a search decides from the numbers of a round. Nothing here solves or evaluates.

use conic::gap;

use super::handlers::{Approximation, Evaluation};
use super::tuning::*;

/// How closely a subproblem is solved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tolerance {
    /// Its answer only places the models.
    Loose,
    /// The solver aims at full accuracy, and we take what it gets.
    Tight,
    /// It polishes and retries until it has that.
    Polished,
}

/// The errors that a search aims for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Targets {
    /// The user's tolerance.
    pub(super) accepted: f64,
    /// The share of their usual size that the targets are brought down to.
    pub(super) factor: f64,
}

impl Targets {
    pub(super) fn gap(self) -> f64 {
        (GAP_SHARE * self.factor * self.accepted).max(LEAST_GAP)
    }

    /// The tolerance of a cone solve whose answer may be returned.
    pub(super) fn tight(self) -> f64 {
        self.gap().min(TIGHT * self.factor)
    }

    pub(super) fn meets_gap(self, error: f64) -> bool {
        error <= LEEWAY * self.gap()
    }

    pub(super) fn meets_tight(self, error: f64) -> bool {
        error <= LEEWAY * self.tight()
    }
}

/// Where the answer of local or sampled models stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Local {
    Infeasible,
    Moving,
    Stationary,
}

/// The help that matched models get from the cuts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Remedy {
    None,
    /// The models lag, so rounds on the cuts alone take a turn.
    CuttingPlanes,
    /// The bound lags, so the relaxation is solved once.
    Relaxation,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Convergence {
    Open,
    Converged,
    /// Another round would do no better.
    Stalled,
}

/// What the rounds so far have left for the next to be compared with.
#[derive(Debug, Clone, Copy)]
pub(super) struct Previous {
    /// The objective of the last round, if it was feasible.
    pub(super) objective: Option<f64>,
    /// How far matched models were from the truth at their last answer.
    pub(super) model_error: f64,
}

impl Previous {
    pub(super) const NONE: Self = Self { objective: None, model_error: f64::INFINITY };
}

/// A round whose subproblem was solved.
#[derive(Debug, Clone, Copy)]
pub(super) struct Round {
    /// From 1, since the search began or its draws last grew.
    pub(super) number: usize,
    /// That of the models in the subproblem.
    pub(super) approximation: Approximation,
    pub(super) tolerance: Tolerance,
    pub(super) targets: Targets,
    pub(super) objective: f64,
    /// What the handlers found at the answer.
    pub(super) found: Evaluation,
    pub(super) previous: Previous,
}

impl Round {
    pub(super) fn is_feasible(&self) -> bool {
        self.tolerance != Tolerance::Loose
            && self.found.violation <= USABLE
            && !self.found.unsettled
    }

    /// Whether the models were right, so that whatever still falls short is the cone solver's.
    pub(super) fn fits(&self) -> bool {
        self.targets.meets_tight(self.found.error) && !self.found.unsettled
    }

    /// Whether its multipliers are worth turning into a bound.
    pub(super) fn may_bound(&self) -> bool {
        self.is_feasible() || self.number > SLOW_ROUND
    }

    /// The tolerance of the next round, whose models have this `approximation`.
    pub(super) fn next_tolerance(&self, approximation: Approximation) -> Tolerance {
        match self.tolerance {
            Tolerance::Loose if self.found.error > POOR_FIT => Tolerance::Loose,
            Tolerance::Tight | Tolerance::Polished if self.fits() => Tolerance::Polished,
            _ if approximation <= Approximation::Outer => Tolerance::Polished,
            _ => Tolerance::Tight,
        }
    }

    /// If the models that `stay` when they fit have been solved in full, another round would repeat
    /// this one.
    pub(super) fn local(&self, stay: bool) -> Local {
        let is_still = stay && self.tolerance == Tolerance::Polished && self.fits()
            || self.targets.meets_gap(gap(self.objective, self.previous.objective));
        let is_clean = self.targets.meets_tight(self.found.violation) || self.number > SLOW_ROUND;
        if !self.is_feasible() {
            Local::Infeasible
        } else if is_clean && is_still {
            Local::Stationary
        } else {
            Local::Moving
        }
    }

    /// The remedy, given the best point's gap `before` and `after` this round's bound.
    pub(super) fn remedy(&self, before: f64, after: f64) -> Remedy {
        let is_settled = self.is_feasible() && self.previous.objective.is_some();
        if self.number >= LAGGING_ROUND
            && self.found.error > (LAGGING * self.previous.model_error).max(CLOSE)
        {
            Remedy::CuttingPlanes
        } else if (is_settled || self.number > SLOW_ROUND)
            && after >= LAGGING * before
            && !self.targets.meets_gap(after)
        {
            Remedy::Relaxation
        } else {
            Remedy::None
        }
    }

    /// The state of a search with a bound, whose best point has this `gap` and this `error`: the
    /// worse of its gap and its violation.
    pub(super) fn convergence(&self, gap: f64, error: f64) -> Convergence {
        let targets = self.targets;
        if targets.meets_gap(error) && targets.meets_tight(self.found.violation) {
            return Convergence::Converged;
        }
        if self.tolerance != Tolerance::Polished {
            return Convergence::Open;
        }
        // With nothing to mend, the next subproblem would be the same, or as good as.
        let is_last = self.approximation == Approximation::Exact
            || self.approximation == Approximation::Outer && self.found.error == 0.0;
        let is_spent = is_last || self.fits() && gap <= POLISHED_LEEWAY * targets.gap();
        if error <= if is_spent { targets.accepted } else { POLISHED_LEEWAY * targets.tight() } {
            Convergence::Converged
        } else if is_last {
            Convergence::Stalled
        } else {
            Convergence::Open
        }
    }
}

/// Ends a search whose error has stopped falling.
#[derive(Debug)]
pub(super) struct Patience {
    least_error: f64,
    /// The round that reached it.
    since: usize,
}

impl Patience {
    pub(super) const NEW: Self = Self { least_error: f64::INFINITY, since: 0 };

    /// Takes in the best point's `error` after a round. A round that is numbered anew starts afresh.
    pub(super) fn after(
        &mut self,
        round: usize,
        error: f64,
        has_gap: bool,
        targets: Targets,
    ) -> Convergence {
        if error < PROGRESS * self.least_error || round < self.since {
            *self = Self { least_error: error, since: round };
        }
        let idle = round - self.since;
        if error <= GOOD_ENOUGH * targets.factor * targets.accepted && idle >= GOOD_PATIENCE {
            Convergence::Converged
        } else if idle >= if has_gap { PATIENCE } else { BLIND_PATIENCE } {
            Convergence::Stalled
        } else {
            Convergence::Open
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Approximation::{Exact, Matched, Outer};
    use Tolerance::{Loose, Polished, Tight};

    const TARGETS: Targets = Targets { accepted: 1e-6, factor: 1.0 };

    fn round(approximation: Approximation, tolerance: Tolerance, error: f64) -> Round {
        let found = Evaluation { violation: error, error, unsettled: false };
        let previous = Previous { objective: Some(5.0), model_error: 1e-3 };
        Round {
            number: 4,
            approximation,
            tolerance,
            targets: TARGETS,
            objective: 5.0,
            found,
            previous,
        }
    }

    #[test]
    fn the_tolerance_tightens_as_the_models_come_to_fit() {
        let next = |tolerance, error| round(Matched, tolerance, error).next_tolerance(Matched);
        assert_eq!([next(Loose, 0.1), next(Loose, 0.0)], [Loose, Tight]);
        assert_eq!(
            [next(Tight, 0.1), next(Tight, 0.0), next(Polished, 1e-4)],
            [Tight, Polished, Tight]
        );
        assert_eq!(round(Outer, Loose, 1e-3).next_tolerance(Outer), Polished);
    }

    #[test]
    fn a_local_point_is_stationary_only_if_it_is_feasible_settled_and_still() {
        let still = round(Approximation::Local, Tight, 0.0);
        let unsettled = Evaluation { unsettled: true, ..still.found };
        assert_eq!(still.local(false), Local::Stationary);
        assert_eq!(Round { objective: 4.9, ..still }.local(false), Local::Moving);
        let moved = Round { objective: 4.9, tolerance: Polished, ..still };
        assert_eq!([moved.local(false), moved.local(true)], [Local::Moving, Local::Stationary]);
        assert_eq!(Round { tolerance: Loose, ..still }.local(false), Local::Infeasible);
        assert_eq!(Round { found: unsettled, ..still }.local(false), Local::Infeasible);
        let unclean = round(Approximation::Local, Tight, 1e-7);
        assert_eq!(unclean.local(false), Local::Moving);
        assert_eq!(Round { number: SLOW_ROUND + 1, ..unclean }.local(false), Local::Stationary);
    }

    #[test]
    fn cuts_help_whichever_of_the_models_and_the_bound_lags() {
        assert_eq!(round(Matched, Tight, 5e-4).remedy(1.0, 1.0), Remedy::CuttingPlanes);
        assert_eq!(round(Matched, Tight, 1e-5).remedy(1.0, 1.0), Remedy::None);
        assert_eq!(round(Matched, Tight, 0.0).remedy(1e-4, 9e-5), Remedy::Relaxation);
        assert_eq!(round(Matched, Tight, 0.0).remedy(1e-4, 1e-6), Remedy::None);
    }

    #[test]
    fn no_search_converges_outside_the_users_tolerance() {
        for approximation in [Exact, Outer, Matched] {
            for tolerance in [Loose, Tight, Polished] {
                let round = round(approximation, tolerance, 0.0);
                assert_eq!(round.convergence(1e-9, 1e-9), Convergence::Converged);
                let is_final = tolerance == Polished && approximation != Matched;
                assert_eq!(
                    round.convergence(2e-6, 2e-6),
                    if is_final { Convergence::Stalled } else { Convergence::Open }
                );
            }
        }
    }

    #[test]
    fn a_polished_round_is_not_repeated_if_its_models_were_right() {
        let end = |tolerance, error| round(Matched, tolerance, error).convergence(1e-9, 3e-7);
        assert_eq!(end(Polished, 0.0), Convergence::Converged);
        assert_eq!([end(Polished, 1e-7), end(Tight, 0.0)], [Convergence::Open; 2]);
        // The cuts may still raise a bound that lags.
        assert_eq!(round(Matched, Polished, 0.0).convergence(3e-7, 3e-7), Convergence::Open);
    }

    #[test]
    fn patience_ends_with_the_rounds_that_make_no_progress() {
        let end = |error: fn(usize) -> f64, has_gap| {
            let mut patience = Patience::NEW;
            let mut states = (1..200).map(|k| (k, patience.after(k, error(k), has_gap, TARGETS)));
            states.find(|state| state.1 != Convergence::Open)
        };
        assert_eq!(end(|_| 1e-7, true), Some((1 + GOOD_PATIENCE, Convergence::Converged)));
        assert_eq!(end(|_| 1e-3, true), Some((1 + PATIENCE, Convergence::Stalled)));
        assert_eq!(end(|_| 1e-3, false), Some((1 + BLIND_PATIENCE, Convergence::Stalled)));
        assert_eq!(end(|k| 1e3 / k.pow(3) as f64, true), None);
    }
}
