//! The risk as a sum over faces of the chance that this face is the one violated most.
//!
//! A face is one side of a row, zᵢ ≤ uᵢ with zᵢ standard normal, and sᵢ = zᵢ − uᵢ is its excess.
//! Move ζ along the normal of face i: sᵢ grows at rate 1 and sⱼ at the rate ρᵢⱼ < 1 of their
//! correlation. So face i has the largest excess exactly when zᵢ passes
//!
//! ```text
//! Tᵢ = zᵢ + max over j ≠ i of (sⱼ − sᵢ)/(1 − ρᵢⱼ),
//! ```
//!
//! which is independent of zᵢ. Hence risk = Σᵢ E P(Z > max(uᵢ, Tᵢ)). Every term lies below its
//! term in Boole's bound, so the relative error stays bounded however small the risk. Tᵢ < uᵢ says
//! that all other faces hold when zᵢ = uᵢ, so ∂risk/∂uᵢ = −φ(uᵢ)·P(Tᵢ < uᵢ) comes at no cost.

use super::integrate::{Kernel, combine};
use super::rows::Rows;
use crate::simd::*;
use crate::special::{normal_pdf, normal_tail};

/// Faces within an angle of 1e-9 are parallel, and only the tighter one counts.
const PARALLEL_GAP: f64 = 5e-19;
/// A face whose tail is below this share of the largest is left out.
const NEGLIGIBLE: f64 = 1e-10;
/// A limit below this is as good as always violated, and a lower one could overflow.
const LOWEST_LIMIT: f64 = -40.0;

#[derive(Debug, Clone, Copy)]
struct Face {
    row: usize,
    /// 1 for the upper side of the row, and −1 for the lower.
    sign: f64,
    limit: f64,
    tail: f64,
}

#[derive(Debug)]
pub(super) struct WorstFace<'a> {
    rows: &'a Rows,
    faces: Vec<Face>,
    /// 1/(1 − ρᵢⱼ) for each i and then each j < i.
    rates: Vec<f64>,
    /// The most that the faces left out can add to the risk.
    pub(super) neglected: f64,
}

impl<'a> WorstFace<'a> {
    /// The limits are in standard deviations.
    pub(super) fn new(rows: &'a Rows, lower: &[f64], upper: &[f64]) -> Self {
        let sides =
            (0..rows.count()).flat_map(|row| [(row, -1.0, -lower[row]), (row, 1.0, upper[row])]);
        let mut candidates: Vec<Face> = sides
            .map(|(row, sign, limit)| Face {
                row,
                sign,
                limit: limit.max(LOWEST_LIMIT),
                tail: normal_tail(limit),
            })
            .collect();
        candidates.sort_by(|a, b| a.limit.total_cmp(&b.limit));
        let least_tail = NEGLIGIBLE * candidates[0].tail;
        let (mut faces, mut rates, mut neglected) = (Vec::<Face>::new(), Vec::new(), 0.0);
        for face in candidates {
            if face.tail <= least_tail {
                neglected += face.tail;
                continue;
            }
            let start = rates.len();
            let gaps =
                faces.iter().map(|other| rows.gap(face.row, other.row, face.sign * other.sign));
            rates.extend(gaps.map(f64::recip));
            if rates[start..].iter().all(|&rate| rate * PARALLEL_GAP < 1.0) {
                faces.push(face);
            } else {
                rates.truncate(start);
            }
        }
        Self { rows, faces, rates, neglected }
    }
}

impl Kernel for WorstFace<'_> {
    const IS_PROBABILITY: bool = false;

    fn dimension(&self) -> usize {
        self.rows.rank()
    }

    fn memory(&self) -> usize {
        5 * self.faces.len()
    }

    fn width(&self) -> usize {
        self.faces.len()
    }

    fn bound(&self) -> f64 {
        self.faces.iter().map(|face| face.tail).sum()
    }

    /// The mean over ζ and −ζ. Each pair of vectors in memory holds the two in that order.
    #[inline(always)]
    fn evaluate<S: Simd>(
        &self,
        simd: S,
        point: &mut [Vector<S>],
        memory: &mut [Vector<S>],
        sums: &mut [Vector<S>],
    ) -> Vector<S> {
        let (zero, half) = (splat(simd, 0.0), splat(simd, 0.5));
        for u in &mut *point {
            *u = normal_quantile(*u, splat(simd, 1.0) - *u);
        }
        let (heights, pairs) = memory.split_at_mut(self.faces.len());
        let (excesses, leads) = pairs.as_chunks_mut::<2>().0.split_at_mut(self.faces.len());
        // A lead is zᵢ − Tᵢ. One difference of excesses serves both of its faces.
        let mut rates = self.rates.as_slice();
        for (i, face) in self.faces.iter().enumerate() {
            heights[i] = combine(simd, self.rows.direction(face.row), point) * face.sign;
            let excess = [heights[i] - face.limit, -heights[i] - face.limit];
            let mut behind = [splat(simd, f64::NEG_INFINITY); 2];
            let (own, later) = rates.split_at(i);
            let (others, other_leads) = (&excesses[..i], &mut leads[..i]);
            for j in 0..i {
                let first = (others[j][0] - excess[0]) * own[j];
                let second = (others[j][1] - excess[1]) * own[j];
                behind = [behind[0].max(first), behind[1].max(second)];
                other_leads[j] = [other_leads[j][0].min(first), other_leads[j][1].min(second)];
            }
            (excesses[i], leads[i], rates) = (excess, [-behind[0], -behind[1]], later);
        }
        let mut total = zero;
        for (i, face) in self.faces.iter().enumerate() {
            for threshold in [heights[i] - leads[i][0], -heights[i] - leads[i][1]] {
                total += normal_split(threshold.max(face.limit)).1;
                if let Some(sum) = sums.get_mut(i) {
                    *sum += threshold.simd_lt(face.limit).select(half, zero);
                }
            }
        }
        total * half
    }

    fn gradient(&self, means: &[f64], gradient: &mut [f64]) {
        for (face, share) in self.faces.iter().zip(means) {
            let side = usize::from(face.sign > 0.0);
            gradient[side * self.rows.count() + face.row] =
                -face.sign * normal_pdf(face.limit) * share;
        }
    }
}
