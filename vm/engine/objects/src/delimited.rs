//! Delimited continuations: copies of the frames and the extents between a prompt and an abort.
//!
//! Nothing in one says where it was, or refers to what was outside the prompt. So it keeps none of
//! that alive, and is right wherever it is resumed.

use sleight_datum::{Error, Result, Value, heap_struct};

use crate::{Applicable, Boxed, Extent, ExtentKind, Mark, Role, Segment, Vm, kind};

heap_struct! {
    pub struct Delimited(kind::DELIMITED, "delimited continuation") {
        /// Unlike those of a stack, these segments lead from the oldest frames to the newest.
        frames: Option<Segment<'gc>>,
        outermost: Option<Layer<'gc>>,
    }

    /// One extent of a delimited continuation.
    pub struct Layer(kind::LAYER, "delimited continuation") {
        kind: ExtentKind,
        /// From the frame of the prompt's body.
        offset: usize,
        subject: Value<'gc>,
        detail: Value<'gc>,
        inside: Option<Boxed<'gc>>,
        /// If the subject was a handler's extent inside the prompt: which, counting from the
        /// outermost. Inside or not, `subject` then holds only the handler.
        refers_to: Option<usize>,
        inner: Option<Layer<'gc>>,
    }
}

impl<'gc> Layer<'gc> {
    /// Copies the `count` innermost extents, which are inside a prompt at `position`.
    #[inline]
    pub fn copy_innermost(vm: Vm<'gc>, count: usize, position: usize) -> Option<Self> {
        let innermost = (count > 0).then(|| vm.current_extent())??;
        let first_level = innermost.level() + 1 - count;
        Extent::outwards(Some(innermost)).take(count).fold(None, |inner, extent| {
            let (kind, inside) = (extent.kind(), extent.inside());
            let referent = extent.subject().get::<Extent>();
            let refers_to = referent.and_then(|it| it.level().checked_sub(first_level));
            let subject = referent.map_or(extent.subject(), Extent::detail);
            // What a binding hides belongs to the outside.
            let detail = if inside.is_some() { Value::FALSE } else { extent.detail() };
            let offset = extent.position().saturating_sub(position);
            Some(Layer::new(vm.gc, kind, offset, subject, detail, inside, refers_to, inner))
        })
    }
}

/// The nearest extent, from `innermost` outwards, that has installed `handler`. A handler that was
/// suspended and is resumed under itself must not see what it raises.
fn installation_of<'gc>(
    handler: Value<'gc>,
    innermost: Option<Extent<'gc>>,
) -> Option<Extent<'gc>> {
    Extent::outwards(innermost).find(|extent| {
        matches!(extent.kind(), ExtentKind::Handler | ExtentKind::Observer)
            && extent.detail() == handler
    })
}

impl<'gc> Delimited<'gc> {
    #[inline]
    pub fn into_procedure(self, vm: Vm<'gc>) -> Applicable<'gc> {
        let resume = vm.context.globals.resume().into();
        Applicable::new(vm.gc, resume, Role::Continuation, self.into(), true)
    }

    fn layers(self) -> impl Iterator<Item = Layer<'gc>> {
        std::iter::successors(self.outermost(), |layer| layer.inner())
    }

    /// It is an error to resume one that has a host's frames in it.
    #[inline]
    pub fn check_resumable(self, vm: Vm<'gc>) -> Result<'gc, ()> {
        if self.layers().any(|layer| layer.kind() == ExtentKind::Gate) {
            let message = "Cannot re-enter a call that was made by a host procedure";
            return Err(Error::misc(vm.gc, message, &[]).in_no_procedure(vm.gc));
        }
        Ok(())
    }

    /// New extents inside the current one, for frames that begin at `position`. They are not
    /// entered yet. Returns the innermost.
    pub fn graft(self, vm: Vm<'gc>, position: usize) -> Option<Extent<'gc>> {
        let outside = vm.current_extent();
        let (mut made, mut innermost) = (Vec::new(), outside);
        for layer in self.layers() {
            let referent = layer.refers_to().and_then(|index| made.get(index).copied());
            let subject = match layer.kind() {
                ExtentKind::Handling => {
                    referent.or_else(|| installation_of(layer.subject(), outside)).into()
                }
                _ => layer.subject(),
            };
            let mark = Mark::new(layer.kind(), position + layer.offset(), subject, layer.detail());
            innermost = Some(Extent::new(vm, mark, layer.inside(), innermost));
            made.extend(innermost);
        }
        innermost
    }

    /// Whether entering its extents calls any Scheme.
    pub fn has_winders(self) -> bool {
        self.layers().any(|layer| layer.kind() == ExtentKind::Wind)
    }
}

impl<'gc> Vm<'gc> {
    /// Enters the extents from the current one to `innermost`, none of which has winders.
    pub fn enter_grafted(self, innermost: Option<Extent<'gc>>) {
        let current = self.current_extent();
        let new = Extent::outwards(innermost).take_while(|&extent| Some(extent) != current);
        Vec::from_iter(new).into_iter().rev().for_each(|extent| self.reopen_extent(extent));
    }
}
