//! What stops a macro that never ends, and code that is circular. Each is for one top-level form.

/// Forms within forms, after expansion.
pub const MAX_NESTING: usize = 500_000;

/// Uses of macros, built-in forms aside.
pub const MAX_STEPS: usize = 2_000_000;

/// Elements that one ellipsis makes, or that one transformer returns.
pub const MAX_ELEMENTS: usize = 1 << 22;

/// A macro whose use grows at each step would take hours to reach [`MAX_STEPS`], so the expander
/// also counts work, in units of one element matched or copied by an ellipsis.
pub const MAX_WORK: usize = 1 << 28;

/// The work of expanding one form.
pub(crate) const WORK_PER_FORM: usize = 32;

/// The work of one element that passes through a transformer written in Scheme.
pub(crate) const WORK_PER_ELEMENT: usize = 8;
