//! What all the machines of one runtime share.

use sleight_bytecode::Tiering;

pub struct Settings {
    /// A thread with more frames than this has overflowed its stack.
    pub(crate) max_stack_frames: usize,
    /// As has one whose frames take more memory than this.
    pub(crate) max_stack_bytes: usize,
    /// Whether the heap collects at every chance, which calls for a small stack buffer.
    pub(crate) is_stressed: bool,
    pub tiering: Tiering,
    #[cfg(feature = "native")]
    pub(crate) compiler: sleight_native::Compiler,
}

impl Settings {
    pub fn new(
        max_stack_frames: usize,
        max_stack_bytes: usize,
        is_stressed: bool,
        tiering: Tiering,
    ) -> Settings {
        let tiering = if cfg!(feature = "native") { tiering } else { Tiering::Never };
        Settings {
            max_stack_frames,
            max_stack_bytes,
            is_stressed,
            tiering,
            #[cfg(feature = "native")]
            compiler: sleight_native::Compiler::new(tiering, crate::native::helpers()),
        }
    }

    /// Waits for the native compiler's thread to end. It is started again when there is work.
    pub fn stop_compiling(&self) {
        #[cfg(feature = "native")]
        self.compiler.stop();
    }
}
