//! What the printer does about objects that it meets more than once.

use hashbrown::HashMap;

use crate::cycle::Landmarks;
use crate::equality::parts;
use crate::{Bytevector, Str, Value};

/// How repeats are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sharing {
    /// A cycle ends in `#-2#`, which counts the containers back to its start, as in Guile.
    #[default]
    BackReferences,
    /// Cycles get datum labels, as under R7RS's `write`.
    LabelCycles,
    /// Whatever is met twice gets a datum label, as under `write-shared`.
    LabelAll,
}

pub(super) enum Tracker<'gc> {
    /// Assumes that there is no cycle, and notices if there is.
    Hopeful(Box<Landmarks<'gc>>),
    /// The containers that are being printed, and the depth of each.
    Path(Vec<Value<'gc>>, HashMap<Value<'gc>, usize>),
    /// The objects that need a label, each with its number once it has one; and how many do.
    Labels(HashMap<Value<'gc>, Option<usize>>, usize, Box<Landmarks<'gc>>),
}

pub(super) enum Visit {
    First,
    /// This goes before the object.
    Labelled(String),
    /// This goes in place of the object.
    Again(String),
    /// The tracker cannot cope with this cycle.
    Lost,
}

impl<'gc> Tracker<'gc> {
    pub fn hopeful() -> Self {
        Tracker::Hopeful(Box::new(Landmarks::new()))
    }

    pub fn path() -> Self {
        Tracker::Path(Vec::new(), HashMap::new())
    }

    pub fn labels(root: Value<'gc>, sharing: Sharing) -> Self {
        Tracker::Labels(repeated(root, sharing), 0, Box::new(Landmarks::new()))
    }

    /// Visits an object that has `depth` containers around it, each pair of a list being one.
    #[inline(always)]
    pub fn visit(&mut self, object: Value<'gc>, depth: usize) -> Visit {
        match self {
            Tracker::Hopeful(landmarks) => Visit::unless_lost(landmarks.repeats(object, depth)),
            _ => self.visit_carefully(object, depth),
        }
    }

    fn visit_carefully(&mut self, object: Value<'gc>, depth: usize) -> Visit {
        let mark = |number: isize, end: char| format!("#{number}{end}");
        match self {
            Tracker::Hopeful(_) => Visit::First,
            Tracker::Path(path, depths) => {
                path.drain(depth.min(path.len())..).for_each(|left| _ = depths.remove(&left));
                if let Some(&start) = depths.get(&object) {
                    return Visit::Again(mark(start as isize + 1 - depth as isize, '#'));
                }
                depths.insert(object, depth);
                path.push(object);
                Visit::First
            }
            Tracker::Labels(labels, count, landmarks) => match labels.get_mut(&object) {
                Some(Some(label)) => Visit::Again(mark(*label as isize, '#')),
                Some(label) => {
                    landmarks.repeats(object, depth);
                    *count += 1;
                    *label = Some(*count);
                    Visit::Labelled(mark(*count as isize, '='))
                }
                None => Visit::unless_lost(landmarks.repeats(object, depth)),
            },
        }
    }
}

impl Visit {
    #[inline(always)]
    fn unless_lost(is_lost: bool) -> Visit {
        if is_lost { Visit::Lost } else { Visit::First }
    }
}

/// The objects within `root` that need a label.
fn repeated<'gc>(root: Value<'gc>, sharing: Sharing) -> HashMap<Value<'gc>, Option<usize>> {
    enum Step<'gc> {
        Enter(Value<'gc>),
        Leave(Value<'gc>),
    }
    let has_identity = |value: Value<'gc>| {
        parts(value).is_some_and(|parts| !parts.is_empty())
            || value.get::<Str>().is_some_and(|string| !string.is_empty())
            || value.is::<Bytevector>()
    };
    let mut labels = HashMap::new();
    let mut is_open = HashMap::new();
    let mut steps = vec![Step::Enter(root)];
    while let Some(step) = steps.pop() {
        match step {
            Step::Leave(object) => _ = is_open.insert(object, false),
            Step::Enter(object) if has_identity(object) => match is_open.get(&object) {
                Some(&open) if open || sharing == Sharing::LabelAll => {
                    _ = labels.insert(object, None)
                }
                Some(_) => {}
                None => {
                    is_open.insert(object, true);
                    steps.push(Step::Leave(object));
                    let parts = parts(object).unwrap_or_default().iter().rev();
                    steps.extend(parts.map(|slot| Step::Enter(Value(slot.get()))));
                }
            },
            Step::Enter(_) => {}
        }
    }
    labels
}
