//! The labels along an axis. Axes that meet in an operation count the same things, so one that has
//! no labels takes those of the other, however late it gets them.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, OnceLock};

use crate::ExprError;
use crate::error::Misfit;
use crate::shape::Shape;

/// Union by rank keeps a chain shorter than this. Only a race of threads could close a circle.
const LONGEST_CHAIN: usize = 64;

#[derive(Debug, Clone, Default)]
pub(crate) struct Axis(Arc<Link>);

#[derive(Debug, Default)]
struct Link {
    target: OnceLock<Target>,
    rank: AtomicU8,
}

#[derive(Debug)]
enum Target {
    Labels(Vec<String>),
    Same(Axis),
}

impl Axis {
    pub(crate) fn labelled(labels: Vec<String>) -> Self {
        Self(Arc::new(Link { target: Target::Labels(labels).into(), rank: 0.into() }))
    }

    fn root(&self) -> &Self {
        let mut axis = self;
        for _ in 0..LONGEST_CHAIN {
            let Some(Target::Same(next)) = axis.0.target.get() else { break };
            axis = next;
        }
        axis
    }

    pub(crate) fn labels(&self) -> Option<&[String]> {
        match self.root().0.target.get() {
            Some(Target::Labels(labels)) => Some(labels),
            _ => None,
        }
    }

    /// Ties two axes of one length, unless both have labels.
    pub(crate) fn meet(&self, other: &Self) {
        let weight = |axis: &Self| (axis.labels().is_some(), axis.0.rank.load(Ordering::Relaxed));
        let (a, b) = (self.root(), other.root());
        let (lesser, greater) = if weight(a) < weight(b) { (a, b) } else { (b, a) };
        if !Arc::ptr_eq(&a.0, &b.0) && lesser.0.target.set(Target::Same(greater.clone())).is_ok() {
            greater.0.rank.fetch_max(weight(lesser).1.saturating_add(1), Ordering::Relaxed);
        }
    }

    /// The first place at which two axes differ, if they have the same labels in another order.
    pub(crate) fn disorder<'a>(&'a self, other: &'a Self) -> Option<[&'a str; 2]> {
        let (own, others) = (self.labels()?, other.labels()?);
        let (a, b) = own.iter().zip(others).find(|(a, b)| a != b)?;
        let sorted = |labels: &'a [String]| {
            let mut labels: Vec<&String> = labels.iter().collect();
            labels.sort_unstable();
            labels
        };
        (sorted(own) == sorted(others)).then_some([a, b])
    }
}

/// One for each axis of an array. An axis that can never have labels has none.
pub(crate) type Axes = Vec<Option<Axis>>;

/// The axis of the result where these two meet.
pub(crate) fn met(left: Option<Axis>, right: Option<Axis>) -> Option<Axis> {
    left.iter().zip(&right).for_each(|(left, right)| left.meet(right));
    left.or(right)
}

/// Has the axes of a shape meet those of the `whole` that it broadcasts to.
pub(crate) fn align((shape, own): (Shape, &Axes), whole: Shape, axes: &mut Axes) {
    for (k, place) in (whole.rank() - shape.rank()..whole.rank()).enumerate() {
        if shape.length(k) == whole.length(place) {
            axes[place] = met(axes[place].take(), own[k].clone());
        }
    }
}

/// The shape that these broadcast to, and its axes.
pub(crate) fn broadcast<'a>(
    parts: impl Iterator<Item = (Shape, &'a Axes)> + Clone,
) -> Result<(Shape, Axes), ExprError> {
    let widen =
        |whole: Shape, (shape, _)| whole.common(shape).ok_or(Misfit::Broadcast(whole, shape));
    let whole = parts.clone().try_fold(Shape::SCALAR, widen)?;
    let mut axes = vec![None; whole.rank()];
    parts.for_each(|part| align(part, whole, &mut axes));
    Ok((whole, axes))
}
