//! The pieces of machine code that all of a runtime's native code shares.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_codegen::isa::CallConv;
use sleight_datum::gc::raw::{self, Addresses};

use crate::backend::{Backend, Executable};
use crate::builder::Builder;
use crate::convention::{Client, GOES_ON, Helpers, REGISTER_ARGUMENTS};

/// All that native code has the address of, apart from its own procedure.
pub struct Stubs {
    pub heap: Addresses,
    pub helpers: Helpers,
    /// `(frame, thread, entry) -> result`: the way in from Rust.
    pub enter: Executable,
    /// `(helper, a, b, c)`: calls a helper and disturbs no register, so a rare path costs the
    /// common one nothing. The result is in [`Client::Result`].
    pub quietly: Executable,
    /// `(slot, value)`: a store that may need the barrier. It disturbs no register either.
    pub store: Executable,
    /// `(frame, helper, site, a, b)`: has a helper begin a call, and carries that through.
    pub transfer: Executable,
    /// Takes the place of the native code that a callee does not have.
    pub call_slowly: Executable,
}

impl Stubs {
    pub fn new(backend: &Backend, heap: Addresses, helpers: Helpers) -> Option<Stubs> {
        let compile = |builder: Builder| backend.compile(builder.function);
        let quietly = compile(quietly())?;
        Some(Stubs {
            heap,
            helpers,
            enter: compile(enter())?,
            store: compile(store(heap, helpers, &quietly))?,
            quietly,
            transfer: compile(transfer())?,
            call_slowly: compile(call_slowly(helpers))?,
        })
    }
}

impl Builder {
    /// Whether an address, tagged or not, is in the nursery.
    pub fn is_in_nursery(&mut self, heap: Addresses, address: Value) -> Value {
        let offset = self.iadd_imm_s(address, heap.nursery.wrapping_neg() as i64);
        self.icmp_imm_u(IntCC::UnsignedLessThan, offset, raw::NURSERY_BYTES as i64)
    }

    pub fn call_helper<const N: usize>(
        &mut self,
        helper: Value,
        arguments: &[Value],
    ) -> [Value; N] {
        let run = self.read_own(Client::Execution.offset());
        self.invoke(CallConv::SystemV, helper, &[&[run], arguments].concat())
    }

    pub fn call_quietly(
        &mut self,
        quietly: &Executable,
        helper: u64,
        arguments: &[Value],
    ) -> Value {
        let [stub, helper] = [quietly.address() as u64, helper].map(|address| self.word(address));
        let [] = self.invoke(CallConv::PreserveAll, stub, &[&[helper], arguments].concat());
        self.read_own(Client::Result.offset())
    }

    /// What native code is given for the call in `frame`. Words past the arguments are ignored.
    fn call_in(&mut self, frame: Value) -> Vec<Value> {
        let registers = (0..=REGISTER_ARGUMENTS).map(|index| self.read(frame, 8 * index as i64));
        std::iter::once(frame).chain(registers).collect()
    }
}

fn enter() -> Builder {
    let (mut out, parameters) = Builder::new(CallConv::SystemV, 3, 1);
    let (frame, thread, entry) = (parameters[0], parameters[1], parameters[2]);
    let callers = out.get_pinned_reg(I64);
    out.set_pinned_reg(thread);
    let arguments = out.call_in(frame);
    let [result, _] = out.invoke(CallConv::Tail, entry, &arguments);
    out.set_pinned_reg(callers);
    out.return_(&[result]);
    out
}

fn quietly() -> Builder {
    let (mut out, parameters) = Builder::new(CallConv::PreserveAll, 4, 0);
    let [result] = out.call_helper(parameters[0], &parameters[1..]);
    out.write_own(Client::Result.offset(), result);
    out.return_(&[]);
    out
}

/// Has the barrier's own first tests, to spare the stores that pass them the saving of registers.
fn store(heap: Addresses, helpers: Helpers, quietly: &Executable) -> Builder {
    let (mut out, parameters) = Builder::new(CallConv::PreserveAll, 2, 0);
    let (slot, value) = (parameters[0], parameters[1]);
    let (plain, logged) = (out.block(), out.block());
    let is_young = out.is_in_nursery(heap, slot);
    out.forbid(is_young, plain);
    let previous = out.read(slot, 0);
    let either = out.bor(previous, value);
    let has_reference = out.band_imm_u(either, 1);
    out.require(has_reference, plain);
    // A slot that held a young object is in some thread's log already.
    let was_reference = out.band_imm_u(previous, 1);
    out.require(was_reference, logged);
    let was_young = out.is_in_nursery(heap, previous);
    out.fork(was_young, plain, logged);

    out.switch_to(plain);
    out.write(slot, 0, value);
    out.return_(&[]);

    out.switch_to(logged);
    out.call_quietly(quietly, helpers.store, &[slot, value]);
    out.return_(&[]);
    out
}

fn transfer() -> Builder {
    let (out, parameters) = Builder::new(CallConv::Tail, 5, 2);
    carry_through(out, parameters[0], parameters[1], &parameters[2..])
}

fn call_slowly(helpers: Helpers) -> Builder {
    let (mut out, parameters) = Builder::new(CallConv::Tail, 2 + REGISTER_ARGUMENTS as usize, 2);
    let frame = parameters[0];
    (0..).zip(&parameters[1..]).for_each(|(index, &value)| out.write(frame, 8 * index, value));
    let operands = [Client::Result, Client::Count].map(|word| out.read_own(word.offset()));
    let helper = out.word(helpers.call);
    carry_through(out, frame, helper, &operands)
}

fn carry_through(mut out: Builder, frame: Value, helper: Value, operands: &[Value]) -> Builder {
    let [result] = out.call_helper(helper, &[&[frame], operands].concat());
    let (goes_on, onwards) = (out.icmp_imm_s(IntCC::Equal, result, GOES_ON as i64), out.block());
    out.forbid(goes_on, onwards);
    out.return_(&[result, frame]);

    out.switch_to(onwards);
    let (entry, arguments) = (out.read_own(Client::Result.offset()), out.call_in(frame));
    out.tail_invoke(entry, &arguments);
    out
}
