//! The risk and its derivatives over one panel of the shock's axis.
//!
//! Given the shock s, row i holds with probability pᵢ(s). With f the density of the shock and gᵢ
//! that of the row's own noise,
//!
//! risk = ∫ f·(1 − Π pⱼ) ds,    ∂risk/∂upperᵢ = −∫ f·gᵢ(upperᵢ − loadingᵢ·s)·Π_{j≠i} pⱼ ds.

use super::marginal::{Curve, Interval};
use super::rule::{Node, Rule};

/// The derivative of the risk in a lower limit, and in an upper one, has this sign.
pub(super) const SIGNS: [f64; 2] = [1.0, -1.0];
/// Rounding moves a row's argument by up to this share of itself.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

pub(super) struct Row<'a> {
    pub(super) own: Curve<'a>,
    pub(super) loading: f64,
    /// The lower limit, which is below the upper.
    pub(super) limits: [f64; 2],
    /// The scale of the own noise or of the shock's part, whichever is larger.
    pub(super) spread: f64,
}

impl Row<'_> {
    /// The limits on the own noise at this shock, which may be infinite.
    fn limits_at(&self, shock: f64) -> [f64; 2] {
        let moves = |limit: f64| limit.is_finite() && self.loading != 0.0;
        self.limits
            .map(|limit| if moves(limit) { shock.mul_add(-self.loading, limit) } else { limit })
    }

    /// Over the shocks from `start` to `end`: the least chance of failing with the greatest
    /// densities, and the greatest chance of failing.
    fn extremes(&self, start: f64, end: f64) -> (Interval, f64) {
        let ends = [start, end].map(|shock| self.limits_at(shock));
        let [a, b] = ends.map(|[lower, upper]| self.own.between(lower, upper));
        let crosses_zero = |from: f64, to: f64| (from < 0.0) != (to < 0.0);
        // The own noise is unimodal, so the row is safest where its limits are centred on zero.
        let [from, to] = ends.map(|[lower, upper]| 0.5 * lower + 0.5 * upper);
        let radius = 0.5 * self.limits[1] - 0.5 * self.limits[0];
        let mut best = if radius.is_finite() && crosses_zero(from, to) {
            self.own.between(-radius, radius)
        } else {
            Interval { inside: a.inside.max(b.inside), outside: a.outside.min(b.outside), ..a }
        };
        for (side, density) in best.densities.iter_mut().enumerate() {
            let has_peak = crosses_zero(ends[0][side], ends[1][side]);
            *density = if has_peak {
                self.own.at(0.0).1
            } else {
                a.densities[side].max(b.densities[side])
            };
        }
        (best, a.outside.max(b.outside))
    }
}

/// The rows under one pair of limits.
pub(super) struct Integrand<'a> {
    pub(super) shock: Curve<'a>,
    pub(super) rows: Vec<Row<'a>>,
}

/// A panel's part of the risk and of its derivatives.
#[derive(Debug)]
pub(super) struct Part {
    pub(super) risk: f64,
    /// For each row, the sizes of the derivatives in its limits. Empty where they count as zero.
    pub(super) slopes: Vec<[f64; 2]>,
    /// The errors, in the manner of [`Integrand::sizes`].
    pub(super) errors: [f64; 3],
}

/// The rows at the nodes of one panel.
pub(super) struct Samples {
    /// Their weights include the density of the shock.
    pub(super) nodes: Vec<Node>,
    /// For each row, its state at every node.
    pub(super) states: Vec<Interval>,
}

impl Integrand<'_> {
    /// The size of a risk; the largest derivative; and the largest in units of its row's spread,
    /// by which a row in large units is not lost beside one in small units.
    pub(super) fn sizes(&self, risk: f64, slopes: &[[f64; 2]]) -> [f64; 3] {
        slopes.iter().zip(&self.rows).fold([risk.abs(), 0.0, 0.0], |sizes, (slopes, row)| {
            let slope = slopes[0].abs().max(slopes[1].abs());
            [sizes[0], sizes[1].max(slope), sizes[2].max(slope * row.spread)]
        })
    }

    /// The part of any panel, even an infinite one, from bounds that hold all over it.
    pub(super) fn bound(&self, start: f64, end: f64) -> Part {
        let mass = self.shock.between(start, end).inside;
        let (mut least, mut most) = (0.0, 0.0);
        let mut best = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let (safest, greatest) = row.extremes(start, end);
            least += (1.0 - least) * safest.outside;
            most += (1.0 - most) * greatest;
            best.push(safest);
        }
        let mut slopes = vec![[0.0; 2]; best.len()];
        each_with_others(&best, 1, |row, _, others| {
            slopes[row] = best[row].densities.map(|density| mass * density * others);
        });
        let errors = self.sizes(0.5 * mass * (most - least), &slopes);
        Part { risk: 0.5 * mass * (least + most), slopes: Vec::new(), errors }
    }

    pub(super) fn sample(&self, start: f64, nodes: impl Iterator<Item = Node>) -> Samples {
        let weigh = |node: Node| {
            let density = self.shock.at(start + node.offset).1;
            Node { kronrod: density * node.kronrod, gauss: density * node.gauss, ..node }
        };
        let nodes: Vec<_> = nodes.map(weigh).collect();
        let mut states = Vec::with_capacity(nodes.len() * self.rows.len());
        for row in &self.rows {
            // Measured from the start of the panel, a narrow noise keeps its digits.
            let [lower, upper] = row.limits_at(start);
            states.extend(nodes.iter().map(|node| {
                let shift = row.loading * node.offset;
                row.own.between(lower - shift, upper - shift)
            }));
        }
        Samples { nodes, states }
    }

    /// The part of a finite panel by Kronrod's rule. Its errors are the differences from Gauss's.
    pub(super) fn integrate(&self, start: f64, end: f64, rule: Rule) -> Part {
        let Samples { nodes, states } = self.sample(start, rule.nodes(end - start));
        // A sum of positive terms keeps the digits of a small risk, as 1 − Π pⱼ would not.
        let mut fails = vec![0.0; nodes.len()];
        for row in states.chunks_exact(nodes.len()) {
            for (fails, state) in fails.iter_mut().zip(row) {
                *fails += (1.0 - *fails) * state.outside;
            }
        }
        let (mut risk, mut difference) = (0.0, 0.0);
        for (node, fails) in nodes.iter().zip(fails) {
            risk += node.kronrod * fails;
            difference += (node.kronrod - node.gauss) * fails;
        }
        let mut slopes = vec![[0.0; 2]; self.rows.len()];
        let mut differences = slopes.clone();
        each_with_others(&states, nodes.len(), |row, k, others| {
            let Node { kronrod, gauss, .. } = nodes[k];
            for (side, density) in states[row * nodes.len() + k].densities.iter().enumerate() {
                slopes[row][side] += kronrod * density * others;
                differences[row][side] += (kronrod - gauss) * density * others;
            }
        });
        // Near the edge of a bounded noise the integrand is rough with rounding, which no finer
        // panel would cure.
        let rounding = self.rows.iter().zip(&slopes).map(|(row, s)| (s[0] + s[1]) * row.own.scale);
        let error = (difference.abs() - ROUNDING * rounding.sum::<f64>()).max(0.0);
        Part { risk, errors: self.sizes(error, &differences), slopes }
    }
}

/// Calls `visit` with each row, each of `count` nodes, and the chance there that all other rows
/// hold.
#[inline]
fn each_with_others(states: &[Interval], count: usize, mut visit: impl FnMut(usize, usize, f64)) {
    let mut earlier = vec![1.0; states.len()];
    for i in count..states.len() {
        earlier[i] = earlier[i - count] * states[i - count].inside;
    }
    let mut later = vec![1.0; count];
    let rows = states.chunks_exact(count).zip(earlier.chunks_exact(count));
    for (row, (states, earlier)) in rows.enumerate().rev() {
        for (k, later) in later.iter_mut().enumerate() {
            visit(row, k, earlier[k] * *later);
            *later *= states[k].inside;
        }
    }
}
