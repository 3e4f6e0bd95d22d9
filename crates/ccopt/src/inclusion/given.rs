//! A user's objective and set, in a form that can go to another thread.
//!
//! They are only known to be `Sync`. So any thread may use them, but only the one that gave them may
//! drop them, and another forgets them.

use monotone::ConvexSet;
use self_cell::self_cell;
use send_wrapper::SendWrapper;

use super::Objective;

struct Owner<T: ?Sized>(Option<SendWrapper<Box<T>>>);

impl<T: ?Sized> Owner<T> {
    fn new(value: Box<T>) -> Self {
        Self(Some(SendWrapper::new(value)))
    }

    /// Only for the thread that made it.
    fn lend(&self) -> Option<&T> {
        self.0.as_ref().map(|value| &***value)
    }
}

impl<T: ?Sized> Drop for Owner<T> {
    fn drop(&mut self) {
        std::mem::forget(self.0.take_if(|value| !value.valid()));
    }
}

type LentObjective<'a> = Option<&'a dyn Objective>;
type LentSet<'a> = Option<&'a (dyn ConvexSet + Sync)>;

self_cell!(
    pub(super) struct GivenObjective<'a> {
        owner: Owner<dyn Objective + 'a>,
        #[covariant]
        dependent: LentObjective,
    }
);

self_cell!(
    pub(super) struct GivenSet<'a> {
        owner: Owner<dyn ConvexSet + Sync + 'a>,
        #[covariant]
        dependent: LentSet,
    }
);

pub(super) fn objective<'a>(objective: impl Objective + 'a) -> GivenObjective<'a> {
    GivenObjective::new(Owner::<dyn Objective>::new(Box::new(objective)), |owner| owner.lend())
}

pub(super) fn set<'a>(set: impl ConvexSet + Sync + 'a) -> GivenSet<'a> {
    GivenSet::new(Owner::<dyn ConvexSet + Sync>::new(Box::new(set)), |owner| owner.lend())
}
