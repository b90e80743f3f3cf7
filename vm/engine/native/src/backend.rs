//! From a Cranelift function to pages that can be executed.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::{ExternalName, Function};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedRelocTarget};
use memmap2::{Mmap, MmapMut};

const PAGE_BYTES: usize = 4096;
const CACHE_LINE_BYTES: usize = 64;
/// A frame no bigger than a page cannot reach past the guard of the stack.
const MAX_FRAME_BYTES: u32 = 2048;

/// Machine code in pages of its own, which are never writable again and are freed with this.
pub struct Executable {
    pages: Mmap,
    offset: usize,
}

impl Executable {
    pub fn address(&self) -> usize {
        self.pages.as_ptr() as usize + self.offset
    }
}

pub struct Backend {
    isa: OwnedTargetIsa,
}

impl Backend {
    /// `None` if Cranelift does not support this processor.
    pub fn new() -> Option<Backend> {
        let mut flags = settings::builder();
        let settings = [
            ("opt_level", "speed"),
            ("enable_pinned_reg", "true"),
            // Tail calls need this.
            ("preserve_frame_pointers", "true"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            ("unwind_info", "false"),
        ];
        for (name, value) in settings {
            flags.set(name, value).expect("Cranelift has this setting");
        }
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        Some(Backend { isa })
    }

    /// `None` if the code needs more than it may have, or the system refuses the memory.
    pub fn compile(&self, function: Function) -> Option<Executable> {
        let mut context = Context::for_function(function);
        let compiled = context.compile(&*self.isa, &mut Default::default());
        debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err());
        let compiled = compiled.ok()?;
        if compiled.buffer.frame_layout()?.frame_to_fp_offset > MAX_FRAME_BYTES {
            return None;
        }
        let mut code = compiled.code_buffer().to_vec();
        for relocation in compiled.buffer.relocs() {
            // Anything but a recursion would be a routine that stands in for a missing instruction.
            let (Reloc::X86CallPCRel4, FinalizedRelocTarget::ExternalName(ExternalName::User(_))) =
                (relocation.kind, &relocation.target)
            else {
                return None;
            };
            let distance = (relocation.addend - i64::from(relocation.offset)) as i32;
            code[relocation.offset as usize..][..4].copy_from_slice(&distance.to_le_bytes());
        }
        let mut pages = MmapMut::map_anon(code.len().next_multiple_of(PAGE_BYTES)).ok()?;
        // If all code began on a page, it would all compete for the same few sets of the caches.
        let places = (pages.len() - code.len()) / CACHE_LINE_BYTES + 1;
        let offset = pages.as_ptr() as usize / PAGE_BYTES * 23 % places * CACHE_LINE_BYTES;
        pages[offset..][..code.len()].copy_from_slice(&code);
        Some(Executable { pages: pages.make_exec().ok()?, offset })
    }
}
