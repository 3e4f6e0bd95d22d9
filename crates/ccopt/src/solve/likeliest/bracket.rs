//! What the trials have shown of the least risk, and which to try next.

use super::tuning::{FIRST_RISK, FIRST_STEP, PLAIN_TRIALS, SAFEGUARD, WIDENING, WIDEST_STEP};
use crate::solve::confirm::OPTIMAL_SHARE;

/// Which risks of a problem are computed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Exact {
    All,
    /// The event's, but not those of all the other constraints.
    Event,
    NotTheEvent,
}

/// Where the search stands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum State {
    /// Dinkelbach's step: try just below the incumbent's risk.
    Step(f64),
    /// Try the risk at which the last two margins point to zero.
    Secant(f64),
    /// The incumbent is optimal.
    Proven,
    /// No further trial would gain or prove anything.
    Stuck,
}

/// What one margin problem gave.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trial {
    /// The risk that was tried.
    pub(super) risk: f64,
    pub(super) margin: f64,
    /// Whether that margin is the least.
    pub(super) is_optimal: bool,
    /// The event's risk at the point; infinite if it could not be checked.
    pub(super) reached: f64,
}

/// The least risk lies between `lower` and `upper`.
#[derive(Debug)]
pub(super) struct Bracket {
    /// A risk that no point reaches.
    pub(super) lower: f64,
    /// The incumbent's risk; infinite while there is none.
    pub(super) upper: f64,
    exact: Exact,
    tolerance: f64,
    /// How far below `upper` a step goes.
    step: f64,
    trials: Vec<Trial>,
}

impl Bracket {
    pub(super) fn new(exact: Exact, tolerance: f64) -> Self {
        let step = FIRST_STEP * tolerance;
        Self { lower: 0.0, upper: f64::INFINITY, exact, tolerance, step, trials: Vec::new() }
    }

    /// The first state, if a point is thought to have this risk.
    pub(super) fn start(&self, guess: Option<f64>) -> State {
        State::Step(guess.map_or(FIRST_RISK, |risk| risk - self.step))
    }

    /// Takes in the trial that was made in this `state`, and gives the next.
    pub(super) fn advance(&mut self, state: State, trial: Trial) -> State {
        let (earlier, gain) = (self.upper, self.upper - trial.reached);
        self.upper = earlier.min(trial.reached);
        self.trials.push(trial);
        let has_gained = gain > self.step;
        match self.exact {
            Exact::All if has_gained || matches!(state, State::Secant(_)) => {}
            Exact::All => self.widen(),
            Exact::Event if has_gained => {}
            _ if earlier.is_infinite() || gain > (1.0 - OPTIMAL_SHARE) * earlier => {}
            _ if !trial.is_optimal => return State::Stuck,
            // An optimal margin is no worse than the true one at 98% of the trial risk.
            _ if trial.margin > 0.0 && trial.risk >= earlier - self.step => return State::Proven,
            _ => {}
        }
        match self.secant() {
            _ if self.upper.is_infinite() => state,
            _ if self.upper - self.lower <= self.tolerance => State::Proven,
            Some(risk) => State::Secant(risk),
            None => State::Step(self.upper - self.step),
        }
    }

    /// Lengthens the step, but does not skip the widest that proves an optimum.
    fn widen(&mut self) {
        let (wider, widest) = (WIDENING * self.step, WIDEST_STEP * self.tolerance);
        self.step = if self.step < widest { wider.min(widest) } else { wider };
    }

    /// Where the line through the last two margins meets zero, if that is well inside the bracket
    /// and plain steps have had their turn.
    fn secant(&self) -> Option<f64> {
        let applies = self.exact == Exact::All && self.trials.len() >= PLAIN_TRIALS;
        let [a, b] = self.trials.last_chunk().filter(|_| applies)?;
        let zero = b.risk - b.margin * (b.risk - a.risk) / (b.margin - a.margin);
        let (low, high) = (self.lower, self.upper - self.step - self.tolerance);
        (zero < high && low < high).then(|| zero.max(low + SAFEGUARD * (high - low)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trial(risk: f64, margin: f64, reached: f64) -> Trial {
        Trial { risk, margin, is_optimal: true, reached }
    }

    #[test]
    fn an_exact_search_steps_below_its_incumbent_until_a_bound_meets_it() {
        let mut bracket = Bracket::new(Exact::All, 1e-6);
        let state = bracket.advance(bracket.start(None), trial(0.1, -1.0, 0.02));
        assert_eq!(state, State::Step(0.02 - 2e-8));
        // No gain and no proof: the step grows, and stops at the widest that would still prove.
        let steps = [0; 3].map(|_| match bracket.advance(state, trial(0.02, 0.0, 0.02)) {
            State::Step(risk) => ((0.02 - risk) * 1e8).round(),
            other => panic!("{other:?}"),
        });
        assert_eq!(steps, [18.0, 95.0, 855.0]);
        bracket.lower = 0.02 - 9e-7;
        assert_eq!(bracket.advance(state, trial(bracket.lower, 1e-9, 0.03)), State::Proven);
        assert_eq!(bracket.upper, 0.02);
    }

    #[test]
    fn slow_steps_give_way_to_the_zero_of_the_margin() {
        // The margin is 0.05 − risk, and each step gains only a hundredth.
        let mut bracket = Bracket::new(Exact::All, 1e-6);
        let mut state = bracket.start(None);
        while let State::Step(risk) = state {
            state = bracket.advance(state, trial(risk, 0.05 - risk, 0.99 * risk));
        }
        assert_eq!(bracket.trials.len(), PLAIN_TRIALS);
        assert!(matches!(state, State::Secant(risk) if (risk - 0.05).abs() < 1e-12));
    }

    #[test]
    fn a_sampled_incumbent_is_proven_only_by_an_optimal_positive_margin() {
        let after = |margin, is_optimal| {
            let mut bracket = Bracket::new(Exact::NotTheEvent, 1e-6);
            let state = bracket.advance(bracket.start(None), trial(0.1, -1.0, 0.02));
            bracket.advance(state, Trial { is_optimal, ..trial(0.02, margin, 0.0199) })
        };
        assert_eq!((after(0.01, true), after(0.01, false)), (State::Proven, State::Stuck));
        assert!(matches!(after(-0.01, true), State::Step(_)));
    }
}
