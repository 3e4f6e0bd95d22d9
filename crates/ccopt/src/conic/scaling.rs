//! Chooses units for the variables, rows, cones and objective.

use super::program::{Program, largest};

/// The base-2 logarithm of the greatest value and cost that fitted units allow.
const ROOM: f64 = 4.0;

/// How the units are chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Recipe {
    /// Sweeps that bring the geometric mean of each row and column toward one.
    pub geometric: usize,
    /// Later sweeps that bring the largest entry of each row and column toward one.
    pub ruiz: usize,
    /// Whether the side that is farthest from admitting zero becomes 1, and not the median one.
    /// Every feasible point is at least about that large.
    pub by_forcing: bool,
}

/// Powers of two, so that scaling rounds nothing.
pub(super) struct Scaling {
    /// A variable is this times its scaled value.
    pub columns: Vec<f64>,
    /// What each row, and then each cone, is multiplied by.
    pub blocks: Vec<f64>,
    /// What the objective is multiplied by.
    pub objective: f64,
}

/// log₂|value| to within 0.09, read from the bits.
fn log_size(value: f64) -> f64 {
    value.abs().to_bits() as f64 / (1u64 << 52) as f64 - 1023.0
}

/// The power of two whose exponent is nearest to this one.
pub(crate) fn power_of_two(exponent: f64) -> f64 {
    f64::from_bits(((exponent.clamp(-900.0, 900.0) + 1023.5) as u64) << 52)
}

/// The value that the given share of `values` lie below.
fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let rank = (values.len().checked_sub(1)? as f64 * share) as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// The size that the program's coefficients and sides suggest for each variable.
pub(crate) fn natural_units(program: &Program) -> Vec<f64> {
    Scaling::new(program, Recipe { geometric: 8, ruiz: 3, by_forcing: false }).columns
}

impl Scaling {
    /// Scales a program whose terms are merged.
    pub(super) fn new(program: &Program, recipe: Recipe) -> Self {
        let (n, m) = (program.cost.len(), program.rows.len());
        let mut entries = Vec::new();
        let mut starts = vec![0];
        let logarithm = |&(j, a): &(usize, f64)| (j, log_size(a));
        for row in &program.rows {
            entries.extend(row.terms.iter().map(logarithm));
            starts.push(entries.len());
        }
        for cone in &program.cones {
            entries.extend(cone.entries.iter().flat_map(|entry| &entry.terms).map(logarithm));
            starts.push(entries.len());
        }
        let mut counts = vec![0.0; n];
        entries.iter().for_each(|&(j, _)| counts[j] += 1.0);
        let (mut columns, mut blocks) = (vec![0.0; n], vec![0.0; starts.len() - 1]);
        let lines = || starts.windows(2).map(|span| &entries[span[0]..span[1]]);

        for _ in 0..recipe.geometric {
            let mut sums = vec![0.0; n];
            for (line, block) in lines().zip(&mut blocks).filter(|(line, _)| !line.is_empty()) {
                *block =
                    -line.iter().map(|&(j, a)| a + columns[j]).sum::<f64>() / line.len() as f64;
                line.iter().for_each(|&(j, a)| sums[j] += a + *block);
            }
            for j in (0..n).filter(|&j| counts[j] > 0.0) {
                columns[j] = -sums[j] / counts[j];
            }
        }
        for _ in 0..recipe.ruiz {
            let mut tops = vec![f64::NEG_INFINITY; n];
            for (line, block) in lines().zip(&mut blocks).filter(|(line, _)| !line.is_empty()) {
                let mut top = f64::NEG_INFINITY;
                for &(j, a) in line {
                    let size = a + columns[j] + *block;
                    top = top.max(size);
                    tops[j] = tops[j].max(size);
                }
                *block -= 0.5 * top;
            }
            for j in (0..n).filter(|&j| counts[j] > 0.0) {
                columns[j] -= 0.5 * tops[j];
            }
        }

        let telling = |side: &f64| side.is_normal();
        let mut sides = Vec::new();
        for (row, block) in program.rows.iter().zip(&blocks) {
            let nearer = [row.lower, row.upper].into_iter().filter(telling).map(log_size);
            sides.extend(nearer.reduce(f64::min).map(|side| side + block));
        }
        for (cone, block) in program.cones.iter().zip(&blocks[m..]) {
            let constants = cone.entries.iter().map(|e| e.constant).filter(telling).map(log_size);
            sides.extend(constants.reduce(f64::max).map(|side| side + block));
        }
        let reach = |j: usize| {
            let bounds = [program.lower[j], program.upper[j]];
            bounds.into_iter().filter(telling).map(log_size).reduce(f64::min)
        };
        let bounds =
            (0..n).filter(|&j| counts[j] > 0.0).filter_map(|j| Some(reach(j)? - columns[j]));
        if sides.is_empty() {
            sides.extend(bounds);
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
        let diagonal = || program.quadratic.iter().filter(|e| e.0 == e.1 && telling(&e.2));
        for j in (0..n).filter(|&j| counts[j] == 0.0) {
            columns[j] = reach(j).unwrap_or(0.0);
        }
        for &(j, _, q) in diagonal().filter(|e| counts[e.0] == 0.0 && telling(&program.cost[e.0])) {
            columns[j] =
                (log_size(program.cost[j]) - log_size(q)).min(reach(j).unwrap_or(f64::MAX));
        }

        let linear = program.cost.iter().zip(&columns).filter(|(c, _)| telling(c));
        let mut costs: Vec<f64> = linear.map(|(&c, column)| log_size(c) + column).collect();
        costs.extend(diagonal().map(|&(j, _, q)| log_size(q) + 2.0 * columns[j]));
        let objective = quantile(costs, 0.5).map_or(0.0, |cost| -cost);
        Self {
            columns: columns.into_iter().map(power_of_two).collect(),
            blocks: blocks.into_iter().map(power_of_two).collect(),
            objective: power_of_two(objective),
        }
    }

    /// Changes the units so that a solution near `x` has no huge entry.
    /// The regularisation of the linear systems would keep the iterates from one.
    pub(super) fn fit(&mut self, program: &Program, x: &[f64]) {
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
