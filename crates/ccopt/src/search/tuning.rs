//! The numbers that steer the rounds of a search. Each handler has its own.
//!
//! Violations and errors are shares of the size of a row, and gaps are shares of the objective.

// Accuracy

/// The gap that is aimed for, as a share of the user's tolerance. The step back may cost the rest.
pub(super) const GAP_SHARE: f64 = 0.01;
/// No cone solve gets closer than this.
pub(super) const LEAST_GAP: f64 = 1e-11;
/// The tolerance of a tight solve, unless the gap needs less. It is Clarabel's own default.
pub(super) const TIGHT: f64 = 1e-8;
/// The tolerance of a loose solve, which only has to rank the rows and the variables.
pub(super) const LOOSE: f64 = 1e-4;
/// The same with one handler, which needs only a direction.
pub(super) const LOOSEST: f64 = 1e-3;
/// The tolerance of a solve that only looks for the place of the answer.
pub(super) const PROBING: f64 = 1e-6;
/// An error within this multiple of its target has reached it: the solver and the models each add
/// one.
pub(super) const LEEWAY: f64 = 2.0;
/// The same after a polished solve, which has tried all that the cone solver can.
pub(super) const POLISHED_LEEWAY: f64 = 10.0;
/// The factor on the targets when a search is asked to run closer.
pub(super) const CLOSER: f64 = 0.01;

// Points

/// A point may break a row by this much and still be stepped back inside the check's tolerance.
pub(super) const USABLE: f64 = 4e-7;
/// Violations and gaps below this are the cone solver's noise, and do not tell two points apart.
pub(super) const CLEAN: f64 = LEEWAY * TIGHT;

// Progress

/// Models that err by more than this would waste a tight solve.
pub(super) const POOR_FIT: f64 = 1e-2;
/// Matched models converge faster than linearly. They lag if a round leaves this share of the error,
pub(super) const LAGGING: f64 = 0.3;
/// from this round on: the first has no anchor, and the second a rough one.
pub(super) const LAGGING_ROUND: usize = 3;
/// Most searches end within this many rounds. After it, every violated cut is enforced.
pub(super) const STRUGGLING_ROUND: usize = 5;
/// After this round the relaxation is solved too, whether or not the points are feasible.
pub(super) const SLOW_ROUND: usize = 12;
/// A round has made progress if it leaves less than this share of the least error so far.
pub(super) const PROGRESS: f64 = 0.7;
/// Within this share of the user's tolerance, an error is good enough if it falls no further
pub(super) const GOOD_ENOUGH: f64 = 0.5;
/// in this many rounds.
pub(super) const GOOD_PATIENCE: usize = 2;
/// The rounds with no progress that end a search.
pub(super) const PATIENCE: usize = 30;
/// The same while it has no gap to measure progress by.
pub(super) const BLIND_PATIENCE: usize = 90;
/// Growing draws start the count of rounds anew, so the total has a limit of its own.
pub(super) const MOST_ROUNDS: usize = 300;
/// A sampled search settles at its rough aim in about the time of so many evaluations.
pub(super) const ROUGH_RUN: u64 = 10;

// Cuts

/// The most cuts of one gauge or event. They are dense, and the old ones seldom bind.
pub(super) const MOST_CUTS: usize = 60;
/// Subgradients that agree to this share of their largest entry give one cut to the cone solver.
pub(super) const SAME_CUT: f64 = 1e-10;

// Rounds on the cuts alone

/// They go on while every two leave less than this share of the violation.
pub(super) const PAYING: f64 = 0.25;
/// Below this violation the next answer may be the last, so it is polished.
pub(super) const CLOSE: f64 = 1e-6;

// Restoration

/// An elastic program may tighten the rows by this much, to leave its point strictly inside.
pub(super) const INSIDE: f64 = 0.01;
/// A loosening below this is the cone solver's noise.
pub(super) const LEAST_LOOSENING: f64 = 1e-9;
/// Two loosenings within this share of each other show that the models have stopped moving.
pub(super) const SAME_LOOSENING: f64 = 0.02;
/// After so many such rounds a search gives up.
pub(super) const STANDSTILL: usize = 6;
/// A bound is part of a conflict if this share of its variable's terms fails to cancel.
pub(super) const UNCANCELLED: f64 = 1e-9;

// Screening

/// The share of its terms that a reduced cost must reach: ten times the loose tolerance.
pub(super) const CLEAR_COST: f64 = 1e-3;
/// It must also be this multiple of the models' error.
pub(super) const CLEAR_OF_ERROR: f64 = 10.0;
/// Holding fewer variables than this, or than one in so many, saves less than it costs.
pub(super) const WORTH_HOLDING: (usize, usize) = (32, 4);
