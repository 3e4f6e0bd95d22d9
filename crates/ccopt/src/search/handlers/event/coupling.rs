//! The curvature that ties the faces of an event together.
//!
//! Where two faces are nearly parallel, the one that moves in hides the other, so the risk bends
//! sharply in their difference. Its Hessian has the term `Σ cᵢⱼ(uᵢ − uⱼ)²`, where cᵢⱼ is the density
//! on the edge that faces i and j share. A few normal draws with the faces' correlations give that
//! well enough for any law: it only shapes the steps, and the gradient decides where they end.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};
use rayon::prelude::*;

use super::faces::{Face, Place};
use super::side::SideModel;
use super::tuning::*;
use crate::standard::Constraint;

/// Two faces, and the weight of the squared difference of their moves.
pub(super) type Edge = (usize, usize, f64);

/// The correlations of an event's faces, and their values at fixed standard normal draws.
#[derive(Debug)]
pub(super) struct Coupling {
    correlations: DMatrix<f64>,
    /// A column for each draw.
    values: DMatrix<f64>,
}

impl Coupling {
    /// `None` if the faces or their terms are too many, or too weakly correlated to matter.
    pub(super) fn new(constraint: &Constraint, faces: &[Face], place: &Place<'_>) -> Option<Self> {
        let draws = (WORK / faces.len().pow(2).max(1)).min(DRAWS.1);
        if draws < DRAWS.0 || draws * constraint.mix.coordinates.len() > WORK {
            return None;
        }
        let all = &constraint.mix.coordinates;
        let mut normals = DMatrix::zeros(faces.len(), all.len());
        for (k, face) in faces.iter().enumerate() {
            let (mix, marginal) =
                (&constraint.rows[face.row()].law.mix, &place.marginals[face.row()]);
            let terms = mix.coordinates.iter().zip(&mix.deviations).zip(&marginal.weights);
            for ((coordinate, deviation), weight) in terms {
                normals[(k, all.partition_point(|other| other < coordinate))] =
                    face.orientation() * deviation * weight / marginal.spread;
            }
        }
        let mut correlations = &normals * normals.transpose();
        correlations.fill_diagonal(0.0);
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        (correlations.max() >= WEAK).then(|| Self {
            values: normals
                * DMatrix::from_fn(all.len(), draws, |_, _| StandardNormal.sample(&mut rng)),
            correlations,
        })
    }

    /// The edges when the faces lie at the anchors of these models.
    pub(super) fn edges(&self, sides: &[SideModel]) -> Vec<Edge> {
        let limits: Vec<f64> = sides.iter().map(|side| side.z).collect();
        let by_face: Vec<_> =
            (0..sides.len()).into_par_iter().map(|i| self.neighbours(i, &limits)).collect();
        let mut edges = BTreeMap::new();
        for (i, neighbours) in by_face.into_iter().enumerate() {
            for (j, weight) in neighbours {
                // A face far out in its own tail is tied to none, though it be the nearest.
                let density = sides[i].density.min(FAR_FACE * sides[j].density);
                *edges.entry((i.min(j), i.max(j))).or_insert(0.0) += EDGE_WEIGHT * weight * density;
            }
        }
        edges
            .into_iter()
            .filter(|edge| edge.1.is_normal())
            .map(|((i, j), weight)| (i, j, weight))
            .collect()
    }

    /// On face `i`, the density with which each other face is just reached before all the rest.
    fn neighbours(&self, i: usize, limits: &[f64]) -> Vec<(usize, f64)> {
        let correlations = self.correlations.column(i);
        let nearest = |values: &[f64]| {
            let shift = limits[i] - values[i];
            let excesses = values
                .iter()
                .zip(correlations.as_slice())
                .zip(limits)
                .map(|((value, rho), limit)| value + rho * shift - limit);
            excesses.enumerate().fold((i, f64::NEG_INFINITY), |most, next| {
                if next.1 > most.1 && next.0 != i { next } else { most }
            })
        };
        let mut met: Vec<(usize, f64)> =
            self.values.as_slice().chunks(limits.len()).map(nearest).collect();
        // Cauchy's kernel reaches a face that is hidden for now, so that a step does not leap past
        // it.
        met.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        let (width, count) = (met[met.len() / 4].1.abs().max(LEAST_WIDTH), met.len() as f64);
        for (j, margin) in &mut met {
            let kernel = width / (std::f64::consts::PI * (margin.powi(2) + width * width));
            *margin = correlations[*j].max(0.0) * kernel / count;
        }
        met.sort_by_key(|neighbour| neighbour.0);
        let part = met.iter().map(|neighbour| neighbour.1).sum::<f64>() / EDGES as f64;
        // Systematic resampling, from a start that differs between faces.
        let (mut due, mut picked) = (part * (GOLDEN * i as f64 + 0.5).fract(), Vec::new());
        for (j, weight) in met {
            due -= weight;
            while due < 0.0 && picked.len() < EDGES {
                picked.push((j, part));
                due += part;
            }
        }
        picked
    }
}
