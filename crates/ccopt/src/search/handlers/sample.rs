//! How much a handler samples.

use layercake::{Elliptical, ExactLaw};

use super::tuning::*;
use crate::context::Context;
use crate::standard::Constraint;
use crate::watch::{Sampling, Watch};

/// What a sampled handler aims for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Aim {
    /// The share of the allowed risk that the search may use.
    pub(crate) share: f64,
    /// The standard error that is enough, as a share of the risk.
    pub(crate) error: f64,
}

/// How good a sampled model is. Both are shares of the risk.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Precision {
    /// The standard error of the risk.
    pub(crate) error: f64,
    /// The risk that is wasted because the gradient is not the true one.
    pub(crate) loss: f64,
}

/// The common draws of one handler. They stay the same until they are too few.
pub(in crate::search) struct Sample<'a> {
    pub(super) sampling: Sampling<'a>,
    pub(super) watch: &'a Watch<'a>,
    most_draws: u64,
    aim: Aim,
    /// At the last evaluation.
    pub(super) precision: Precision,
    /// Whether the handler was near to binding at the last evaluation.
    pub(super) matters: bool,
    /// Whether the model was evaluated with the present draws and aim.
    pub(super) is_current: bool,
    /// Evaluations since the draws or the aim last changed.
    evaluations: i32,
    fresh_streams: u64,
    /// The least need that its draws grow for.
    worth_growing: f64,
    /// While its model is a start's, the chance of error that is set aside for a first valid cut.
    recalled: Option<f64>,
    /// Whether the search has a valid cut from about as many draws that no proof has used yet.
    pub(super) is_certified: bool,
}

impl<'a> Sample<'a> {
    pub(super) fn new(constraint: &Constraint, context: &'a Context<'a>, handler: usize) -> Self {
        let most_draws = ((MOST_WORK / constraint.cost_of_draw()) as u64).max(FIRST_DRAWS);
        let draws = ((FIRST_HITS / constraint.risk()) as u64)
            .clamp(FIRST_DRAWS, FIRST_DRAWS.max(most_draws / FIRST_DIVISOR));
        let sampling =
            context.watch.sampling(draws).with_seed(context.seed).with_stream(handler as u64);
        let precision = Precision::default();
        Self {
            sampling,
            watch: &context.watch,
            most_draws,
            aim: Aim { share: ROUGH_SHARE, error: ROUGH_ERROR },
            precision,
            matters: false,
            is_current: false,
            evaluations: 0,
            fresh_streams: 0,
            worth_growing: WORTH_GROWING,
            recalled: None,
            is_certified: false,
        }
    }

    pub(in crate::search) fn draws(&self) -> u64 {
        self.sampling.draws
    }

    /// The draws that would meet the aim in a like search, with some to spare. It goes half way
    /// to the need, so that a chain of solves averages its estimates of that.
    pub(in crate::search) fn draws_to_keep(&self) -> u64 {
        (self.draws() as f64 * (KEPT_SPARE * self.need()).sqrt().clamp(KEPT.0, KEPT.1)) as u64
    }

    /// Takes as many draws as a start says, within the limits of its own.
    pub(in crate::search) fn recall(&mut self, draws: u64, error: f64) {
        self.sampling.draws = draws.min(self.most_draws).max(self.sampling.draws);
        (self.recalled, self.worth_growing) = (Some(error), WORTH_GROWING_RECALLED);
    }

    /// Takes in whether a first evaluation `agrees` with a recalled model. Its point owes nothing to
    /// its draws, so it may give a valid cut. Returns the chance with which that may be wrong.
    pub(super) fn bear_out(&mut self, agrees: bool) -> Option<f64> {
        self.recalled.take_if(|_| agrees)
    }

    /// Whether its model is a start's that no evaluation has borne out.
    pub(in crate::search) fn is_in_doubt(&self) -> bool {
        self.recalled.is_some()
    }

    /// The multiple of its draws that the aim needs.
    fn need(&self) -> f64 {
        (self.precision.error / self.aim.error).powi(2).max(self.precision.loss / self.aim.error)
    }

    pub(super) fn share(&self) -> f64 {
        self.aim.share
    }

    /// The precision of the last evaluation, or zeros if the handler did not matter there.
    pub(in crate::search) fn binding_precision(&self) -> Precision {
        if self.matters { self.precision } else { Precision::default() }
    }

    pub(in crate::search) fn set_aim(&mut self, aim: Aim) {
        self.is_current &= aim.share == self.aim.share;
        self.aim = aim;
    }

    /// Takes more draws if the handler matters and they are too few. Returns whether it did.
    pub(in crate::search) fn grow(&mut self) -> bool {
        let need = self.need();
        self.matters
            && need > self.worth_growing
            && self.multiply((SPARE_DRAWS * need).clamp(GROWTH.0, GROWTH.1))
    }

    /// Takes more draws if the handler matters, whether or not they are enough for its aim.
    pub(in crate::search) fn grow_if_it_matters(&mut self) {
        if self.matters {
            self.multiply(STANDSTILL_GROWTH);
        }
    }

    /// Takes more draws, unless it has the most. Returns whether it did.
    pub(super) fn multiply(&mut self, factor: f64) -> bool {
        let draws = ((self.sampling.draws as f64 * factor) as u64).min(self.most_draws);
        let grew = draws > self.sampling.draws;
        self.is_current &= !grew;
        self.is_certified &= factor <= GROWTH.0;
        self.sampling.draws = draws.max(self.sampling.draws);
        grew
    }

    /// Whether a step that bends the model by this share of the risk is too small to be worth a
    /// new evaluation.
    ///
    /// If many evaluations on the same draws have not settled, ever greater steps are put down to
    /// their noise. Those count as a loss, which asks for more draws.
    pub(super) fn ignores(&mut self, bend: f64) -> bool {
        let small = (SMALL_STEP * self.aim.error).max(0.5 * self.precision.loss.min(MOST_LOSS));
        let ignores = self.is_current
            && bend <= small * IMPATIENCE.powi((self.evaluations - PATIENT_EVALUATIONS).max(0));
        if ignores && bend > small {
            self.precision.loss = self.precision.loss.max(bend);
        }
        self.evaluations = if self.is_current { self.evaluations + i32::from(!ignores) } else { 0 };
        ignores
    }

    /// Draws that the search has never seen.
    pub(super) fn fresh(&mut self) -> Sampling<'a> {
        self.fresh_streams += 1;
        self.sampling.with_stream(self.sampling.stream + (self.fresh_streams << 32))
    }
}

/// The multiple of their standard errors within which `count` estimates all lie, but for a chance
/// of `error`. `None` if that chance is too small to compute with.
pub(super) fn error_multiple(error: f64, count: usize) -> Option<f64> {
    Elliptical::student_t(1, DEGREES_OF_FREEDOM).ok()?.quantile(&[1.0], error / count as f64).ok()
}

/// A symmetric log-concave variable has a density of at most 1/(√2·σ), so the quantile of its
/// magnitude at `risk` is at least this multiple of σ. There is room for σ being an estimate.
pub(super) fn least_multiple(risk: f64) -> f64 {
    ESTIMATED_SPREAD * (1.0 - risk).max(0.0) * std::f64::consts::FRAC_1_SQRT_2
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{TWO_UNIFORMS, with};

    #[test]
    fn steps_that_never_settle_are_put_down_to_noise_and_ask_for_more_draws() {
        with(TWO_UNIFORMS, |context, frame| {
            let mut sample = Sample::new(&frame.constraints[0], context, 0);
            (sample.is_current, sample.matters) = (true, true);
            assert!(sample.ignores(1e-3) && !sample.grow());
            let evaluations = (0..30).take_while(|_| !sample.ignores(0.1)).count();
            assert!((PATIENT_EVALUATIONS as usize..30).contains(&evaluations));
            assert!(sample.grow() && sample.draws() > FIRST_DRAWS && !sample.is_current);
        });
    }
}
