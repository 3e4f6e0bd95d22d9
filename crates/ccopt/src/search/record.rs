//! The best points and the best bound of a search.

/// A point may break a row by this share of its size and still pass the check.
pub(super) const USABLE: f64 = 4e-7;
/// Violations below this do not tell two points apart.
const CLEAN: f64 = 2e-8;
const KEPT: usize = 8;

/// A point that the search takes to be feasible.
#[derive(Debug, Clone)]
pub(crate) struct Found {
    pub(crate) x: Vec<f64>,
    /// The value that is minimised.
    pub(crate) objective: f64,
    pub(crate) violation: f64,
    /// What the objective owes to broken linear rows, at their multipliers.
    pub(crate) overdraft: f64,
    /// One for each chance constraint.
    pub(crate) multipliers: Vec<f64>,
    pub(crate) kkt_residual: f64,
}

#[derive(Debug, Default)]
pub(super) struct Record {
    points: Vec<Found>,
    pub(super) bound: Option<f64>,
}

/// How far an objective is from a bound. Being below it counts too: it shows that a violation
/// matters.
pub(crate) fn gap(objective: f64, bound: Option<f64>) -> f64 {
    bound.map_or(f64::INFINITY, |bound| (objective - bound).abs() / objective.abs().max(1.0))
}

impl Record {
    pub(super) fn raise(&mut self, bound: Option<f64>) {
        if bound > self.bound {
            self.bound = bound;
        }
    }

    pub(super) fn add(&mut self, found: Found) {
        self.points.insert(0, found);
        if self.points.len() > KEPT {
            let worst = (1..=KEPT).max_by(|&a, &b| {
                self.fault(&self.points[a]).total_cmp(&self.fault(&self.points[b]))
            });
            self.points.remove(worst.unwrap_or(KEPT));
        }
    }

    pub(super) fn forget_points(&mut self) {
        self.points.clear();
    }

    /// How far a point is from the best objective that can be trusted, and from being feasible.
    fn fault(&self, found: &Found) -> f64 {
        let least = self.points.iter().map(|point| point.objective).fold(f64::INFINITY, f64::min);
        gap(found.objective, Some(self.bound.unwrap_or(least))).max(CLEAN)
            + found.violation.max(CLEAN)
    }

    /// Among equals, the latest.
    pub(super) fn best(&self) -> Option<&Found> {
        self.points.iter().min_by(|a, b| self.fault(a).total_cmp(&self.fault(b)))
    }

    /// The best point's gap.
    pub(super) fn gap(&self) -> f64 {
        self.best().map_or(f64::INFINITY, |best| gap(best.objective, self.bound))
    }

    /// The worse of the best point's violation and its gap.
    pub(super) fn error(&self) -> f64 {
        self.best()
            .map_or(f64::INFINITY, |best| gap(best.objective, self.bound).max(best.violation))
    }
}
