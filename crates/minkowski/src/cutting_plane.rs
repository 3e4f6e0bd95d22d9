//! The support function of a body that is known through its subgradients.
//!
//! The dual simplex method, with the subgradient as its pricing rule, ends in a few pivots on a
//! polytope. Where it does not end, the ellipsoid method takes over. Each holds a lower bound (a
//! point of the body) and an upper bound (a set that holds the maximiser), and stops when they meet.

use crate::error::{Error, Result, check_query};
use crate::frame::{Frame, MARGIN, exchange};
use crate::linalg::{add_scaled, dot, largest, scale, with_scratch};
use crate::norm::Norm;

const TOLERANCE: f64 = 1e-10;

impl Frame {
    /// Writes a maximiser of y·x over the body that this frame encloses, and returns the maximum.
    pub(crate) fn maximize<B: Norm + ?Sized>(
        &self,
        body: &B,
        direction: &[f64],
        point: &mut [f64],
    ) -> Result<f64> {
        let n = self.axes.nrows();
        check_query(n, direction, point)?;
        point.fill(0.0);
        let size = largest(direction.iter().copied());
        if size == 0.0 {
            return Ok(0.0);
        }
        if n == 1 {
            let reach = self.axes[0] / body.subgradient(self.axes.as_slice(), point)?;
            point[0] = reach.copysign(direction[0]);
            return Ok(point[0] * direction[0]);
        }
        with_scratch(n * (n + 5), |memory| {
            let (axes, vectors) = memory.split_at_mut(n * n);
            let (unit, vectors) = vectors.split_at_mut(n);
            let (trial, vectors) = vectors.split_at_mut(n);
            let (normal, vectors) = vectors.split_at_mut(n);
            let (products, spare) = vectors.split_at_mut(n);
            unit.iter_mut().zip(direction).for_each(|(unit, y)| *unit = y / size);
            let mut search =
                Search { body, direction: unit, best: 0.0, point, axes, trial, normal, products };
            search.axes.copy_from_slice(self.axes.as_slice());
            if !search.simplex(spare)? {
                search.axes.copy_from_slice(self.axes.as_slice());
                search.ellipsoid(spare)?;
            }
            Ok(search.best * size)
        })
    }
}

struct Search<'a, B: ?Sized> {
    body: &'a B,
    direction: &'a [f64],
    /// The best value so far, which `point` attains.
    best: f64,
    point: &'a mut [f64],
    axes: &'a mut [f64],
    trial: &'a mut [f64],
    normal: &'a mut [f64],
    products: &'a mut [f64],
}

impl<B: Norm + ?Sized> Search<'_, B> {
    /// Finds the gauge and normal at `trial`, and keeps its image on the boundary if that is best.
    fn visit(&mut self) -> Result<f64> {
        let gauge = self.body.subgradient(self.trial, self.normal)?;
        let value = dot(self.direction, self.trial) / gauge;
        if gauge > 0.0 && value > self.best {
            self.best = value;
            self.point.iter_mut().zip(&*self.trial).for_each(|(point, x)| *point = x / gauge);
        }
        Ok(gauge)
    }

    fn project_normal(&mut self) {
        let axes = self.axes.chunks_exact(self.normal.len());
        self.products.iter_mut().zip(axes).for_each(|(out, axis)| *out = dot(axis, self.normal));
    }

    /// Moves between corners Σ vᵢ of parallelotopes with multipliers y·vᵢ ≥ 0. True if it ended.
    fn simplex(&mut self, multipliers: &mut [f64]) -> Result<bool> {
        let n = multipliers.len();
        for (axis, multiplier) in self.axes.chunks_exact_mut(n).zip(&mut *multipliers) {
            let product = dot(axis, self.direction);
            scale(axis, product.signum());
            *multiplier = product.abs();
        }
        // Unequal nudges break the ties of a degenerate corner, which could cycle.
        let nudge = 1e-13 * multipliers.iter().sum::<f64>() / n as f64;
        for (i, multiplier) in multipliers.iter_mut().enumerate() {
            *multiplier += nudge * ((i + 2) as f64).ln();
        }
        for _ in 0..50 + 4 * n * (n + 5) {
            self.trial.fill(0.0);
            let mut upper = 0.0;
            for axis in self.axes.chunks_exact(n) {
                add_scaled(self.trial, 1.0, axis);
                upper += dot(axis, self.direction).abs();
            }
            let gauge = self.visit()?;
            if gauge <= 1.0 + 1e-12 || upper - self.best <= 1e-12 * upper {
                return Ok((upper - self.best).abs() <= TOLERANCE * upper);
            }
            self.project_normal();
            let least_pivot = 1e-9 * largest(self.products.iter().copied());
            let ratios = (0..n)
                .filter(|&i| self.products[i] > least_pivot)
                .map(|i| (i, multipliers[i].max(0.0) / self.products[i]));
            let Some((leaving, step)) = ratios.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            add_scaled(multipliers, -step, self.products);
            multipliers[leaving] = step;
            exchange(self.axes, leaving, self.products);
        }
        Ok(false)
    }

    /// Shrinks the ellipsoid {trial + axes·w : ‖w‖₂ ≤ 1} by deep cuts.
    fn ellipsoid(&mut self, step: &mut [f64]) -> Result<()> {
        let n = step.len();
        let size = n as f64;
        scale(self.axes, MARGIN * size.sqrt());
        self.trial.fill(0.0);
        for _ in 0..1000 + 200 * n * n {
            let gauge = self.visit()?;
            let value = dot(self.direction, self.trial);
            let reach = self.axes.chunks_exact(n).map(|axis| dot(axis, self.direction).powi(2));
            if value + reach.sum::<f64>().sqrt() <= self.best * (1.0 + TOLERANCE) {
                return Ok(());
            }
            let excess = if gauge > 1.0 {
                gauge - 1.0
            } else {
                self.normal.iter_mut().zip(self.direction).for_each(|(normal, y)| *normal = -y);
                (self.best - value).max(0.0)
            };
            self.project_normal();
            let width = dot(self.products, self.products).sqrt();
            let depth = excess / width;
            if depth >= 1.0 {
                // No point of the body is better than the best one.
                return Ok(());
            }
            if depth.is_nan() {
                break;
            }
            scale(self.products, width.recip());
            step.fill(0.0);
            for (axis, &weight) in self.axes.chunks_exact(n).zip(&*self.products) {
                add_scaled(step, weight, axis);
            }
            let along = size * (1.0 - depth) / (size + 1.0);
            let across = size * ((1.0 - depth * depth) / (size * size - 1.0)).sqrt();
            add_scaled(self.trial, along - 1.0, step);
            for (axis, &weight) in self.axes.chunks_exact_mut(n).zip(&*self.products) {
                scale(axis, across);
                add_scaled(axis, (along - across) * weight, step);
            }
        }
        Err(Error::NotConverged { quantity: "cutting-plane method" })
    }
}
