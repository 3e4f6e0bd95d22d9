//! Exact draws by rejection from a larger set.

use std::sync::Arc;

use rand::Rng;

use crate::random::pilot_rng;
use crate::{Body, ExactSampler};

/// The pilot must see this many hits, each within `PATIENCE` further proposals on average.
const PILOT_HITS: usize = 16;
const PATIENCE: usize = 1_000;

#[derive(Debug)]
pub(crate) struct Rejection {
    body: Arc<dyn Body>,
    proposal: Box<dyn ExactSampler>,
}

impl Rejection {
    /// Rejection from `proposal`, whose set holds the body, if a pilot run accepts often enough.
    pub(crate) fn if_practical(
        body: Arc<dyn Body>,
        proposal: Box<dyn ExactSampler>,
    ) -> Option<Box<dyn ExactSampler>> {
        let mut rng = pilot_rng();
        let mut point = vec![0.0; body.dimension()];
        let (mut hits, mut trials) = (0, 0);
        while hits < PILOT_HITS {
            if trials > (hits + 4) * PATIENCE {
                return None;
            }
            proposal.uniform(&mut rng, &mut point);
            hits += usize::from(body.contains(&point));
            trials += 1;
        }
        Some(Box::new(Self { body, proposal }))
    }
}

impl ExactSampler for Rejection {
    fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]) {
        let n = self.body.dimension();
        let end = points.len() / n * n;
        let mut filled = 0;
        while filled < end {
            let start = filled;
            self.proposal.uniform(rng, &mut points[start..end]);
            for candidate in (start..end).step_by(n) {
                if self.body.contains(&points[candidate..candidate + n]) {
                    points.copy_within(candidate..candidate + n, filled);
                    filled += n;
                }
            }
        }
    }
}
