//! Meshed networks, on which the condensed answers must be those of the whole program.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::certificate::{bound, farkas};
use crate::sparse::dot;
use crate::tests::THOROUGH;
use crate::{Duals, Outcome, solve};

const INF: f64 = f64::INFINITY;
const BUSES: usize = 120;
const UNITS: usize = 6;

/// DC dispatch. The variables are the units' outputs, the angles and the flows. No angle is the
/// reference, so one of them is left undetermined. One line in eight has this capacity.
fn network(rng: &mut ChaCha8Rng, capacity: f64) -> Program {
    let mut lines: Vec<_> = (1..BUSES).map(|bus| (rng.random_range(0..bus), bus)).collect();
    lines.extend((2..BUSES).step_by(2).map(|bus| (rng.random_range(0..bus), bus)));
    let n = UNITS + BUSES + lines.len();
    let (lower, upper) = (vec![-INF; n], vec![INF; n]);
    let mut program = Program { cost: vec![0.0; n], lower, upper, ..Program::default() };
    let mut balances = vec![Row { terms: Vec::new(), lower: 1.0, upper: 1.0 }; BUSES];
    for unit in 0..UNITS {
        (program.cost[unit], program.lower[unit]) = (rng.random_range(1.0..5.0), 0.0);
        balances[rng.random_range(0..BUSES)].terms.push((unit, 1.0));
    }
    for (k, &(from, to)) in lines.iter().enumerate() {
        let (flow, b) = (UNITS + BUSES + k, 10f64.powf(rng.random_range(0.0..3.0)));
        let terms = vec![(flow, 1.0), (UNITS + from, -b), (UNITS + to, b)];
        program.rows.push(Row { terms, lower: 0.0, upper: 0.0 });
        balances[from].terms.push((flow, -1.0));
        balances[to].terms.push((flow, 1.0));
        if k % 8 == 0 {
            program.rows.push(Row { terms: vec![(flow, 1.0)], lower: -capacity, upper: capacity });
        }
    }
    program.rows.extend(balances);
    program
}

/// The condensed candidate, from a start at which no row is near.
fn candidate(program: &Program) -> Option<Candidate> {
    let (states, near) = (States::of(program)?, vec![0.0; program.cost.len()]);
    Condenser { states: &states, near: &near }.run(
        program,
        THOROUGH.tolerance,
        0.0,
        THOROUGH.stop,
        |small| match solve(small, &THOROUGH) {
            Outcome::Solved(solved) => {
                Some(Candidate::Point { x: solved.x, duals: solved.duals.flat(), converged: true })
            }
            Outcome::Infeasible(duals) => Some(Candidate::Farkas(duals.flat())),
            _ => None,
        },
    )
}

#[test]
fn condensed_optima_and_conflicts_are_those_of_the_whole_program() {
    let (mut congested, mut conflicts) = (0, 0);
    for seed in 0..40 {
        let capacity = [3.0, 10.0, 20.0, 30.0][seed as usize % 4];
        let program = network(&mut ChaCha8Rng::seed_from_u64(seed), capacity);
        match (solve(&program, &THOROUGH), candidate(&program)) {
            (Outcome::Solved(whole), Some(Candidate::Point { x, duals, .. })) => {
                let bound =
                    bound(&program, &x, &Duals::from_flat(&program, &duals), 1e-8, &|| false)
                        .unwrap();
                assert!(program.violation(&x, 1.0) < 1e-7, "seed {seed}");
                for value in [program.objective(&x), bound] {
                    assert!((value / whole.objective - 1.0).abs() < 1e-7, "seed {seed}");
                }
                let cheapest = program.cost[..UNITS].iter().copied().fold(INF, f64::min);
                congested += usize::from(whole.objective > 1.001 * cheapest * BUSES as f64);
            }
            (Outcome::Infeasible(_), Some(Candidate::Farkas(duals))) => {
                assert!(farkas(&program, Duals::from_flat(&program, &duals), &|| false).is_some());
                conflicts += 1;
            }
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(congested >= 5 && conflicts >= 5, "{congested} congested, {conflicts} conflicts");
}

#[test]
fn variables_with_a_cost_or_a_bound_are_not_states() {
    let program = network(&mut ChaCha8Rng::seed_from_u64(0), 10.0);
    let n = program.cost.len();
    assert!(States::of(&Program { cost: vec![1.0; n], ..program.clone() }).is_none());
    assert!(States::of(&Program { upper: vec![1e3; n], ..program }).is_none());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn property_states_meet_their_equations_and_equal_their_expressions(seed: u64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let program = network(rng, 10.0);
        let (states, n) = (States::of(&program).unwrap(), program.cost.len());
        prop_assert_eq!((0..n).filter(|&j| states.is_state(j)).count(), n - UNITS - 1);
        let mut x: Vec<f64> = (0..n).map(|_| rng.random_range(-10.0..10.0)).collect();
        states.complete(&mut x);
        for (_, row) in program.rows.iter().enumerate().filter(|(i, _)| states.is_spent(*i)) {
            prop_assert!(row.violation(&x, 1.0) < 1e-9);
        }
        let terms = [(0, 2.0), (rng.random_range(0..n), 1.0), (n - 1, -3.0)];
        prop_assert!((states.express(&terms).at(&x) - dot(&terms, &x)).abs() < 1e-7);
    }
}
