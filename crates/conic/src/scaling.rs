//! Chooses units for the variables, rows, cones and objective.

use crate::magnitudes::{Exponents, Magnitudes, log_size};
use crate::program::{Program, largest};

/// The base-2 logarithm of the greatest value and cost that fitted units allow.
const ROOM: f64 = 4.0;
/// Sizes whose base-2 logarithms differ by this much are far apart.
const FAR_APART: f64 = 16.0;
/// The share of the sizes at each end that may be far from the rest without showing a decay.
const OUTLIERS: f64 = 0.05;

/// How the units are chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Recipe {
    /// Sweeps that bring the geometric mean of each row and column toward one.
    pub geometric: usize,
    /// Later sweeps that bring the largest entry of each row and column toward one.
    pub ruiz: usize,
    /// Whether the side that is farthest from admitting zero becomes 1, and not the median one.
    /// Every feasible point is at least about that large.
    pub by_forcing: bool,
}

/// Powers of two, so that scaling rounds nothing.
pub(crate) struct Scaling {
    /// A variable is this times its scaled value.
    pub columns: Vec<f64>,
    /// What each row, and then each cone, is multiplied by.
    pub blocks: Vec<f64>,
    /// What the objective is multiplied by.
    pub objective: f64,
}

/// The power of two whose exponent is nearest to this one.
pub fn power_of_two(exponent: f64) -> f64 {
    f64::from_bits(((exponent.clamp(-900.0, 900.0) + 1023.5) as u64) << 52)
}

/// The value that the given share of `values` lie below.
fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let rank = (values.len().checked_sub(1)? as f64 * share) as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// The size that the program's coefficients and sides suggest for each variable.
pub fn natural_units(program: &Program) -> Vec<f64> {
    Scaling::new(program, Recipe { geometric: 8, ruiz: 3, by_forcing: false }).columns
}

/// How far apart the sizes are, but for outliers.
fn spread(sizes: Vec<f64>) -> f64 {
    let ends = quantile(sizes.clone(), 1.0 - OUTLIERS).zip(quantile(sizes, OUTLIERS));
    ends.map_or(0.0, |(high, low)| high - low)
}

/// The size of the nearer of two sides or bounds, if either is neither zero nor infinite.
fn nearer(lower: f64, upper: f64) -> Option<f64> {
    [lower, upper].into_iter().filter(|side| side.is_normal()).map(log_size).reduce(f64::min)
}

/// The scaled size of each row's side and each cone's largest constant.
fn sides(program: &Program, blocks: &[f64]) -> Vec<f64> {
    let rows = program.rows.iter().map(|row| nearer(row.lower, row.upper));
    let cones = program.cones.iter().map(|cone| {
        let constants = cone.entries.iter().map(|entry| entry.constant);
        constants.filter(|constant| constant.is_normal()).map(log_size).reduce(f64::max)
    });
    rows.chain(cones).zip(blocks).filter_map(|(side, block)| Some(side? + block)).collect()
}

/// The sizes of the linear costs, and of the roots of the Hessian's diagonal.
fn objective_terms(program: &Program) -> [Vec<(usize, f64)>; 2] {
    let linear = program.cost.iter().enumerate().filter(|(_, cost)| cost.is_normal());
    let diagonal = program.quadratic.iter().filter(|(i, j, q)| i == j && q.is_normal());
    [
        linear.map(|(j, &cost)| (j, log_size(cost))).collect(),
        diagonal.map(|&(j, _, q)| (j, 0.5 * log_size(q))).collect(),
    ]
}

/// The scaled sizes of those terms.
fn costs([linear, roots]: &[Vec<(usize, f64)>; 2], columns: &[f64]) -> Vec<f64> {
    let curved = roots.iter().map(|&(j, root)| 2.0 * (root + columns[j]));
    linear.iter().map(|&(j, cost)| cost + columns[j]).chain(curved).collect()
}

/// Units from the largest coefficients alone, if the `swept` ones were misled by a decay.
///
/// In a state recursion an input's effect fades by a factor at each step. Sweeps make all of those
/// coefficients one, and so move the decay into the sides or the costs, where it does harm.
fn despite_decay(
    program: &Program,
    magnitudes: &Magnitudes,
    objective: &[Vec<(usize, f64)>; 2],
    swept: &Exponents,
) -> Option<Exponents> {
    let spreads = |units: &Exponents| {
        [spread(sides(program, &units.blocks)), spread(costs(objective, &units.columns))]
    };
    let uneven = spreads(swept);
    let plain = uneven.iter().any(|&s| s > FAR_APART).then(|| magnitudes.by_largest(objective))?;
    let is_worse = uneven.iter().zip(spreads(&plain)).any(|(s, other)| s - other > FAR_APART);
    (is_worse && spread(magnitudes.scaled(&plain)) > FAR_APART).then_some(plain)
}

impl Scaling {
    /// Scales a program whose terms are merged.
    pub(crate) fn new(program: &Program, recipe: Recipe) -> Self {
        let (n, magnitudes) = (program.cost.len(), Magnitudes::of(program));
        let objective = objective_terms(program);
        let swept = magnitudes.swept(recipe.geometric, recipe.ruiz);
        let plain = despite_decay(program, &magnitudes, &objective, &swept);
        // Costs that decay have a median that is nothing beside the objective.
        let typical_cost = if plain.is_some() { 1.0 } else { 0.5 };
        let Exponents { mut columns, mut blocks } = plain.unwrap_or(swept);

        let mut sides = sides(program, &blocks);
        let reach = |j: usize| nearer(program.lower[j], program.upper[j]);
        if sides.is_empty() {
            let held = (0..n).filter(|&j| magnitudes.holds(j));
            sides.extend(held.filter_map(|j| Some(reach(j)? - columns[j])));
        }
        let mut shift = quantile(sides, 0.5).unwrap_or(0.0);
        if recipe.by_forcing {
            let rows = program.rows.iter().map(|row| row.lower.max(-row.upper));
            let zero = vec![0.0; n];
            let cones = program.cones.iter().map(|cone| cone.tangent(&zero).lower);
            let bounds = (0..n).map(|j| (program.lower[j].max(-program.upper[j]), -columns[j]));
            let misses = rows.chain(cones).zip(blocks.iter().copied()).chain(bounds);
            let sizes =
                misses.filter(|miss| miss.0 > 0.0).map(|(miss, unit)| log_size(miss) + unit);
            shift = sizes.fold(shift, f64::max);
        }
        columns.iter_mut().for_each(|column| *column += shift);
        blocks.iter_mut().for_each(|block| *block -= shift);

        // A variable in no row takes its unit from where the objective or its bounds put it.
        for j in (0..n).filter(|&j| !magnitudes.holds(j)) {
            columns[j] = reach(j).unwrap_or(0.0);
        }
        for &(j, root) in &objective[1] {
            if !magnitudes.holds(j) && program.cost[j].is_normal() {
                let least = log_size(program.cost[j]) - 2.0 * root;
                columns[j] = least.min(reach(j).unwrap_or(f64::MAX));
            }
        }

        let objective =
            quantile(costs(&objective, &columns), typical_cost).map_or(0.0, |cost| -cost);
        Self {
            columns: columns.into_iter().map(power_of_two).collect(),
            blocks: blocks.into_iter().map(power_of_two).collect(),
            objective: power_of_two(objective),
        }
    }

    /// Changes the units so that a solution near `x` has no huge entry.
    /// The regularisation of the linear systems would keep the iterates from one.
    pub(crate) fn fit(&mut self, program: &Program, x: &[f64]) {
        for (column, &x) in self.columns.iter_mut().zip(x) {
            *column = column.max(power_of_two(log_size(x) - ROOM));
        }
        let top = |terms: &[(usize, f64)]| largest(terms.iter().map(|&(j, a)| a * self.columns[j]));
        let rows = program.rows.iter().map(|row| top(&row.terms));
        let cones =
            program.cones.iter().map(|cone| largest(cone.entries.iter().map(|e| top(&e.terms))));
        for (block, top) in self.blocks.iter_mut().zip(rows.chain(cones)) {
            *block = block.min(power_of_two(-log_size(top)));
        }
        let dearest = largest(program.cost.iter().zip(&self.columns).map(|(c, d)| c * d));
        self.objective = self.objective.min(power_of_two(ROOM - log_size(dearest)));
    }
}
