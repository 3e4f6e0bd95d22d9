//! The memory that a model takes in standard form, counted before any of it is built.

use conic::memory;

use crate::Error;
use crate::model::{Event, Expr, Model, Noise};

/// The bytes for each coordinate of a row's noise, and for each coefficient of its weights.
const BYTES: (f64, f64) = (110.0, 20.0);
/// A solve holds the form, the same in other coordinates, and the programs made from it.
const COPIES: f64 = 2.5;

/// The size of a side in base noise.
#[derive(Debug, Clone, Copy, Default)]
struct Size {
    coordinates: usize,
    /// The coefficients of variables in the weights.
    coefficients: usize,
}

impl Size {
    fn of(noise: &Noise, side: &Expr) -> Self {
        let random =
            side.terms.iter().filter_map(|(term, _)| Some((term.noise? as usize, term.first)));
        let (mut size, mut counted) = (Self::default(), 0);
        for (term, variable) in random {
            // Terms are in order, and so are the coordinates that they need.
            let (reached, each) = noise.reach(term);
            size.coordinates += reached.end.saturating_sub(reached.start.max(counted));
            counted = reached.end.max(counted);
            size.coefficients += if variable.is_some() { each } else { 0 };
        }
        size
    }

    /// That of its entries and of its faces. Each entry is in two faces, and the head is in all.
    fn of_cone(noise: &Noise, cone: &[Expr]) -> Self {
        let mut total = Self::default();
        for (index, entry) in cone.iter().enumerate() {
            let size = Self::of(noise, entry).times(if index == 0 { 2 * cone.len() } else { 3 });
            total.coordinates += size.coordinates;
            total.coefficients += size.coefficients;
        }
        let head = cone.first().map_or(0, |head| head.terms.len());
        Self { coefficients: total.coefficients + 2 * cone.len() * head, ..total }
    }

    fn times(self, count: usize) -> Self {
        Self { coordinates: count * self.coordinates, coefficients: count * self.coefficients }
    }

    fn bytes(self) -> f64 {
        BYTES.0 * self.coordinates as f64 + BYTES.1 * self.coefficients as f64
    }
}

fn sizes<'a>(noise: &'a Noise, event: &'a Event) -> impl Iterator<Item = Size> + 'a {
    let (sides, cones) = event.parts();
    // Beside a cone a side is held twice: as a row, and as a cone of one entry.
    let copies = if cones.is_empty() { 1 } else { 2 };
    let sides = sides.iter().map(move |side| Size::of(noise, side).times(copies));
    sides.chain(cones.iter().map(|cone| Size::of_cone(noise, cone)))
}

fn refuse(what: &str, bytes: f64) -> Result<(), Error> {
    let error = |need| Error::Unsupported { cause: format!("{what} needs {need}") };
    memory::shortage(bytes).map(error).map_or(Ok(()), Err)
}

/// Refuses events whose standard form the process has no memory for.
pub(crate) fn check_events<'a>(
    noise: &Noise,
    events: impl Iterator<Item = &'a Event>,
) -> Result<(), Error> {
    refuse("the model's noise", events.flat_map(|event| sizes(noise, event)).map(Size::bytes).sum())
}

/// Refuses a model unless there is memory for its standard form, and for a cone program with its
/// linear rows and its largest noisy row. Returns the bytes of the form.
pub(super) fn check_solve(model: &Model) -> Result<f64, Error> {
    let (mut form, mut largest) = (0.0, 0.0);
    for size in model.chances.iter().flat_map(|chance| sizes(&model.noise, &chance.event)) {
        form += size.bytes();
        let lines = size.coordinates.min(size.coefficients);
        largest = conic::bytes(0, lines, size.coefficients).max(largest);
    }
    let entries = model.auxiliary.cones.iter().flat_map(|cone| &cone.entries);
    let lines = model.linear.iter().map(|row| &row.terms).chain(entries.map(|entry| &entry.terms));
    let terms: usize = lines.clone().map(Vec::len).sum();
    let certain =
        conic::bytes(model.lower.len(), lines.count(), terms + model.objective.quadratic.len());
    refuse("solving the model", COPIES * form + certain + largest).map(|()| form)
}
