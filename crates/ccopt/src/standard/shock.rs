//! Events whose rows are independent once their common shock is given.

use std::collections::HashMap;

use layercake::joint::{CommonShock, Marginal, ShockEstimate};
use layercake::{Result, Scalar};
use nalgebra::DMatrix;

use super::row::limits;
use super::{Mix, NoisyRow, RowLaw};
use crate::model::Noise;

/// Beyond this, one quadrature and its Hessian take too long for a stop to wait.
const MOST_ROWS: usize = 500;
/// The most sums whose laws are tabulated, and the most terms in them all, for the same reason.
const MOST_TABULATED: (usize, usize) = (64, 4_096);
/// Rows with less noise of their own than this share of the shock nearly coincide. The risk then
/// bends too sharply for the search to close its gap.
const LEAST_OWN: f64 = 0.1;
/// Weights on a shock are in proportion if they are to within this share.
const PROPORTION: f64 = 1e-14;

/// Groups of rows that are independent of each other, each with its own shock.
#[derive(Debug)]
pub(crate) struct Shocks {
    groups: Vec<(Vec<usize>, CommonShock)>,
}

/// Weights on coordinates of the base noise.
type Form = Vec<(usize, f64)>;

/// Rows by their indices, each with its own noise and its loading on their shock.
#[derive(Default)]
struct Members {
    rows: Vec<usize>,
    parts: Vec<(Marginal, f64)>,
}

impl Shocks {
    /// `None` unless the noise is on the right-hand side, every row has some of its own, and what a
    /// row shares is a multiple of its group's one shock.
    pub(super) fn new(noise: &Noise, rows: &[NoisyRow]) -> Option<Self> {
        if rows.len() > MOST_ROWS || !rows.iter().all(NoisyRow::has_constant_weights) {
            return None;
        }
        let mut users: HashMap<usize, usize> = HashMap::new();
        for &coordinate in rows.iter().flat_map(|row| &row.law.mix.coordinates) {
            *users.entry(coordinate).or_default() += 1;
        }
        let mut marginals = Marginals { noise, tabulated: (0, 0) };
        let mut groups: Vec<(Form, Members)> = Vec::new();
        let mut apart = Members::default();
        for (index, row) in rows.iter().enumerate() {
            let terms = row.law.mix.coordinates.iter().copied().zip(row.weights_at(&[]));
            let (own, shared): (Form, Form) = terms.partition(|term| users[&term.0] == 1);
            let spread = |form: &Form| {
                let (coordinates, weights): (_, Vec<f64>) = form.iter().copied().unzip();
                Mix::new(noise, coordinates).spread(&weights)
            };
            let own = marginals.of(&own).filter(|_| spread(&own) >= LEAST_OWN * spread(&shared))?;
            if shared.is_empty() {
                apart.rows.push(index);
                apart.parts.push((own, 0.0));
                continue;
            }
            let known = groups.iter().position(|group| group.0[0].0 == shared[0].0);
            let place = known.unwrap_or_else(|| {
                groups.push((shared.clone(), Members::default()));
                groups.len() - 1
            });
            let (shock, members) = &mut groups[place];
            members.rows.push(index);
            members.parts.push((own, loading(&shared, shock)?));
        }
        // A coordinate that two groups share would be counted twice here.
        let shared = users.values().filter(|&&count| count > 1).count();
        if groups.iter().map(|group| group.0.len()).sum::<usize>() != shared {
            return None;
        }
        let (_, first) = groups.first_mut()?;
        first.rows.append(&mut apart.rows);
        first.parts.append(&mut apart.parts);
        let group = |(shock, Members { rows, parts }): (Form, Members)| {
            Some((rows, CommonShock::new(marginals.of(&shock)?, parts).ok()?))
        };
        Some(Self { groups: groups.into_iter().map(group).collect::<Option<_>>()? })
    }

    /// The risk when the sides of each row have these values at the mean of the noise.
    pub(crate) fn risk(&self, sides: &[Vec<f64>]) -> Result<f64> {
        let mut logarithm = 0.0;
        for (members, event) in &self.groups {
            let (lower, upper) = limits(members.iter().map(|&row| &sides[row]));
            logarithm += (-event.risk(&lower, &upper)?).ln_1p();
        }
        Ok(logarithm.exp_m1().abs())
    }

    /// `−ln P`, and its derivative in each side.
    pub(crate) fn slopes(&self, sides: &[Vec<f64>]) -> Result<(f64, Vec<Vec<f64>>)> {
        let (mut total, mut slopes) = (0.0, sides.to_vec());
        for (members, event) in &self.groups {
            let (lower, upper) = limits(members.iter().map(|&row| &sides[row]));
            let estimate = event.gradient(&lower, &upper)?;
            total -= (-estimate.risk).ln_1p();
            for (place, &row) in members.iter().enumerate() {
                let each = slopes[row].iter_mut().enumerate();
                each.for_each(|(side, slope)| *slope = log_slope(&estimate, place, side));
            }
        }
        Ok((total, slopes))
    }

    /// The Hessian of `−ln P` in the `chosen` sides, each given as its row and its place there.
    pub(crate) fn hessian(
        &self,
        sides: &[Vec<f64>],
        chosen: &[(usize, usize)],
    ) -> Result<DMatrix<f64>> {
        let mut hessian = DMatrix::zeros(chosen.len(), chosen.len());
        for (members, event) in &self.groups {
            let (lower, upper) = limits(members.iter().map(|&row| &sides[row]));
            let (estimate, of_risk) = event.hessian(&lower, &upper)?;
            // Each chosen side of the group, with its limit, the sign of that, and its slope.
            let own = chosen.iter().enumerate().filter_map(|(k, &(row, side))| {
                let place = members.iter().position(|&member| member == row)?;
                let (limit, sign) =
                    if side == 0 { (members.len() + place, -1.0) } else { (place, 1.0) };
                Some((k, limit, sign, log_slope(&estimate, place, side)))
            });
            let own: Vec<_> = own.collect();
            for (a, b) in own.iter().flat_map(|a| own.iter().map(move |b| (a, b))) {
                hessian[(a.0, b.0)] =
                    a.2 * b.2 * of_risk[(a.1, b.1)] / (1.0 - estimate.risk) + a.3 * b.3;
            }
        }
        Ok(hessian)
    }
}

/// The first side of a row is minus its upper limit, and the second is its lower limit.
fn log_slope(estimate: &ShockEstimate, row: usize, side: usize) -> f64 {
    let slope =
        if side == 0 { -estimate.upper_gradient[row] } else { estimate.lower_gradient[row] };
    if estimate.risk < 1.0 { slope.max(0.0) / (1.0 - estimate.risk) } else { 0.0 }
}

/// The factor that takes `shock` to `shared`, if there is one.
fn loading(shared: &Form, shock: &Form) -> Option<f64> {
    let pairs = || shared.iter().zip(shock);
    let (own, of_shock) = pairs().find(|(_, of_shock)| of_shock.1 != 0.0)?;
    let factor = own.1 / of_shock.1;
    let agree = |(a, b): (&(usize, f64), &(usize, f64))| {
        a.0 == b.0 && (a.1 - factor * b.1).abs() <= PROPORTION * a.1.abs()
    };
    (shared.len() == shock.len() && pairs().all(agree)).then_some(factor)
}

/// Finds the laws of forms, within the limits on tables.
struct Marginals<'a> {
    noise: &'a Noise,
    tabulated: (usize, usize),
}

impl Marginals<'_> {
    fn of(&mut self, form: &Form) -> Option<Marginal> {
        let (coordinates, weights): (Vec<usize>, Vec<f64>) = form.iter().copied().unzip();
        let mix = Mix::new(self.noise, coordinates);
        match mix.scalars().as_deref() {
            Some([]) => None,
            Some(&[scalar]) => Marginal::scalar(scalar, weights[0].abs()).ok(),
            _ if mix.is_normal() => Marginal::scalar(Scalar::Normal, mix.spread(&weights)).ok(),
            _ => {
                self.tabulated = (self.tabulated.0 + 1, self.tabulated.1 + weights.len());
                let law = RowLaw::new(mix);
                let fits =
                    self.tabulated.0 <= MOST_TABULATED.0 && self.tabulated.1 <= MOST_TABULATED.1;
                Marginal::of(law.exact.clone().filter(|_| fits && law.is_gauge())?, weights).ok()
            }
        }
    }
}
