//! Jumps, and the blocks where several paths meet.
//!
//! Each path arrives knowing different things, and with values in different places. The block's
//! signature keeps what they all know, and each path then moves its values to where that says.
//!
//! ```text
//! r1 is the constant 0  ──┐
//!                         ├──▶  r1 is a fixnum, passed as a parameter of the block
//! r1 is a fixnum        ──┘
//! ```

use cranelift_codegen::ir::Block;
use cranelift_codegen::ir::types::{F64, I64};
use sleight_bytecode::Instruction::JumpIfEqSmall;
use sleight_bytecode::{Register, Target};

use super::{NEXT, Then, Translator};
use crate::flow::Point;
use crate::state::{Checked, Held, Known, Passing, Shape, State};

/// A jump to a point whose terms are not settled yet. It is written at the end of `block` later.
pub struct Edge {
    block: Block,
    state: State,
}

/// The terms on which paths enter a point.
#[derive(Clone, PartialEq, Eq)]
pub struct BlockSignature {
    /// For each live register.
    shapes: Vec<Shape>,
    checked: Checked,
}

impl BlockSignature {
    fn merge(&mut self, other: &BlockSignature, merge: fn(Shape, Shape) -> Shape) {
        self.shapes.iter_mut().zip(&other.shapes).for_each(|(a, &b)| *a = merge(*a, b));
        self.checked.meet(&other.checked);
    }
}

impl Translator<'_> {
    fn target_index(&self, target: Target) -> usize {
        self.at.index.strict_add_signed(target.instructions())
    }

    pub(super) fn jump(&mut self, target: Target) -> Then {
        self.jump_to(self.target_index(target));
        Then::Stop
    }

    /// Jumps to `target` if the outcome of a test is `when`. The outcome is true in the first of
    /// `ways` and false in the second, and `learn` says what follows from the former.
    pub(super) fn branch(
        &mut self,
        ways: [Block; 2],
        when: bool,
        target: Target,
        learn: impl FnOnce(&mut Self),
    ) -> Then {
        let mut if_false = self.state.clone();
        learn(self);
        if !when {
            std::mem::swap(&mut self.state, &mut if_false);
        }
        self.out.switch_to(ways[usize::from(!when)]);
        self.jump(target);
        self.state = if_false;
        self.out.switch_to(ways[usize::from(when)]);
        NEXT
    }

    /// As `branch`, for an outcome that is certain.
    pub(super) fn decide(&mut self, outcome: bool, when: bool, target: Target) -> Then {
        if outcome == when { self.jump(target) } else { NEXT }
    }

    /// Goes straight through a test there whose outcome is certain on this path.
    pub(super) fn jump_to(&mut self, mut index: usize) {
        if let JumpIfEqSmall { when, a, b, target } = self.unit.code[index]
            && let Known::Constant(bits) = self.held(a.0).known
            && index > self.at.index
            && target.instructions() > 0
        {
            let is_taken = (bits == b.bits() as u64) == when;
            index += if is_taken { target.instructions() as usize } else { 1 };
        }
        self.jump_to_point(self.unit.successor(self.at, index));
    }

    fn live_at(&self, point: Point) -> impl Iterator<Item = Register> + use<> {
        self.unit.notes[point.index].live_before
    }

    fn offer(&self, state: &State, point: Point) -> BlockSignature {
        let shapes = self.live_at(point).map(|register| state.registers[register as usize].shape());
        BlockSignature { shapes: shapes.collect(), checked: state.checked.clone() }
    }

    pub(super) fn jump_to_point(&mut self, point: Point) {
        let Some(passed) = self.passed.get(&point) else {
            let block = self.out.block();
            self.out.go(block, &[]);
            self.pending.entry(point).or_default().push(Edge { block, state: self.state.clone() });
            return;
        };
        let offer = self.offer(&self.state, point);
        if let Some((block, signature)) = passed.clone() {
            let mut weakened = signature.clone();
            weakened.merge(&offer, Shape::admit);
            if weakened == signature && self.assumptions.contains_key(&point) {
                return self.enter(point, block, &signature);
            }
        }
        // The first jump back says where values are kept, since it is the one that is taken often.
        self.assumptions.entry(point).or_insert_with(|| offer.clone()).merge(&offer, Shape::admit);
        self.must_repeat = true;
    }

    /// Puts the live registers where `block` wants them, and jumps there.
    fn enter(&mut self, point: Point, block: Block, signature: &BlockSignature) {
        let mut arguments = vec![self.state.frame];
        for (register, shape) in self.live_at(point).zip(&signature.shapes) {
            if !shape.is_dirty {
                self.flush(register);
            }
            match shape.passing() {
                Passing::Nothing => {}
                Passing::Word => arguments.push(self.word(register)),
                Passing::Flonum => arguments.extend(self.flonum_of(self.held(register))),
            }
        }
        self.out.go(block, &arguments);
    }

    /// Goes on at `point`, which `edges` lead to.
    pub(super) fn arrive(&mut self, point: Point, mut edges: Vec<Edge>) {
        self.at = point;
        let assumed = self.assumptions.get(&point).cloned();
        if assumed.is_none()
            && edges.len() == 1
            && let Some(Edge { block, state }) = edges.pop()
        {
            self.passed.insert(point, None);
            self.out.switch_to(block);
            self.state = state;
            return;
        }

        let merge = if assumed.is_some() { Shape::admit } else { Shape::meet };
        let mut signature = assumed.unwrap_or_else(|| self.offer(&edges[0].state, point));
        edges.iter().for_each(|edge| signature.merge(&self.offer(&edge.state, point), merge));
        let block = self.out.block();
        for edge in edges {
            self.out.switch_to(edge.block);
            self.state = edge.state;
            self.enter(point, block, &signature);
        }

        self.out.switch_to(block);
        self.state.frame = self.out.parameter(block, I64);
        self.state.checked = signature.checked.clone();
        self.state.registers.fill(Held::default());
        for (register, shape) in self.live_at(point).zip(&signature.shapes) {
            let held = &mut self.state.registers[register as usize];
            (held.known, held.is_dirty) = (shape.known, shape.is_dirty);
            match shape.passing() {
                Passing::Nothing => {}
                Passing::Word => held.word = Some(self.out.parameter(block, I64)),
                Passing::Flonum => held.flonum = Some(self.out.parameter(block, F64)),
            }
        }
        self.passed.insert(point, Some((block, signature)));
    }
}
