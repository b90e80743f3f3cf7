//! Dynamic states: immutable maps from fluids to the values that are not their defaults.
//!
//! A state is a trie of vectors, indexed by successive digits of a fluid's serial number. A change
//! copies one path, so taking a state is free, and threads can share one.

use sleight_datum::{Gc, Value, Vector, Weak, heap_struct};

use crate::{Fluid, kind};

const DIGIT_BITS: u32 = 4;
const WIDTH: usize = 1 << DIGIT_BITS;
/// A state has at least this many settings added between two searches for dead fluids.
const MIN_PRUNING_INTERVAL: usize = 64;

heap_struct! {
    pub struct DynamicState(kind::DYNAMIC_STATE, "dynamic state") {
        /// `#f`, a [`Setting`], or a vector of more of the same.
        root: Value<'gc>,
        /// How many more changes there may be before the settings of dead fluids are dropped.
        until_pruning: usize,
    }

    struct Setting(kind::SETTING, "setting of a fluid") {
        serial: usize,
        fluid: Weak<'gc>,
        value: Value<'gc>,
    }
}

fn digit(serial: usize, shift: u32) -> usize {
    (serial >> shift) % WIDTH
}

/// `node` with `setting`, or with none, in the place for `serial`.
fn replaced<'gc>(
    gc: Gc<'gc>,
    node: Value<'gc>,
    (serial, shift): (usize, u32),
    setting: Option<Setting<'gc>>,
) -> Value<'gc> {
    let mut children = [Value::FALSE; WIDTH];
    match (node.get::<Vector>(), node.get::<Setting>().filter(|it| it.serial() != serial)) {
        (Some(branch), _) => children.iter_mut().zip(branch.iter()).for_each(|(to, it)| *to = it),
        (None, Some(_)) if setting.is_none() => return node,
        (None, Some(other)) => children[digit(other.serial(), shift)] = node,
        (None, None) => return setting.into(),
    }
    let child = &mut children[digit(serial, shift)];
    *child = replaced(gc, *child, (serial, shift + DIGIT_BITS), setting);
    Vector::new(gc, &children).into()
}

fn collect_living<'gc>(node: Value<'gc>, settings: &mut Vec<Setting<'gc>>) {
    match node.get::<Vector>() {
        Some(branch) => branch.iter().for_each(|child| collect_living(child, settings)),
        None => settings.extend(node.get().filter(|it: &Setting| !it.fluid().is_cleared())),
    }
}

impl<'gc> DynamicState<'gc> {
    pub fn empty(gc: Gc<'gc>) -> Self {
        DynamicState::new(gc, Value::FALSE, MIN_PRUNING_INTERVAL)
    }

    pub fn value_of(self, fluid: Fluid<'gc>) -> Value<'gc> {
        let (mut node, mut shift) = (self.root(), 0);
        while let Some(branch) = node.get::<Vector>() {
            node = branch.get(digit(fluid.serial(), shift)).into();
            shift += DIGIT_BITS;
        }
        let setting = node.get::<Setting>().filter(|it| it.serial() == fluid.serial());
        setting.map_or(fluid.default(), Setting::value)
    }

    pub(crate) fn with(self, gc: Gc<'gc>, fluid: Fluid<'gc>, value: Value<'gc>) -> Self {
        let setting = (value != fluid.default())
            .then(|| Setting::new(gc, fluid.serial(), Weak::new(gc, fluid.into()), value));
        let root = replaced(gc, self.root(), (fluid.serial(), 0), setting);
        // Only a new setting counts, or a state that is entered over and over could be pruned each
        // time.
        let is_new = setting.is_some() && self.value_of(fluid) == fluid.default();
        match self.until_pruning().checked_sub(is_new.into()) {
            Some(left) => DynamicState::new(gc, root, left),
            None => DynamicState::pruned(gc, root),
        }
    }

    fn pruned(gc: Gc<'gc>, root: Value<'gc>) -> Self {
        let mut living = Vec::new();
        collect_living(root, &mut living);
        let add = |root, it: &Setting<'gc>| replaced(gc, root, (it.serial(), 0), Some(*it));
        let root = living.iter().fold(Value::FALSE, add);
        DynamicState::new(gc, root, living.len() + MIN_PRUNING_INTERVAL)
    }
}
