//! Writing a Cranelift function from top to bottom. Its instructions are methods of [`Builder`].

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, DataFlowGraph, ExtFuncData, ExternalName, Function, Inst,
    InstBuilder, InstBuilderBase, InstructionData, MemFlagsData, Signature, Type, Value,
};
use cranelift_codegen::isa::CallConv;

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();

pub struct Builder {
    pub function: Function,
    block: Block,
}

fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv: convention }
}

impl Builder {
    /// A function from words to words, and its parameters.
    pub fn new(convention: CallConv, parameters: usize, results: usize) -> (Builder, Vec<Value>) {
        let signature = signature(convention, parameters, results);
        let mut function = Function::with_name_signature(Default::default(), signature);
        let block = function.dfg.make_block();
        function.layout.append_block(block);
        let parameters = (0..parameters).map(|_| function.dfg.append_block_param(block, I64));
        let parameters = parameters.collect();
        (Builder { function, block }, parameters)
    }

    pub fn block(&mut self) -> Block {
        self.function.dfg.make_block()
    }

    /// A block that goes after all the rest, and for whose sake no register is kept free.
    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.function.layout.set_cold(block);
        block
    }

    pub fn parameter(&mut self, block: Block, of: Type) -> Value {
        self.function.dfg.append_block_param(block, of)
    }

    /// Goes on writing in `block`. Returns the one that was being written.
    pub fn switch_to(&mut self, block: Block) -> Block {
        if !self.function.layout.is_block_inserted(block) {
            self.function.layout.append_block(block);
        }
        std::mem::replace(&mut self.block, block)
    }

    pub fn go(&mut self, block: Block, arguments: &[Value]) {
        let arguments: Vec<_> = arguments.iter().copied().map(BlockArg::Value).collect();
        self.jump(block, &arguments);
    }

    pub fn fork(&mut self, condition: Value, then: Block, otherwise: Block) {
        self.brif(condition, then, &[], otherwise, &[]);
    }

    /// A block that is cold if the current one is.
    pub fn following_block(&mut self) -> Block {
        if self.function.layout.is_cold(self.block) { self.cold_block() } else { self.block() }
    }

    /// Goes on only if `condition` is not zero.
    pub fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.following_block();
        self.fork(condition, next, otherwise);
        self.switch_to(next);
    }

    /// Goes on only if `condition` is zero.
    pub fn forbid(&mut self, condition: Value, otherwise: Block) {
        let next = self.following_block();
        self.fork(condition, otherwise, next);
        self.switch_to(next);
    }

    pub fn word(&mut self, bits: u64) -> Value {
        self.iconst(I64, bits as i64)
    }

    pub fn read(&mut self, address: Value, offset: i64) -> Value {
        self.load(I64, TRUSTED, address, offset as i32)
    }

    pub fn write(&mut self, address: Value, offset: i64, value: Value) {
        self.store(TRUSTED, value, address, offset as i32);
    }

    pub fn read_at(&mut self, address: u64) -> Value {
        let address = self.word(address);
        self.read(address, 0)
    }

    /// Reads a word of the thread's part of the heap.
    pub fn read_own(&mut self, offset: i64) -> Value {
        let thread = self.get_pinned_reg(I64);
        self.read(thread, offset)
    }

    pub fn write_own(&mut self, offset: i64, value: Value) {
        let thread = self.get_pinned_reg(I64);
        self.write(thread, offset, value);
    }

    pub fn invoke<const N: usize>(
        &mut self,
        convention: CallConv,
        address: Value,
        arguments: &[Value],
    ) -> [Value; N] {
        let signature = self.function.import_signature(signature(convention, arguments.len(), N));
        let call = self.call_indirect(signature, address, arguments);
        std::array::from_fn(|index| self.function.dfg.inst_results(call)[index])
    }

    /// Calls the function that is being written.
    pub fn recur(&mut self, arguments: &[Value]) -> [Value; 2] {
        let signature = self.function.signature.clone();
        let signature = self.function.import_signature(signature);
        let name =
            ExternalName::User(self.function.declare_imported_user_function(Default::default()));
        let itself = ExtFuncData { name, signature, colocated: true, patchable: false };
        let itself = self.function.import_function(itself);
        let call = self.call(itself, arguments);
        std::array::from_fn(|index| self.function.dfg.inst_results(call)[index])
    }

    pub fn tail_invoke(&mut self, address: Value, arguments: &[Value]) {
        let signature = signature(CallConv::Tail, arguments.len(), 2);
        let signature = self.function.import_signature(signature);
        self.return_call_indirect(signature, address, arguments);
    }
}

impl<'f> InstBuilderBase<'f> for &'f mut Builder {
    fn data_flow_graph(&self) -> &DataFlowGraph {
        &self.function.dfg
    }

    fn data_flow_graph_mut(&mut self) -> &mut DataFlowGraph {
        &mut self.function.dfg
    }

    fn build(mut self, data: InstructionData, control: Type) -> (Inst, &'f mut DataFlowGraph) {
        (self.build_aux_inst(data, control), &mut self.function.dfg)
    }

    fn build_aux_inst(&mut self, data: InstructionData, control: Type) -> Inst {
        let instruction = self.function.dfg.make_inst(data);
        self.function.dfg.make_inst_results(instruction, control);
        self.function.layout.append_inst(instruction, self.block);
        instruction
    }
}
