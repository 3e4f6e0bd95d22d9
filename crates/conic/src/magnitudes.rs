//! The sizes of a program's coefficients, and the ways to bring them toward one.
//!
//! Every size and unit here is a base-2 logarithm.

use crate::program::Program;

/// log₂|value| to within 0.09, read from the bits.
pub(crate) fn log_size(value: f64) -> f64 {
    value.abs().to_bits() as f64 / (1u64 << 52) as f64 - 1023.0
}

/// A unit for each variable, and a factor for each row and then each cone.
pub(crate) struct Exponents {
    pub columns: Vec<f64>,
    pub blocks: Vec<f64>,
}

/// The coefficients of each row and then of each cone.
pub(crate) struct Magnitudes {
    entries: Vec<(usize, f64)>,
    starts: Vec<usize>,
    /// How many coefficients each variable has.
    counts: Vec<f64>,
}

impl Magnitudes {
    pub(crate) fn of(program: &Program) -> Self {
        let (mut entries, mut starts) = (Vec::new(), vec![0]);
        let logarithm = |&(j, a): &(usize, f64)| (j, log_size(a));
        for row in &program.rows {
            entries.extend(row.terms.iter().map(logarithm));
            starts.push(entries.len());
        }
        for cone in &program.cones {
            entries.extend(cone.entries.iter().flat_map(|entry| &entry.terms).map(logarithm));
            starts.push(entries.len());
        }
        let mut counts = vec![0.0; program.cost.len()];
        entries.iter().for_each(|&(j, _)| counts[j] += 1.0);
        Self { entries, starts, counts }
    }

    /// Whether the variable is in some row or cone.
    pub(crate) fn holds(&self, variable: usize) -> bool {
        self.counts[variable] > 0.0
    }

    fn lines(&self) -> impl Iterator<Item = &[(usize, f64)]> {
        self.starts.windows(2).map(|span| &self.entries[span[0]..span[1]])
    }

    /// The size of each coefficient in these units.
    pub(crate) fn scaled(&self, Exponents { columns, blocks }: &Exponents) -> Vec<f64> {
        let lines = self.lines().zip(blocks);
        lines.flat_map(|(line, by)| line.iter().map(move |&(j, a)| a + columns[j] + by)).collect()
    }

    /// Sweeps that bring the geometric mean of each row and column toward one, and then Ruiz's,
    /// which do so for the largest entry.
    pub(crate) fn swept(&self, geometric: usize, ruiz: usize) -> Exponents {
        let n = self.counts.len();
        let (mut columns, mut blocks) = (vec![0.0; n], vec![0.0; self.starts.len() - 1]);
        for _ in 0..geometric {
            let mut sums = vec![0.0; n];
            for (line, block) in self.lines().zip(&mut blocks).filter(|pair| !pair.0.is_empty()) {
                *block =
                    -line.iter().map(|&(j, a)| a + columns[j]).sum::<f64>() / line.len() as f64;
                line.iter().for_each(|&(j, a)| sums[j] += a + *block);
            }
            for j in (0..n).filter(|&j| self.holds(j)) {
                columns[j] = -sums[j] / self.counts[j];
            }
        }
        for _ in 0..ruiz {
            let mut tops = vec![f64::NEG_INFINITY; n];
            for (line, block) in self.lines().zip(&mut blocks).filter(|pair| !pair.0.is_empty()) {
                let mut top = f64::NEG_INFINITY;
                for &(j, a) in line {
                    let size = a + columns[j] + *block;
                    top = top.max(size);
                    tops[j] = tops[j].max(size);
                }
                *block -= 0.5 * top;
            }
            for j in (0..n).filter(|&j| self.holds(j)) {
                columns[j] -= 0.5 * tops[j];
            }
        }
        Exponents { columns, blocks }
    }

    /// Makes the largest entry of each row one, and then that of each column. The `others` count as
    /// rows, but get no factor.
    pub(crate) fn by_largest(&self, others: &[Vec<(usize, f64)>]) -> Exponents {
        let mut tops = vec![f64::NEG_INFINITY; self.counts.len()];
        let level = |line: &[(usize, f64)]| {
            let top = line.iter().map(|entry| entry.1).reduce(f64::max).unwrap_or(0.0);
            line.iter().for_each(|&(j, a)| tops[j] = tops[j].max(a - top));
            -top
        };
        let mut blocks: Vec<f64> =
            self.lines().chain(others.iter().map(Vec::as_slice)).map(level).collect();
        blocks.truncate(self.starts.len() - 1);
        let columns = tops.iter().map(|top| if top.is_finite() { -top } else { 0.0 }).collect();
        Exponents { columns, blocks }
    }
}
