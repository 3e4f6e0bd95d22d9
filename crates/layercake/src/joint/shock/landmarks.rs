//! Where on the shock's axis the integrand has a kink or changes fast.
//!
//! A rule's own error estimate is blind to whatever lies between its nodes. So a rule is trusted
//! only on a panel that has no kink inside and is short beside the features near it.

use super::integrand::Integrand;
use super::marginal::Curve;
use super::rule::{LONG, Rule, SHORT};
use super::table::Feature;

/// The long rule has a node in every feature on a panel of up to this many widths.
const LONG_REACH: f64 = 8.0;
/// On a panel of up to this many widths three Gauss nodes are right to about 1e-11.
const SHORT_REACH: f64 = 0.15;
/// An infinite panel is cut at this many times its finite end, or the shock's scale.
const GROWTH: f64 = 4.0;

pub(super) struct Landmarks {
    /// In increasing order.
    kinks: Vec<f64>,
    features: Vec<Feature>,
    scale: f64,
}

impl Landmarks {
    pub(super) fn of(integrand: &Integrand) -> Self {
        let (mut kinks, mut features) = (Vec::new(), Vec::new());
        let mut add = |curve: &Curve, limit: f64, loading: f64| {
            let place = |z: f64| (limit - z * curve.scale) / loading;
            kinks.extend(curve.kinks().iter().map(|&z| place(z)));
            features.extend(curve.features().iter().map(|feature| Feature {
                place: place(feature.place),
                width: feature.width * curve.scale / loading.abs(),
            }));
        };
        add(&integrand.shock, 0.0, 1.0);
        for row in integrand.rows.iter().filter(|row| row.loading != 0.0) {
            for &limit in row.limits.iter().filter(|limit| limit.is_finite()) {
                add(&row.own, limit, row.loading);
            }
        }
        kinks.sort_by(f64::total_cmp);
        kinks.dedup();
        Self { kinks, features, scale: integrand.shock.scale }
    }

    fn kinks_within(&self, start: f64, end: f64) -> &[f64] {
        let later = &self.kinks[self.kinks.partition_point(|&kink| kink <= start)..];
        &later[..later.partition_point(|&kink| kink < end)]
    }

    /// The cheapest rule that can be trusted on a panel, if any can.
    pub(super) fn rule(&self, start: f64, end: f64) -> Option<Rule> {
        if !(end - start).is_finite() || !self.kinks_within(start, end).is_empty() {
            return None;
        }
        // Seen from afar a feature is as wide as half its distance.
        let widths = self.features.iter().map(|&Feature { place, width }| {
            width + 0.5 * (start - place).max(place - end).max(0.0)
        });
        let length = (end - start) / widths.fold(f64::INFINITY, f64::min);
        if length <= SHORT_REACH { Some(SHORT) } else { (length <= LONG_REACH).then_some(LONG) }
    }

    /// Where to cut a panel that lies on one side of zero, unless no number is inside it.
    pub(super) fn cut(&self, start: f64, end: f64) -> Option<f64> {
        let kinks = self.kinks_within(start, end);
        let cut = if start == f64::NEG_INFINITY {
            GROWTH * end.min(-self.scale)
        } else if end == f64::INFINITY {
            GROWTH * start.max(self.scale)
        } else {
            kinks.get(kinks.len() / 2).copied().unwrap_or(0.5 * start + 0.5 * end)
        };
        (start < cut && cut < end).then_some(cut)
    }
}
