//! The second derivatives of the risk in the limits, lower limits first.

use nalgebra::DMatrix;

use super::integrand::{Integrand, SIGNS, Samples};
use super::mesh::Mesh;
use crate::Result;

/// The step of the finite difference, in spreads of each row. It balances a truncation error of
/// some 30 steps against the gradient's error, which is usually 1e-12.
const STEP: f64 = 1e-6;
/// The nodes that are gathered for one matrix product.
const BLOCK_NODES: usize = 256;

/// The Hessian, from a mesh on which the gradient is accurate.
///
/// The diagonal would need derivatives of densities that have jumps. It is instead what remains of
/// one difference of the gradient, once the other entries have explained their part.
pub(super) fn hessian(mut integrand: Integrand, mesh: &Mesh) -> Result<DMatrix<f64>> {
    let count = integrand.rows.len();
    let finite = |&(side, row): &(usize, usize)| integrand.rows[row].limits[side].is_finite();
    let faces: Vec<_> = (0..2 * count).map(|i| (i / count, i % count)).filter(finite).collect();
    let mut inner = between_rows(&integrand, mesh, &faces);

    // Rows that the shock dominates move as a shift of the shock would move them. The gradient then
    // changes on the scale of the shock, however narrow their own noise is.
    let shift = |&(side, row): &(usize, usize)| {
        let row = &mut integrand.rows[row];
        let old = row.limits[side];
        row.limits[side] += (STEP * row.spread).copysign(row.loading);
        row.limits[side] - old
    };
    let steps: Vec<f64> = faces.iter().map(shift).collect();
    let (before, after) = (mesh.slopes(), Mesh::new(&integrand, true)?.slopes());
    for (a, &(side, row)) in faces.iter().enumerate() {
        let explained: f64 = inner.column(a).iter().zip(&steps).map(|(h, step)| h * step).sum();
        let change = SIGNS[side] * (after[row][side] - before[row][side]);
        inner[(a, a)] = if steps[a] == 0.0 { 0.0 } else { (change - explained) / steps[a] };
    }

    let mut hessian = DMatrix::zeros(2 * count, 2 * count);
    let index = |a: usize| faces[a].0 * count + faces[a].1;
    for b in 0..faces.len() {
        (0..faces.len()).for_each(|a| hessian[(index(a), index(b))] = inner[(a, b)]);
    }
    Ok(hessian)
}

/// The entries −∫ f·(∂pᵢ/pᵢ)·(∂pⱼ/pⱼ)·Π pₖ ds for the faces of different rows i and j, by Gauss's
/// rule, and zeros for those of one row. A face is a side and a row.
fn between_rows(integrand: &Integrand, mesh: &Mesh, faces: &[(usize, usize)]) -> DMatrix<f64> {
    let mut entries = DMatrix::zeros(faces.len(), faces.len());
    let mut subtract_square = |columns: &mut Vec<f64>| {
        let width = columns.len() / faces.len().max(1);
        let factor = DMatrix::from_vec(faces.len(), width, std::mem::take(columns));
        entries.gemm(-1.0, &factor, &factor.transpose(), 1.0);
    };
    let mut columns = Vec::new();
    for panel in &mesh.panels {
        let Some(rule) = panel.rule else { continue };
        let gauss = rule.nodes(panel.end - panel.start).filter(|node| node.gauss > 0.0);
        let Samples { nodes, states } = integrand.sample(panel.start, gauss);
        for (k, node) in nodes.iter().enumerate() {
            let holds: f64 = states[k..].iter().step_by(nodes.len()).map(|s| s.inside).product();
            let root = (node.gauss * holds).sqrt();
            if root > 0.0 {
                columns.extend(faces.iter().map(|&(side, row)| {
                    let state = &states[row * nodes.len() + k];
                    SIGNS[side] * state.densities[side] * (root / state.inside)
                }));
            }
        }
        if columns.len() >= BLOCK_NODES * faces.len() {
            subtract_square(&mut columns);
        }
    }
    subtract_square(&mut columns);
    for (b, face) in faces.iter().enumerate() {
        for (a, other) in faces[..=b].iter().enumerate() {
            let entry = if other.1 == face.1 { 0.0 } else { entries[(a, b)] };
            (entries[(a, b)], entries[(b, a)]) = (entry, entry);
        }
    }
    entries
}
