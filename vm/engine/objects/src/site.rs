//! Places in a program's code, as backtraces and the profiler show them.
//!
//! An inlined procedure has no frame. So the origin of each of its instructions is an [`Inlined`],
//! which lists the sites that the frames would have had.

use sleight_datum::{Gc, Value, heap_struct};
use sleight_expander::ir::{Lambda, Origin};

use crate::kind;

heap_struct! {
    pub struct Inlined(kind::INLINED, "inlined site") {
        lambda: Lambda<'gc>,
        origin: Origin<'gc>,
        /// `None` for the procedure that has the frame.
        caller: Option<Inlined<'gc>>,
    }
}

impl<'gc> Inlined<'gc> {
    /// The call at `origin` in the code of `lambda`, where it may have been inlined itself.
    pub fn call(gc: Gc<'gc>, lambda: Lambda<'gc>, origin: Origin<'gc>) -> Self {
        origin.get().unwrap_or_else(|| Inlined::new(gc, lambda, origin, None))
    }

    pub fn site(self) -> Site<'gc> {
        Site { lambda: Some(self.lambda()), origin: self.origin(), caller: self.caller() }
    }
}

/// A call that has not returned.
#[derive(Clone, Copy, Debug)]
pub struct Site<'gc> {
    /// The procedure that made the call. `None` for the evaluation of a top-level form.
    pub lambda: Option<Lambda<'gc>>,
    /// Where the call is, for [`sleight_expander::locate`].
    pub origin: Origin<'gc>,
    /// Where `lambda` was inlined.
    pub caller: Option<Inlined<'gc>>,
}

impl<'gc> Site<'gc> {
    pub fn new(lambda: Option<Lambda<'gc>>, origin: Value<'gc>) -> Self {
        origin.get().map_or(Site { lambda, origin, caller: None }, Inlined::site)
    }

    /// This site, and those that share its frame.
    pub fn with_callers(self) -> impl Iterator<Item = Site<'gc>> {
        std::iter::successors(Some(self), |site| site.caller.map(Inlined::site))
    }
}
