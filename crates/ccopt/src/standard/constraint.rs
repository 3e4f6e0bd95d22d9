//! One chance constraint in standard form, with its kind and its convexity.

use std::ops::Range;
use std::sync::Arc;

use conic::guard::Stop;
use conic::{Affine, Cone};

use super::cone::{self, NoisyCone, Parts, moved};
use super::law::Mix;
use super::region::TILTED_AXES;
use super::row::{FixedSide, NoisyRow, Side};
use super::shock::Shocks;
use crate::Level;
use crate::model::{CustomEvent, Event, Model, Noise};

/// The measured cost of any draw, in multiplications,
const DRAW_COST: f64 = 20.0;
/// of testing a row,
const ROW_COST: f64 = 3.0;
/// of finding where a line meets a cone,
const CONE_COST: f64 = 15.0;
/// and of a coordinate that comes from a Markov chain.
const CHAIN_COST: f64 = 30.0;
/// The terms of a matrix product that cost one multiplication together.
const PRODUCT_LANES: f64 = 16.0;

/// One chance constraint: all its rows hold together.
#[derive(Debug, Clone)]
pub(crate) struct Constraint {
    /// `None` for the event whose probability is maximised.
    pub(crate) level: Option<Level>,
    /// The sides with no noise. Each must be at most zero, or the event is impossible.
    pub(crate) certain: Vec<Affine>,
    /// The cones with no noise, which must hold likewise.
    pub(crate) certain_cones: Vec<Cone>,
    /// For [`Kind::Cones`] these are the faces of the cones: they hold wherever the event does, but
    /// are not enough to make it hold.
    pub(crate) rows: Vec<NoisyRow>,
    /// For [`Kind::Cones`], its noisy cones and sides.
    pub(crate) cones: Vec<NoisyCone>,
    pub(crate) kind: Kind,
    /// The noise of all the rows together.
    pub(crate) mix: Mix,
    /// For [`Kind::Shock`], its quadrature.
    pub(crate) shocks: Option<Arc<Shocks>>,
    /// A user's own event, which has no rows.
    pub(crate) custom: Option<CustomEvent>,
}

/// What a constraint's noisy rows amount to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// There is none.
    Certain,
    /// One row with one side: `centre + q(y) ≤ 0`, with q at twice the risk.
    OneSided,
    /// One row whose sides share a centre: `centre + q(y) ≤ 0`, with q at the risk.
    Slab,
    /// Rows with exact laws that share no noise, so that their probabilities multiply. A single
    /// band that is off centre is the simplest case.
    Independent,
    /// Rows that are independent given a common shock, so that their probability is one integral.
    Shock,
    /// Any other rows. Their probability is sampled.
    Joint,
    /// Cones, with any rows beside them. Their probability is sampled.
    Cones,
    /// A user's own homogeneous event. Its probability is sampled.
    Custom,
}

impl Constraint {
    pub(crate) fn new(model: &Model, event: &Event) -> Self {
        Self::until(model, event, None, &|| false)
    }

    pub(super) fn until(
        model: &Model,
        event: &Event,
        level: Option<Level>,
        stop: Stop<'_>,
    ) -> Self {
        let (noise, (sides, cones)) = (&model.noise, event.parts());
        let sides = sides.iter().take_while(|_| !stop()).map(|side| Side::new(noise, side));
        let cones = cones.iter().take_while(|_| !stop());
        let cones = cones.map(|cone| cone.iter().map(|entry| Side::new(noise, entry)).collect());
        let custom = if let Event::Custom(custom) = event { Some(custom.clone()) } else { None };
        Self::of(noise, cone::gather(noise, sides, cones), custom, level)
    }

    /// The event that these sides and cones hold together, for the sake of its laws.
    pub(crate) fn fixed<'a>(
        noise: &Noise,
        sides: impl Iterator<Item = &'a FixedSide>,
        cones: impl Iterator<Item = &'a [FixedSide]>,
    ) -> Self {
        let cones = cones.map(|cone| cone.iter().map(Side::from).collect());
        Self::of(noise, cone::gather(noise, sides.map(Side::from), cones), None, None)
    }

    fn of(noise: &Noise, parts: Parts, custom: Option<CustomEvent>, level: Option<Level>) -> Self {
        let Parts { certain, certain_cones, rows, cones } = parts;
        let mix = mix_of(noise, &rows);
        let uses: usize = rows.iter().map(|row| row.law.mix.coordinates.len()).sum();
        let kind = match &rows[..] {
            _ if !cones.is_empty() => Kind::Cones,
            [] if custom.is_some() => Kind::Custom,
            [] => Kind::Certain,
            [row] if row.sides.len() == 1 => Kind::OneSided,
            [row] if row.is_centred() => Kind::Slab,
            _ if mix.coordinates.len() == uses
                && rows.iter().all(|row| row.law.exact.is_some()) =>
            {
                Kind::Independent
            }
            _ => Kind::Joint,
        };
        let shocks =
            (kind == Kind::Joint).then(|| Shocks::new(noise, &rows)).flatten().map(Arc::new);
        let kind = if shocks.is_some() { Kind::Shock } else { kind };
        let cone = |(entries, faces): (_, Range<usize>)| {
            NoisyCone::new(entries, faces.clone(), mix_of(noise, &rows[faces]), &mix)
        };
        let cones = cones.into_iter().map(cone).collect();
        Self { level, certain, certain_cones, rows, cones, kind, shocks, mix, custom }
    }

    /// The same constraint on d, where x = `origin` + `units`∘d.
    pub(super) fn about(&self, origin: &[f64], units: &[f64]) -> Self {
        let all =
            |functions: &[Affine]| functions.iter().map(|f| moved(f, origin, units)).collect();
        let cone = |cone: &Cone| Cone { entries: all(&cone.entries) };
        Self {
            certain: all(&self.certain),
            certain_cones: self.certain_cones.iter().map(cone).collect(),
            cones: self.cones.iter().map(|cone| cone.about(origin, units)).collect(),
            rows: self.rows.iter().map(|row| row.about(origin, units)).collect(),
            mix: self.mix.clone(),
            shocks: self.shocks.clone(),
            custom: self.custom.clone(),
            ..*self
        }
    }

    /// The number of sides of all its noisy rows.
    pub(crate) fn sides(&self) -> usize {
        self.rows.iter().map(|row| row.sides.len()).sum()
    }

    /// The same event, to be sampled even if it has a quadrature.
    pub(crate) fn without_quadrature(&self) -> Self {
        let kind = if self.kind == Kind::Shock { Kind::Joint } else { self.kind };
        Self { kind, shocks: None, ..self.clone() }
    }

    /// Makes it hold everywhere.
    pub(crate) fn clear(&mut self) {
        (self.certain, self.rows, self.kind) = (Vec::new(), Vec::new(), Kind::Certain);
        (self.certain_cones, self.cones) = (Vec::new(), Vec::new());
        (self.shocks, self.custom) = (None, None);
    }

    /// The risk allowed; 1 for the event whose probability is maximised.
    pub(crate) fn risk(&self) -> f64 {
        self.level.map_or(1.0, Level::risk)
    }

    /// Whether its probability can be computed without sampling.
    pub(crate) fn is_exact(&self) -> bool {
        !matches!(self.kind, Kind::Joint | Kind::Cones | Kind::Custom)
            && self.rows.iter().all(|row| row.law.exact.is_some())
    }

    /// Whether it is one row with an exact law, on one side or centred.
    pub(crate) fn is_exact_row(&self) -> bool {
        matches!(self.kind, Kind::OneSided | Kind::Slab) && self.is_exact()
    }

    /// The rough cost of one draw, in the time of a few multiplications.
    pub(crate) fn cost_of_draw(&self) -> f64 {
        let density = match &self.custom {
            Some(event) => Ok(&*event.density),
            None => self.mix.density(),
        };
        let (dimension, independent) =
            density.map_or((1, true), |d| (d.dimension(), d.has_independent_draws()));
        let rows = match self.kind {
            Kind::Cones => {
                self.cones.iter().map(|cone| cone.entries.len().min(TILTED_AXES + 1)).sum()
            }
            _ => self.rows.len(),
        } as f64;
        let each = if independent { 1.0 } else { CHAIN_COST } + rows / PRODUCT_LANES;
        let cones: f64 = self.cones.iter().map(|c| CONE_COST + c.weights().count() as f64).sum();
        DRAW_COST + ROW_COST * rows + each * dimension as f64 + cones
    }

    /// Whether no variable multiplies the noise.
    pub(crate) fn is_right_hand_side(&self) -> bool {
        self.rows.iter().all(NoisyRow::has_constant_weights)
    }

    /// Whether it may be given a risk above one half.
    pub(crate) fn allows_any_risk(&self) -> bool {
        self.kind == Kind::Slab || self.is_right_hand_side()
    }

    /// Whether the points that satisfy it are known to form a convex set.
    pub(crate) fn is_convex(&self) -> bool {
        match (self.kind, &self.rows[..]) {
            (Kind::Certain, _) => true,
            (Kind::Custom, _) => false,
            (Kind::OneSided | Kind::Slab, [row]) => {
                row.law.is_gauge() || row.has_constant_weights()
            }
            // A band under a normal law (Lubin, Bienstock and Vielma).
            (Kind::Independent, [row]) if row.law.mix.is_normal() && self.risk() <= 0.5 => true,
            // Prékopa's theorem.
            _ => self.is_right_hand_side() && self.mix.is_log_concave(),
        }
    }
}

/// The noise of these rows together.
fn mix_of(noise: &Noise, rows: &[NoisyRow]) -> Mix {
    let mut coordinates: Vec<usize> =
        rows.iter().flat_map(|row| row.law.mix.coordinates.iter().copied()).collect();
    coordinates.sort_unstable();
    coordinates.dedup();
    Mix::new(noise, coordinates)
}
