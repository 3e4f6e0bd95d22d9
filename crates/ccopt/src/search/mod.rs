//! The matching-ellipsoid method.
//!
//! Each round writes a convex model of every piece, solves that cone program, and shows the answer
//! to the pieces, which move their models there. The models are not relaxations, so a bound, an
//! infeasibility or a ray is taken from them only after [`proof`] has established it.

mod cutting;
mod draft;
mod ellipsoid;
mod kkt;
mod pieces;
mod proof;
mod record;
mod round;
mod screen;

use std::cell::OnceCell;

use conic::{Outcome, Program, Solved};
use rayon::prelude::*;

use draft::{Draft, OwnDuals};
pub(crate) use pieces::{Aim, Precision, Split, signed_tail};
use pieces::{Fidelity, Piece, Reading, Visit};
pub(crate) use proof::Culprits;
pub(crate) use record::{Found, gap};
use record::{Record, USABLE};
use screen::Screen;

use crate::solve::Context;
use crate::standard::Frame;

const MOST_ROUNDS: usize = 300;
/// The accuracy of a rough cone solve, and the error in the models for which it is enough.
const ROUGH: (f64, f64) = (1e-4, 1e-2);
/// The accuracy of a solve that only looks for the place of the answer.
const PROBING: f64 = 1e-6;
/// Rounds after which every violated cut is enforced, and after which the relaxation is solved too.
const STRUGGLING: (usize, usize) = (5, 12);
/// Rounds without progress that end a search: once it is within the tolerance, and before.
const PATIENCE: (usize, usize) = (2, 30);

type Result<T> = layercake::Result<T>;

/// How a search ended. Its best point and bound stay in the search.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Ending {
    /// The bound closes the gap or, if the models are local or sampled, the point is stationary.
    Converged,
    Infeasible(Culprits),
    /// Every feasible point stays feasible along this ray, and improves. There may be none.
    Ray(Vec<f64>),
    Stopped,
    /// Why it went no further.
    Stalled(String),
}

impl From<layercake::Error> for Ending {
    fn from(error: layercake::Error) -> Self {
        match error {
            layercake::Error::Interrupted => Self::Stopped,
            error => Self::Stalled(error.to_string()),
        }
    }
}

/// How hard a cone solve tries.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Care {
    /// Its answer only places the models.
    Rough,
    /// It aims at full accuracy, and takes what it gets.
    Accurate,
    /// It polishes and retries until it has that.
    Thorough,
}

/// It works in the coordinates of its frame, and takes and gives points in the problem's own.
pub(crate) struct Search<'a> {
    context: &'a Context<'a>,
    frame: &'a Frame<'a>,
    split: Split,
    base: &'a Program,
    constraints: usize,
    pieces: Vec<Box<dyn Piece<'a> + 'a>>,
    /// The constraint of each piece.
    owners: Vec<usize>,
    record: Record,
    /// The latest point, feasible or not.
    latest: Option<Vec<f64>>,
    /// How hard the next round's cone solve tries.
    care: Care,
    warm_start: conic::WarmStart,
    /// Rounds since the search began, or since its draws last grew.
    round: usize,
    /// The objective of the last round, if it was accurate, settled and feasible.
    standing: Option<f64>,
    /// The loosening that the last elastic program needed, and for how many rounds it has.
    elastic: (f64, usize),
    /// How far the models were from the truth at the last round's answer.
    model_error: f64,
    /// The violation at the last answer of the cuts alone.
    cut_violation: f64,
    /// The share of its usual size that the error is brought down to.
    sharpness: f64,
    screen: Screen,
    /// The states of the base, once a round has had a point to condense it about.
    states: OnceCell<Option<conic::States>>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        context: &'a Context<'a>,
        frame: &'a Frame<'a>,
        split: Split,
    ) -> Result<Self> {
        let (base, constraints) = (&*frame.program, &*frame.constraints);
        let (pieces, owners) = pieces::build(base, constraints, split, context)?;
        let (record, constraints) = (Record::default(), constraints.len());
        let mut search = Self {
            context,
            frame,
            split,
            base,
            constraints,
            pieces,
            owners,
            record,
            latest: None,
            care: Care::Rough,
            warm_start: conic::WarmStart::default(),
            round: 0,
            standing: None,
            elastic: (f64::INFINITY, 0),
            model_error: f64::INFINITY,
            cut_violation: f64::INFINITY,
            sharpness: 1.0,
            screen: Screen::default(),
            states: OnceCell::new(),
        };
        if search.fidelity() == Fidelity::Exact {
            search.care = Care::Thorough;
        }
        Ok(search)
    }

    /// Places the models at a point that is thought to be near the optimum.
    pub(crate) fn start_at(&mut self, x: &[f64]) -> Result<()> {
        self.move_to(&self.frame.coordinates(x))
    }

    fn move_to(&mut self, d: &[f64]) -> Result<()> {
        self.read(d, &[]).map(|_| ())
    }

    pub(crate) fn best(&self) -> Option<Found> {
        let best = self.record.best()?;
        Some(Found { x: self.frame.point(&best.x), multipliers: best.multipliers.clone(), ..*best })
    }

    pub(crate) fn bound(&self) -> Option<f64> {
        self.record.bound
    }

    /// The best point, or else the latest.
    pub(crate) fn position(&self) -> Option<Vec<f64>> {
        let best = self.record.best().map(|best| &best.x[..]);
        Some(self.frame.point(best.or(self.latest.as_deref())?))
    }

    /// About where the answer lies: that of the first models or, if they have none, the point that
    /// comes nearest to meeting them.
    pub(crate) fn probe(&self) -> Option<Vec<f64>> {
        let program = self.draft(|piece, draft| piece.write_model(draft)).program;
        let stop = || self.context.watch.stopped();
        let give_up = &|reason: &str| self.context.watch.interrupt(reason);
        let options = conic::Options { give_up, ..conic::Options::new(PROBING, &stop) };
        let d = match conic::solve(&program, &options) {
            Outcome::Solved(solved) => solved.x,
            Outcome::Stopped(_) => return None,
            _ => conic::least_violation(&program, &options)?,
        };
        Some(self.frame.point(&d[..self.base.cost.len()]))
    }

    pub(crate) fn is_sampled(&mut self) -> bool {
        self.pieces.iter_mut().any(|piece| piece.effort().is_some())
    }

    fn set_aims(&mut self, aims: &[Aim]) -> Result<()> {
        for (piece, &owner) in self.pieces.iter_mut().zip(&self.owners) {
            piece.effort().into_iter().for_each(|effort| effort.set_aim(aims[owner]));
        }
        self.grow();
        self.restart()
    }

    /// How well each constraint's sampled model is known.
    pub(crate) fn precisions(&mut self) -> Vec<Precision> {
        let mut precisions = vec![Precision::default(); self.constraints];
        for (piece, &owner) in self.pieces.iter_mut().zip(&self.owners) {
            piece
                .effort()
                .into_iter()
                .for_each(|effort| precisions[owner] = effort.binding_precision());
        }
        precisions
    }

    /// Runs rounds until the search ends.
    pub(crate) fn run(&mut self) -> Ending {
        self.rounds().unwrap_or_else(Ending::from)
    }

    /// Forgets the points so far, and runs on to a hundredth of the error.
    pub(crate) fn run_closer(&mut self) -> Ending {
        self.sharpness *= 0.01;
        self.restart().and_then(|()| self.rounds()).unwrap_or_else(Ending::from)
    }

    /// Forgets the points so far, and runs again with these aims for each constraint's sampling.
    pub(crate) fn run_at(&mut self, aims: &[Aim]) -> Ending {
        self.set_aims(aims).and_then(|()| self.rounds()).unwrap_or_else(Ending::from)
    }

    fn rounds(&mut self) -> Result<Ending> {
        let (mut least_error, mut progressed) = (f64::INFINITY, 0);
        for _ in 0..MOST_ROUNDS {
            if self.context.watch.stopped() {
                return Ok(Ending::Stopped);
            }
            if let Some(ending) = self.step()? {
                return Ok(ending);
            }
            let error = self.record.error();
            if error < 0.7 * least_error || self.round < progressed {
                (least_error, progressed) = (error, self.round);
            }
            let is_good = error <= 0.5 * self.sharpness * self.context.settings.tolerance;
            if is_good && self.round >= progressed + PATIENCE.0 {
                return Ok(Ending::Converged);
            }
            if self.round
                >= progressed
                    + PATIENCE.1
                        * if error.is_finite() && self.fidelity() != Fidelity::Local {
                            1
                        } else {
                            3
                        }
            {
                break;
            }
        }
        Ok(Ending::Stalled("the search made no more progress".to_owned()))
    }

    /// Shows the answer of a program to the pieces, and keeps it if it is feasible and `counts`.
    fn visit(&mut self, draft: &Draft, solved: &Solved, counts: bool) -> Result<Reading> {
        let x = &solved.x[..self.base.cost.len()];
        let mut reading = self.read(x, &draft.duals_by_piece(&solved.duals, self.pieces.len()))?;
        reading.violation = reading.violation.max(self.base.violation(x, 1.0));
        if !reading.unsettled && (counts || self.record.best().is_none()) {
            self.keep(draft, solved, reading.violation);
        }
        Ok(reading)
    }

    fn read(&mut self, x: &[f64], duals: &[OwnDuals]) -> Result<Reading> {
        self.latest = Some(x.to_vec());
        let struggling = self.round > STRUGGLING.0;
        let readings = self
            .each(|index, piece| piece.read(&Visit { x, duals: duals.get(index), struggling }))?;
        Ok(readings.into_iter().fold(Reading::default(), Reading::worst))
    }

    fn keep(&mut self, draft: &Draft, solved: &Solved, violation: f64) {
        if violation > USABLE {
            return;
        }
        let x = solved.x[..self.base.cost.len()].to_vec();
        let by_piece = draft.multipliers(&solved.duals, self.pieces.len());
        let tangents: Vec<_> = self.pieces.iter().map(|piece| piece.tangent()).collect();
        let kkt_residual =
            kkt::residual(draft, &solved.duals, &x, &tangents, &by_piece).max(violation);
        let mut multipliers = vec![0.0; self.constraints];
        by_piece
            .iter()
            .zip(&self.owners)
            .for_each(|(multiplier, &owner)| multipliers[owner] += multiplier);
        if self.is_sampled() {
            // Sampled readings do not say which of two points is the more feasible.
            self.record.forget_points();
        }
        self.record.add(Found {
            objective: self.base.objective(&x),
            overdraft: kkt::overdraft(self.base, &solved.duals, &x),
            x,
            violation,
            multipliers,
            kkt_residual,
        });
    }

    /// Gives more draws to the pieces that need them. Returns whether any did.
    fn grow(&mut self) -> bool {
        self.pieces
            .iter_mut()
            .filter_map(|piece| piece.effort())
            .fold(false, |grew, effort| effort.grow() | grew)
    }

    /// Reads the pieces again where the search stands, after their draws or aims have changed.
    fn restart(&mut self) -> Result<()> {
        self.record.forget_points();
        (self.round, self.standing, self.elastic) = (0, None, (f64::INFINITY, 0));
        self.latest.take().map_or(Ok(()), |d| self.move_to(&d))
    }

    /// Asks every piece, in parallel.
    fn each<T: Send>(
        &mut self,
        ask: impl Fn(usize, &mut dyn Piece<'a>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        // Waking the threads would cost a small model a tenth of its time.
        if let [piece] = &mut self.pieces[..] {
            return Ok(vec![ask(0, &mut **piece)?]);
        }
        let answers: Vec<_> = self
            .pieces
            .par_iter_mut()
            .enumerate()
            .map(|(index, piece)| ask(index, &mut **piece))
            .collect();
        answers.into_iter().collect()
    }

    fn draft(&self, write: impl Fn(&dyn Piece<'a>, &mut Draft)) -> Draft {
        let mut draft = Draft::new(self.base);
        for (index, piece) in self.pieces.iter().enumerate() {
            draft.begin(index, piece.scale());
            write(&**piece, &mut draft);
        }
        draft
    }

    fn solve(&self, program: &Program, care: Care) -> Outcome {
        let watch = &self.context.watch;
        let tolerance = match care {
            // One piece needs only a direction. Among many, the answer also decides which come in.
            Care::Rough if self.pieces.len() == 1 => 10.0 * ROUGH.0,
            Care::Rough => ROUGH.0,
            Care::Accurate | Care::Thorough => self.finest(),
        };
        let condenser = self.latest.as_deref().and_then(|near| {
            let states = self.states.get_or_init(|| conic::States::of(self.base)).as_ref()?;
            Some(conic::Condenser { states, near })
        });
        let stop = || watch.stopped();
        let options = conic::Options {
            thorough: care == Care::Thorough,
            warm_start: Some(&self.warm_start),
            condenser,
            give_up: &|reason| watch.interrupt(reason),
            ..conic::Options::new(tolerance, &stop)
        };
        conic::solve(program, &options)
    }

    /// Counts a round. The bound of a restriction is none on the problem, and is not shown.
    fn count_round(&self, objective: Option<f64>) {
        let is_restricted = matches!(self.split, Split::Boole | Split::Safe);
        self.context.count_round(objective, self.record.bound.filter(|_| !is_restricted));
    }

    fn fidelity(&self) -> Fidelity {
        self.pieces.iter().map(|piece| piece.fidelity()).max().unwrap_or(Fidelity::Exact)
    }

    /// The gap that is aimed for.
    fn target(&self) -> f64 {
        (0.01 * self.sharpness * self.context.settings.tolerance).max(1e-11)
    }

    /// The accuracy of a cone solve whose answer may be returned.
    fn finest(&self) -> f64 {
        self.target().min(1e-8 * self.sharpness)
    }
}
