//! A thread's deadline, for work that cannot reach a safepoint to look at.

use std::time::{Duration, Instant};

use crate::Gc;

#[derive(Clone, Copy, Default)]
pub(crate) enum Deadline {
    #[default]
    None,
    At(Instant),
    /// Some work was refused because it could not have been done in time.
    Forfeited,
}

impl Gc<'_> {
    /// The client must also see to it that the poll word is tripped when the deadline comes.
    pub fn set_deadline(self, deadline: Option<Instant>) {
        self.local.deadline.set(deadline.map_or(Deadline::None, Deadline::At));
    }

    /// `None` if there is no deadline.
    #[inline]
    pub fn time_left(self) -> Option<Duration> {
        match self.local.deadline.get() {
            Deadline::None => None,
            Deadline::At(deadline) => Some(deadline.saturating_duration_since(Instant::now())),
            Deadline::Forfeited => Some(Duration::ZERO),
        }
    }

    /// Whether work that takes at least so long can meet the deadline. If not, that is as good as
    /// missed, and the poll word is tripped.
    #[inline]
    pub fn has_time_for(self, nanoseconds: u64) -> bool {
        let has_time = self.time_left().is_none_or(|left| left > Duration::from_nanos(nanoseconds));
        if !has_time {
            self.local.deadline.set(Deadline::Forfeited);
            self.local.poll.trip();
        }
        has_time
    }

    pub fn has_forfeited_deadline(self) -> bool {
        matches!(self.local.deadline.get(), Deadline::Forfeited)
    }

    /// Whether the thread is past its deadline or its allocation alarm. It usually costs one load.
    #[inline(always)]
    pub fn is_overdrawn(self) -> bool {
        self.should_poll() && self.is_past_a_bound()
    }

    #[cold]
    fn is_past_a_bound(self) -> bool {
        self.allocated_bytes() > self.local.alarm_bytes.get() || !self.has_time_for(0)
    }
}
