//! Programs with known answers, and random ones built around a known optimum.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::program::{activity, norm};
use crate::*;

const INF: f64 = f64::INFINITY;
pub(crate) const THOROUGH: Options<'static> = Options {
    warm_start: None,
    condenser: None,
    tolerance: 1e-8,
    thorough: true,
    stop: &|| false,
    give_up: &|_| (),
};

fn row(lower: f64, terms: &[(usize, f64)], upper: f64) -> Row {
    Row { terms: terms.to_vec(), lower, upper }
}

fn affine(terms: &[(usize, f64)], constant: f64) -> Affine {
    Affine { terms: terms.to_vec(), constant }
}

/// A linear program whose variables share one pair of bounds.
fn linear(cost: &[f64], lower: f64, upper: f64, rows: Vec<Row>) -> Program {
    let (lower, upper) = (vec![lower; cost.len()], vec![upper; cost.len()]);
    Program { cost: cost.to_vec(), lower, upper, rows, ..Program::default() }
}

/// Solves, and checks the point, the objective and the bound against the known optimum.
#[track_caller]
fn optimal(program: &Program, optimum: f64) -> Solved {
    let solved = match solve(program, &THOROUGH) {
        Outcome::Solved(solved) => solved,
        other => panic!("{other:?} for {program:?}"),
    };
    let unit = optimum.abs().max(1.0);
    let bound = solved.bound.unwrap_or(-INF);
    assert!(solved.violation <= 1e-7, "{solved:?}");
    assert!((solved.objective - optimum).abs() <= 5e-7 * unit, "{solved:?} is not {optimum}");
    assert!((-5e-7..=2e-8).contains(&((bound - optimum) / unit)), "{solved:?} is not {optimum}");
    assert!(
        (0..solved.x.len()).all(|j| (program.lower[j]..=program.upper[j]).contains(&solved.x[j]))
    );
    solved
}

#[track_caller]
fn conflict(program: &Program) -> Duals {
    match solve(program, &THOROUGH) {
        Outcome::Infeasible(duals) => duals,
        other => panic!("{other:?} for {program:?}"),
    }
}

#[track_caller]
fn ray(program: &Program) -> Vec<f64> {
    match solve(program, &THOROUGH) {
        Outcome::Unbounded(ray) => ray,
        other => panic!("{other:?} for {program:?}"),
    }
}

/// Minimise −3x − 5y over x ≤ 4, 2y ≤ 12, 3x + 2y ≤ 18: the optimum is −36 at (2, 6).
fn textbook() -> Program {
    let rows = vec![
        row(-INF, &[(0, 1.0)], 4.0),
        row(-12.0, &[(1, -2.0)], INF),
        row(-INF, &[(0, 1.0), (1, 2.0), (0, 2.0), (1, 0.0)], 18.0),
    ];
    linear(&[-3.0, -5.0], 0.0, INF, rows)
}

fn unit_disc() -> Cone {
    Cone { entries: vec![affine(&[], 1.0), affine(&[(0, 1.0)], 0.0), affine(&[(1, 1.0)], 0.0)] }
}

#[test]
fn multipliers_have_the_sign_of_the_binding_side() {
    let solved = optimal(&textbook(), -36.0);
    for (found, expected) in solved.duals.rows.iter().zip([0.0, -1.5, 1.0]) {
        assert!((found - expected).abs() < 1e-6, "{solved:?}");
    }
}

#[test]
fn a_cone_multiplier_is_the_cost_with_its_norm() {
    let program = Program { cones: vec![unit_disc()], ..linear(&[3.0, 4.0], -INF, INF, vec![]) };
    let solved = optimal(&program, -5.0);
    for (found, expected) in solved.duals.cones[0].iter().zip([5.0, 3.0, 4.0]) {
        assert!((found - expected).abs() < 1e-6, "{solved:?}");
    }
}

#[test]
fn quadratics_without_rows_reach_their_stationary_points() {
    let quadratic = vec![(0, 0, 2.0), (0, 1, 1.0), (1, 1, 2.0), (2, 2, 1.0)];
    let program =
        Program { quadratic, offset: 1.0, ..linear(&[-3.0, -3.0, 0.0], -INF, INF, vec![]) };
    optimal(&program, -2.0);
    let wide = Program { quadratic: vec![(0, 0, 1e-9)], ..linear(&[-1.0], -INF, INF, vec![]) };
    optimal(&wide, -5e8);
}

#[test]
fn programs_without_variables_are_decided() {
    let mut program = linear(&[], 0.0, 0.0, vec![row(-1.0, &[], 0.0)]);
    program.offset = 7.0;
    program.cones =
        vec![Cone::default(), Cone { entries: vec![affine(&[], 2.0), affine(&[], -2.0)] }];
    optimal(&program, 7.0);
    program.cones[1].entries[0].constant = 1.0;
    assert_eq!(conflict(&program).cones[1], [1.0, 1.0]);
    program.rows.push(row(1e-12, &[], INF));
    assert_eq!(conflict(&program).rows, [0.0, -1.0]);
}

#[test]
fn a_conflict_names_only_its_own_rows() {
    let rows = vec![
        row(1.0, &[(0, 1.0), (1, -1.0)], INF),
        row(-50.0, &[(0, 1.0), (1, 1.0), (3, 1.0)], 50.0),
        row(1.0, &[(1, 1.0), (2, -1.0)], INF),
        row(1.0, &[(2, 1.0), (0, -1.0)], INF),
        row(-9.0, &[(2, 1.0), (3, -2.0)], 9.0),
    ];
    let duals = conflict(&linear(&[1.0; 4], -INF, INF, rows));
    let signs: Vec<i8> =
        duals.rows.iter().map(|&y| i8::from(y > 0.0) - i8::from(y < 0.0)).collect();
    assert_eq!(signs, [-1, 0, -1, -1, 0]);
}

#[test]
fn a_disc_conflicts_with_a_half_plane_just_beyond_it() {
    let beyond = |side| Program {
        cones: vec![unit_disc()],
        ..linear(&[3.0, 4.0], -INF, INF, vec![row(side, &[(0, 3.0), (1, 4.0)], INF)])
    };
    assert!(conflict(&beyond(5.0001)).rows[0] < 0.0);
    optimal(&beyond(4.9999), 4.9999);
}

#[test]
fn crossed_sides_are_infeasible() {
    assert!(conflict(&linear(&[1.0], 1.0, 0.0, vec![])).rows.is_empty());
    assert_eq!(conflict(&linear(&[1.0], 0.0, 9.0, vec![row(2.0, &[(0, 1.0)], 1.0)])).rows, [1.0]);
}

#[test]
fn rays_keep_rows_cones_and_the_quadratic_flat() {
    let mut program = linear(&[0.0, 1.0, -1e-6], -INF, INF, vec![row(-3.0, &[(1, 1.0)], 3.0)]);
    program.cones.push(Cone { entries: vec![affine(&[(0, 1.0)], 1.0), affine(&[(2, 1.0)], 0.0)] });
    program.quadratic = vec![(0, 0, 1.0), (0, 2, -2.0), (2, 2, 4.0)];
    let found = ray(&program);
    assert!(norm(&[found[0] - 1.0, found[1], found[2] - 0.5]) < 1e-9, "{found:?}");
    assert_eq!(ray(&linear(&[1.0, -1e-30], 0.0, INF, vec![])), [0.0, 1.0]);
}

#[test]
fn a_tiny_cost_counts_when_its_variable_can_be_huge() {
    let rows = vec![row(-INF, &[(1, 1.0), (2, -1e6)], 0.0), row(-INF, &[(0, 1.0), (2, 1.0)], 1e6)];
    let program = linear(&[-1e-6, -1e-9, 0.0], 0.0, INF, rows);
    optimal(&program, -1e3);
    // These multipliers are optimal for the first variable and miss the second by only 1e-9.
    let duals = Duals { rows: vec![0.0, 1e-6], cones: vec![] };
    assert!(
        bound(&program, &[1e6, 0.0, 0.0], &duals, 1e-6, &|| false)
            .is_none_or(|bound| bound <= -1e3)
    );
}

#[test]
fn nearly_parallel_rows_are_neither_infeasible_nor_unbounded() {
    let rows = |side| {
        vec![row(side, &[(0, 1.0), (1, -1.0)], INF), row(-INF, &[(0, 1.0), (1, -1.0 - 1e-9)], 0.0)]
    };
    let far = solve(&linear(&[1.0, 0.0], 0.0, INF, rows(1.0)), &THOROUGH);
    assert!(!matches!(far, Outcome::Infeasible(_)), "{far:?}");
    let closed = solve(&linear(&[1.0, 0.0], -INF, 0.0, rows(-1.0)), &THOROUGH);
    assert!(!matches!(closed, Outcome::Unbounded(_)), "{closed:?}");
}

#[test]
fn huge_bounds_are_harmless_whether_or_not_they_bind() {
    optimal(&Program { lower: vec![-1e15; 2], upper: vec![1e15; 2], ..textbook() }, -36.0);
    let rows = vec![row(-INF, &[(0, 1.0), (1, -1.0)], 1.0), row(-INF, &[(0, -1.0), (1, 0.5)], 1.0)];
    optimal(&linear(&[-2.0, 1.0], 0.0, 1e12, rows), -1e12 - 1.0);
}

#[test]
fn rough_multipliers_are_polished_into_a_bound() {
    let duals = Duals { rows: vec![1e-7, -1.4999, 0.9999], cones: vec![] };
    let found = bound(&textbook(), &[2.0, 6.0], &duals, 1e-8, &|| false).unwrap();
    assert!((-36.00001..=-36.0).contains(&found), "{found}");
    assert_eq!(bound(&textbook(), &[2.0], &duals, 1e-8, &|| false), None);
}

#[test]
fn malformed_programs_fail_and_a_stop_is_obeyed() {
    for faulty in [row(0.0, &[(0, f64::NAN)], 1.0), row(0.0, &[(5, 1.0)], 1.0), row(INF, &[], INF)]
    {
        let outcome = solve(&linear(&[1.0], 0.0, 1.0, vec![faulty]), &THOROUGH);
        assert!(matches!(outcome, Outcome::Failed(_)), "{outcome:?}");
    }
    assert!(matches!(
        solve(&textbook(), &Options { stop: &|| true, ..THOROUGH }),
        Outcome::Stopped(_)
    ));
}

#[test]
fn convexity_does_not_depend_on_units() {
    let pair = |cross| [(0, 0, 1e12), (0, 2, cross), (2, 2, 1e-12)];
    assert!(is_positive_semidefinite(3, &pair(1.0)));
    assert!(!is_positive_semidefinite(3, &pair(1.0001)));
    assert!(!is_positive_semidefinite(2, &[(0, 0, 1e9), (1, 1, -1e-20)]));
    assert!(!is_positive_semidefinite(2, &[(0, 0, 1.0), (0, 1, 1e-9)]));
    assert!(is_positive_semidefinite(0, &[]));
    let triple = |c| [(0, 0, 1.0), (1, 1, 1.0), (2, 2, 1.0), (0, 1, c), (0, 2, c), (1, 2, c)];
    assert!(is_positive_semidefinite(3, &triple(-0.5)));
    assert!(!is_positive_semidefinite(3, &triple(-0.501)));
}

/// A sparse, degenerate program built around a point and multipliers that satisfy its optimality
/// conditions. Small integers keep them exact and give presolve plenty to do.
fn planted(rng: &mut ChaCha8Rng) -> (Program, Vec<f64>) {
    let n = rng.random_range(1..16);
    let integer = |rng: &mut ChaCha8Rng| f64::from(rng.random_range(-3..=3));
    let x: Vec<f64> = (0..n).map(|_| integer(rng)).collect();
    let terms = |rng: &mut ChaCha8Rng| -> Vec<(usize, f64)> {
        (0..rng.random_range(0..6)).map(|_| (rng.random_range(0..n), integer(rng))).collect()
    };
    // Sides around a value, and a multiplier that they allow.
    let sides = |rng: &mut ChaCha8Rng, value: f64| {
        let [below, above] = [(); 2].map(|()| [0.0, 0.0, 2.0, INF, INF][rng.random_range(0..5)]);
        let y = integer(rng);
        (
            value - below,
            value + above,
            if [below, above][usize::from(y > 0.0)] == 0.0 { y } else { 0.0 },
        )
    };
    let mut program = Program::default();
    for &value in &x {
        let (lower, upper, y) = sides(rng, value);
        program.lower.push(lower);
        program.upper.push(upper);
        program.cost.push(-y);
    }
    for _ in 0..rng.random_range(0..16) {
        let terms = match program.rows.last() {
            Some(last) if rng.random_bool(0.1) => {
                last.terms.iter().map(|&(j, a)| (j, -2.0 * a)).collect()
            }
            _ => terms(rng),
        };
        let (lower, upper, y) = sides(rng, activity(&terms, &x).0);
        terms.iter().for_each(|&(j, a)| program.cost[j] -= a * y);
        program.rows.push(Row { terms, lower, upper });
    }
    for _ in 0..rng.random_range(-2..3) {
        let weight = integer(rng).max(0.0);
        let head = if weight > 0.0 { 5.0 } else { 6.0 };
        let entries = [(head, 5.0), (3.0, -3.0), (-4.0, 4.0)].map(|(value, z)| {
            let terms = terms(rng);
            terms.iter().for_each(|&(j, a)| program.cost[j] += a * weight * z);
            Affine { constant: value - activity(&terms, &x).0, terms }
        });
        program.cones.push(Cone { entries: entries.into() });
    }
    for _ in 0..rng.random_range(-3..3) {
        let mut square = terms(rng);
        crate::sparse::merge(&mut square);
        for (k, &(i, a)) in square.iter().enumerate() {
            program.cost[i] -= a * activity(&square, &x).0;
            program.quadratic.extend(square[k..].iter().map(|&(j, b)| (i, j, a * b)));
        }
    }
    (program, x)
}

/// Changes the unit of each variable, row and cone and of the objective by up to 2^`spread`, all
/// on top of one common change of the variables' units. Returns the objective's factor.
fn disguise(program: &mut Program, rng: &mut ChaCha8Rng, spread: i32) -> f64 {
    let mut unit = || 2f64.powi(rng.random_range(-spread..=spread));
    let (common, objective) = (unit(), unit());
    let columns: Vec<f64> = program.cost.iter().map(|_| common * unit()).collect();
    let rescale = |terms: &mut [(usize, f64)], by: f64| {
        terms.iter_mut().for_each(|t| t.1 *= by * columns[t.0])
    };
    for (j, column) in columns.iter().enumerate() {
        program.cost[j] *= objective * column;
        program.lower[j] /= column;
        program.upper[j] /= column;
    }
    program.quadratic.iter_mut().for_each(|(i, j, q)| *q *= objective * columns[*i] * columns[*j]);
    for row in &mut program.rows {
        let by = unit();
        rescale(&mut row.terms, by);
        (row.lower, row.upper) = (by * row.lower, by * row.upper);
    }
    for cone in &mut program.cones {
        let by = unit();
        for entry in &mut cone.entries {
            rescale(&mut entry.terms, by);
            entry.constant *= by;
        }
    }
    objective
}

/// Adds a row that contradicts the sum of the rows' upper sides.
fn contradict(program: &mut Program) {
    let mut sum = row(1.0, &[], INF);
    for row in program.rows.iter().filter(|row| row.upper.is_finite()) {
        sum.terms.extend(&row.terms);
        sum.lower += row.upper;
    }
    program.rows.push(sum);
}

/// Adds a variable that undoes the first one everywhere but in the cost, and frees the first.
fn open_up(program: &mut Program) {
    let twin = program.cost.len();
    let rows = program.rows.iter_mut().map(|row| &mut row.terms);
    let entries = program.cones.iter_mut().flat_map(|c| &mut c.entries).map(|e| &mut e.terms);
    for terms in rows.chain(entries) {
        terms.push((twin, terms.iter().filter(|term| term.0 == 0).map(|term| -term.1).sum()));
    }
    program.quadratic.clear();
    program.cost.push(-program.cost[0] - 1.0);
    program.lower.push(0.0);
    program.upper.push(INF);
    program.upper[0] = INF;
}

fn with_a_ray(seed: u64) -> Program {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (mut program, _) = planted(rng);
    open_up(&mut program);
    disguise(&mut program, rng, 8);
    program
}

/// About one in a thousand lies where several cones meet, and cannot be polished into a proof.
#[test]
fn nearly_all_planted_rays_are_found() {
    let is_found =
        |seed: &u64| matches!(solve(&with_a_ray(*seed), &THOROUGH), Outcome::Unbounded(_));
    assert!((0..1000).filter(is_found).count() >= 995);
}

#[test]
fn a_distant_tangent_of_a_singular_quadratic_gives_no_false_bound() {
    let rng = &mut ChaCha8Rng::seed_from_u64(15_459_834_507_990_341_219);
    let (mut program, x) = planted(rng);
    let optimum = program.objective(&x) * disguise(&mut program, rng, 30);
    let Outcome::Solved(solved) = solve(&program, &THOROUGH) else { panic!("not solved") };
    assert!(solved.bound.is_none_or(|bound| bound <= optimum + 1e-9), "{solved:?}");
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn property_planted_optima_are_found(seed: u64) {
        let (program, x) = planted(&mut ChaCha8Rng::seed_from_u64(seed));
        optimal(&program, program.objective(&x));
    }

    #[test]
    fn property_no_choice_of_units_gives_a_false_claim(seed: u64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mut program, x) = planted(rng);
        let optimum = program.objective(&x);
        let unit = disguise(&mut program, rng, 30);
        match solve(&program, &THOROUGH) {
            Outcome::Solved(solved) => {
                let bound = solved.bound.unwrap_or(-INF) / unit;
                prop_assert!(bound <= optimum + 1e-7 * optimum.abs().max(1.0), "{bound} > {optimum}: {solved:?} for {program:?}");
            }
            Outcome::Failed(_) => {}
            other => prop_assert!(false, "{other:?}"),
        }
    }

    #[test]
    fn property_planted_conflicts_are_proved(seed: u64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mut program, _) = planted(rng);
        contradict(&mut program);
        disguise(&mut program, rng, 8);
        conflict(&program);
    }

    #[test]
    fn property_planted_rays_give_no_false_claim(seed: u64) {
        let program = with_a_ray(seed);
        match solve(&program, &THOROUGH) {
            Outcome::Unbounded(found) => {
                prop_assert!(program.cost.iter().zip(found).map(|(c, d)| c * d).sum::<f64>() < 0.0);
            }
            Outcome::Failed(_) | Outcome::Solved(Solved { bound: None, .. }) => {}
            other => prop_assert!(false, "{other:?}"),
        }
    }
}
