//! Verifies bounds, proofs of infeasibility and rays on the unscaled program.
//!
//! Each rests on linear conditions that floating point cannot meet exactly. A condition counts as
//! met when its residual is a tiny share of the magnitudes of its own terms. The certificate is then
//! exact for a program whose coefficients differ by that share, whatever their units.

use crate::affine::Affine;
use crate::guard::Stop;
use crate::polish::polish;
use crate::program::{Cone, Duals, Program, Row, activity, largest, norm};

/// The share of its terms that a condition of a Farkas certificate or a ray may miss by.
const PROOF_RESIDUAL: f64 = 1e-12;
/// The share of its terms by which such a proof's strict inequality must hold.
const PROOF_MARGIN: f64 = 1e-10;
/// A variable's bound this many times farther away than max(1, |x|) is no use to a dual bound.
const FAR: f64 = 1e3;
/// The range of the share of its terms that a reduced cost may miss by. A loose target does not
/// loosen it.
const BOUND_RESIDUAL: (f64, f64) = (1e-9, 1e-8);
/// Polishing aims for this share of a residual, to pass the test with room.
const POLISHING: f64 = 0.1;
/// The multipliers of a point are tried as a proof if, without those below the first share of the
/// largest, they miss by less than the second.
const NEARLY_A_PROOF: (f64, f64) = (1e-9, 1e-3);
/// A cone whose head moves by less than this share of its terms along a ray stays at its apex.
const AT_APEX: f64 = 1e-5;
/// A proof is tried without its entries below these shares of the largest, so that it names few
/// rows.
const SPARSE: [f64; 3] = [1e-3, 1e-7, 0.0];

fn trusted_residual(tolerance: f64) -> f64 {
    tolerance.clamp(BOUND_RESIDUAL.0, BOUND_RESIDUAL.1)
}

/// A value that no feasible point beats, from multipliers that are nearly optimal at `x`.
///
/// The multipliers are polished if they leave a gap above `tolerance`. Returns `None` if their
/// residual stays too large to trust.
pub fn bound(
    program: &Program,
    x: &[f64],
    duals: &Duals,
    tolerance: f64,
    stop: Stop<'_>,
) -> Option<f64> {
    let fits = x.len() == program.cost.len()
        && duals.rows.len() == program.rows.len()
        && duals.cones.iter().map(Vec::len).eq(program.cones.iter().map(|c| c.entries.len()));
    if !fits || program.validate().is_err() {
        return None;
    }
    polished_bound(program, x, &mut duals.clone(), tolerance, stop)
}

/// The bound that the multipliers give as they are.
pub(crate) fn plain_bound(
    program: &Program,
    x: &[f64],
    duals: &mut Duals,
    tolerance: f64,
) -> Option<f64> {
    make_admissible(program, duals);
    Lagrangian { program, near: Some(x) }
        .minimum(duals, x, trusted_residual(tolerance))
        .map(|m| m.0)
}

/// As [`bound`], leaving in `duals` the multipliers that gave it.
pub(crate) fn polished_bound(
    program: &Program,
    x: &[f64],
    duals: &mut Duals,
    tolerance: f64,
    stop: Stop<'_>,
) -> Option<f64> {
    let mut best = plain_bound(program, x, duals, tolerance);
    let objective = program.objective(x);
    let closes = |bound: f64| objective - bound <= tolerance * objective.abs().max(1.0);
    if best.is_some_and(closes) {
        return best;
    }
    let lagrangian = Lagrangian { program, near: Some(x) };
    let mut start = duals.flat();
    let count = start.len();
    if !program.quadratic.is_empty() {
        start.extend(x);
    }
    let residual = trusted_residual(tolerance);
    polish(&lagrangian.dual_constraints(), start, 0.0, POLISHING * residual, stop, |flat| {
        let mut candidate = Duals::from_flat(program, flat);
        make_admissible(program, &mut candidate);
        let found = lagrangian.minimum(&candidate, &flat[count..], residual).map(|m| m.0);
        if found > best {
            (best, *duals) = (found, candidate);
        }
        best.is_some_and(closes)
    });
    best
}

/// A verified Farkas certificate near `duals`, on as few rows and cones as is cheap to find.
pub(crate) fn farkas(program: &Program, mut duals: Duals, stop: Stop<'_>) -> Option<Duals> {
    make_admissible(program, &mut duals);
    let lagrangian = Lagrangian { program, near: None };
    let constraints = lagrangian.dual_constraints();
    let proves = |flat: &[f64]| proof(program, Duals::from_flat(program, flat), PROOF_RESIDUAL);
    let weight =
        |terms: &[(usize, f64)], side: f64| largest(terms.iter().map(|t| t.1).chain([side]));
    let rows = program.rows.iter().zip(&duals.rows).map(|(r, &y)| weight(&r.terms, side(r, y)));
    let cones = program.cones.iter().flat_map(|cone| {
        let most = largest(cone.entries.iter().map(|e| weight(&e.terms, e.constant)));
        std::iter::repeat_n(most, cone.entries.len())
    });
    let weights: Vec<f64> = rows.chain(cones).collect();
    sparse_proof(&constraints, &duals.flat(), &weights, stop, proves)
        .map(|proof| without_bystanders(program, proof))
}

/// As [`farkas`], for the multipliers of a point. It only polishes those that are close already.
pub(crate) fn outright_farkas(program: &Program, duals: Duals, stop: Stop<'_>) -> Option<Duals> {
    let most = largest(duals.flat());
    let flat: Vec<f64> = duals
        .flat()
        .into_iter()
        .map(|y| if y.abs() < NEARLY_A_PROOF.0 * most { 0.0 } else { y })
        .collect();
    proof(program, Duals::from_flat(program, &flat), NEARLY_A_PROOF.1)
        .and_then(|_| farkas(program, duals, stop))
}

/// The multipliers, if they show the program infeasible with reduced costs within `residual`.
fn proof(program: &Program, mut duals: Duals, residual: f64) -> Option<Duals> {
    make_admissible(program, &mut duals);
    let (value, size) = Lagrangian { program, near: None }.minimum(&duals, &[], residual)?;
    (value > PROOF_MARGIN * size).then_some(duals)
}

/// Clears each part of a certificate that shares no variable with the rest and proves nothing.
fn without_bystanders(program: &Program, duals: Duals) -> Duals {
    const MOST_PARTS: usize = 64;
    let rows = program.rows.iter().zip(&duals.rows).map(|(row, &y)| (y, vec![&row.terms]));
    let cones = program.cones.iter().zip(&duals.cones).map(|(cone, z)| {
        (largest(z.iter().copied()), cone.entries.iter().map(|entry| &entry.terms).collect())
    });
    // Rows and cones come after the variables, in one forest.
    let n = program.cost.len();
    let mut parents: Vec<usize> = (0..n + program.rows.len() + program.cones.len()).collect();
    let root = |parents: &mut [usize], mut node: usize| {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    };
    let mut used = Vec::new();
    for (k, (_, lines)) in rows.chain(cones).enumerate().filter(|(_, block)| block.0 != 0.0) {
        used.push(k);
        for &(j, _) in lines.into_iter().flatten() {
            let other = root(&mut parents, j);
            parents[other] = n + k;
        }
    }
    let parts: Vec<usize> = (n..parents.len()).map(|node| root(&mut parents, node)).collect();
    let only = |keep: &dyn Fn(usize) -> bool| {
        let mut kept = duals.clone();
        let blocks = kept.rows.chunks_mut(1).chain(kept.cones.iter_mut().map(Vec::as_mut_slice));
        blocks.zip(&parts).filter(|(_, part)| !keep(**part)).for_each(|(block, _)| block.fill(0.0));
        proof(program, kept, PROOF_RESIDUAL)
    };
    let mut roots: Vec<usize> =
        used.into_iter().filter(|&k| parts[k] == n + k).map(|k| n + k).collect();
    if !(2..=MOST_PARTS).contains(&roots.len()) {
        return duals;
    }
    roots.retain(|&root| only(&|part| part == root).is_some());
    only(&|part| roots.contains(&part)).unwrap_or(duals)
}

/// A verified improving ray near `direction`, scaled so that its largest entry is ±1.
pub(crate) fn ray(program: &Program, mut direction: Vec<f64>, stop: Stop<'_>) -> Option<Vec<f64>> {
    let recession = recession_cone(program);
    recession.clamp(&mut direction);
    let proves = |direction: &[f64]| {
        let terms = || program.cost.iter().zip(direction).map(|(c, d)| c * d);
        let falls = terms().sum::<f64>() < -PROOF_MARGIN * terms().map(f64::abs).sum::<f64>();
        let length = largest(direction.iter().copied());
        (falls && recession.violation(direction, 0.0) <= PROOF_RESIDUAL)
            .then(|| direction.iter().map(|d| d / length).collect())
    };
    let weights = vec![1.0; direction.len()];
    sparse_proof(&recession, &direction, &weights, stop, proves).or_else(|| {
        sparse_proof(
            &with_apexes_pinned(&recession, &direction)?,
            &direction,
            &weights,
            stop,
            proves,
        )
    })
}

/// Equations in place of the cones that `direction` meets at their apex, if there are any. A cone
/// has no tangent there to polish along.
fn with_apexes_pinned(recession: &Program, direction: &[f64]) -> Option<Program> {
    let is_at_apex = |cone: &Cone| {
        let values: Vec<_> =
            cone.entries.iter().map(|entry| activity(&entry.terms, direction)).collect();
        values
            .first()
            .is_some_and(|head| head.0 <= AT_APEX * largest(values.iter().map(|value| value.1)))
    };
    let mut pinned = recession.clone();
    let apexes: Vec<Cone> = pinned.cones.extract_if(.., |cone| is_at_apex(cone)).collect();
    pinned.rows.extend(apexes.into_iter().flat_map(|cone| cone.entries).map(|entry| Row {
        terms: entry.terms,
        lower: 0.0,
        upper: 0.0,
    }));
    (pinned.cones.len() < recession.cones.len()).then_some(pinned)
}

/// Polishes `start` until it `proves` something, first without its entries of small weighted size.
fn sparse_proof<T>(
    constraints: &Program,
    start: &[f64],
    weights: &[f64],
    stop: Stop<'_>,
    proves: impl Fn(&[f64]) -> Option<T>,
) -> Option<T> {
    let most = largest(start.iter().zip(weights).map(|(v, w)| v * w));
    let mut tried = Vec::new();
    SPARSE.into_iter().find_map(|share| {
        let keep = |(&v, w): (&f64, &f64)| if v.abs() * w >= share * most { v } else { 0.0 };
        let sparse: Vec<f64> = start.iter().zip(weights).map(keep).collect();
        if sparse == tried {
            return None;
        }
        tried.clone_from(&sparse);
        let mut proof = proves(&sparse);
        if proof.is_none() {
            polish(constraints, sparse, 0.0, POLISHING * PROOF_RESIDUAL, stop, |candidate| {
                proof = proves(candidate);
                proof.is_some()
            });
        }
        proof
    })
}

/// The directions that keep every constraint and along which the objective is linear.
fn recession_cone(program: &Program) -> Program {
    let homogeneous = |side: f64| if side.is_finite() { 0.0 } else { side };
    let mut flat = vec![Row::default(); program.cost.len()];
    for (i, j, q) in program.hessian() {
        flat[i].terms.push((j, q));
    }
    let mut cone = program.clone();
    cone.lower.iter_mut().chain(&mut cone.upper).for_each(|side| *side = homogeneous(*side));
    for row in &mut cone.rows {
        (row.lower, row.upper) = (homogeneous(row.lower), homogeneous(row.upper));
    }
    cone.rows.extend(flat.into_iter().filter(|row| !row.terms.is_empty()));
    cone.cones.iter_mut().flat_map(|c| &mut c.entries).for_each(|entry| entry.constant = 0.0);
    cone
}

/// The side of `row` that a multiplier `y` prices.
fn side(row: &Row, y: f64) -> f64 {
    if y > 0.0 {
        row.upper
    } else if y < 0.0 {
        row.lower
    } else {
        0.0
    }
}

/// Clears multipliers of infinite sides and puts those of cones into their cones.
fn make_admissible(program: &Program, duals: &mut Duals) {
    for (row, y) in program.rows.iter().zip(&mut duals.rows) {
        if !side(row, *y).is_finite() {
            *y = 0.0;
        }
    }
    for z in &mut duals.cones {
        if let Some((head, tail)) = z.split_first_mut() {
            *head = head.max(norm(tail));
        }
    }
}

/// The Lagrangian of a program, with its objective if there is a nearly optimal point.
struct Lagrangian<'a> {
    program: &'a Program,
    near: Option<&'a [f64]>,
}

impl Lagrangian<'_> {
    /// The minimum over the variables' bounds, with the quadratic replaced by its tangent at
    /// `touch`, and the sum of the magnitudes that went into it.
    ///
    /// A reduced cost within `residual` of its terms need not be paid for at a distant bound. It is
    /// charged for a move as large as the variable instead.
    fn minimum(&self, duals: &Duals, touch: &[f64], residual: f64) -> Option<(f64, f64)> {
        let program = self.program;
        let mut reduced = vec![(0.0, 0.0); program.cost.len()];
        let mut total = (0.0, 0.0);
        let add = |sum: &mut (f64, f64), term: f64| *sum = (sum.0 + term, sum.1 + term.abs());
        if let Some(x) = self.near {
            reduced.iter_mut().zip(&program.cost).for_each(|(sum, &c)| add(sum, c));
            add(&mut total, program.offset);
            for (i, j, q) in program.hessian() {
                // A tangent far out along a flat direction must not excuse a greater residual.
                reduced[i].0 += q * touch[j];
                reduced[i].1 += (q * touch[j]).abs().min((q * x[j]).abs());
                add(&mut total, -0.5 * q * touch[i] * touch[j]);
            }
        }
        let rows = program.rows.iter().zip(&duals.rows).map(|(r, &y)| (&r.terms, -side(r, y), y));
        let entries = program.entries().zip(duals.cones.iter().flatten());
        for (terms, constant, y) in rows.chain(entries.map(|(e, &z)| (&e.terms, e.constant, -z))) {
            if y != 0.0 {
                terms.iter().for_each(|&(j, a)| add(&mut reduced[j], a * y));
                add(&mut total, constant * y);
            }
        }
        for (j, &(cost, size)) in reduced.iter().enumerate().filter(|(_, sum)| sum.0 != 0.0) {
            let mut least = cost * if cost > 0.0 { program.lower[j] } else { program.upper[j] };
            if cost.abs() <= residual * size {
                let x = self.near.map_or(0.0, |x| x[j]);
                if self.near.is_some() || !least.is_finite() {
                    least = least.max(cost * x - (cost * x).abs());
                }
            }
            add(&mut total, least);
        }
        let value = total.0 - 2.0 * f64::EPSILON * total.1;
        value.is_finite().then_some((value, total.1))
    }

    /// What the flat multipliers, followed by the point of tangency, must satisfy for
    /// [`Self::minimum`] to be finite. There is one row for each variable's reduced cost.
    fn dual_constraints(&self) -> Program {
        const INF: f64 = f64::INFINITY;
        let program = self.program;
        let mut dual = Program::default();
        for (j, &cost) in program.cost.iter().enumerate() {
            let usable = |side: f64| match self.near {
                Some(x) => (side - x[j]).abs() <= FAR * x[j].abs().max(1.0),
                None => side.is_finite(),
            };
            let zero = if self.near.is_some() { -cost } else { 0.0 };
            let lower = if usable(program.upper[j]) { -INF } else { zero };
            let upper = if usable(program.lower[j]) { INF } else { zero };
            dual.rows.push(Row { terms: Vec::new(), lower, upper });
        }
        let add = |dual: &mut Program, terms: &[(usize, f64)], sign: f64, lower, upper| {
            let index = dual.lower.len();
            terms.iter().for_each(|&(j, a)| dual.rows[j].terms.push((index, sign * a)));
            dual.lower.push(lower);
            dual.upper.push(upper);
            Affine { terms: vec![(index, 1.0)], constant: 0.0 }
        };
        for row in &program.rows {
            let lower = if row.lower.is_finite() { -INF } else { 0.0 };
            add(&mut dual, &row.terms, 1.0, lower, if row.upper.is_finite() { INF } else { 0.0 });
        }
        for cone in &program.cones {
            let entries = cone.entries.iter().enumerate().map(|(k, entry)| {
                add(&mut dual, &entry.terms, -1.0, if k == 0 { 0.0 } else { -INF }, INF)
            });
            let entries = entries.collect();
            dual.cones.push(Cone { entries });
        }
        if self.near.is_some() && !program.quadratic.is_empty() {
            let first = dual.lower.len();
            program.hessian().for_each(|(i, j, q)| dual.rows[i].terms.push((first + j, q)));
            dual.lower.resize(first + program.cost.len(), -INF);
            dual.upper.resize(first + program.cost.len(), INF);
        }
        dual.rows.retain(|row| row.lower.is_finite() || row.upper.is_finite());
        dual
    }
}
