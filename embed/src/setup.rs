//! What a run and an instance are both set up with.

use crate::engine::Engine;
use crate::host::Host;

#[derive(Default)]
pub(crate) struct Setup<'a> {
    pub engine: Engine,
    /// Overrides the visits that make a place hot.
    pub hot: Option<u32>,
    pub options: ltry_vm::Options,
    pub host: Host<'a>,
}

/// The methods of a builder that has a `setup` for the lifetime `'a`.
macro_rules! settings {
    () => {
        /// Chooses the engine, which is otherwise [`Engine::Auto`](crate::Engine::Auto).
        pub fn engine(mut self, engine: $crate::Engine) -> Self {
            self.setup.engine = engine;
            self
        }

        /// Limits the work, which is otherwise unlimited. One unit pays for a call, a turn of a loop,
        /// or a delayed evaluation.
        pub fn fuel(mut self, units: u64) -> Self {
            self.setup.options.fuel = Some(units);
            self
        }

        /// Limits the live data, which may otherwise reach 4 GiB.
        pub fn max_heap(mut self, bytes: usize) -> Self {
            self.setup.options.max_heap = bytes;
            self
        }

        /// Limits the program's stack, which may otherwise reach 1 GiB. It is not the thread's stack.
        pub fn max_stack(mut self, bytes: usize) -> Self {
            self.setup.options.max_stack = bytes;
            self
        }

        /// Gives `readStdin` and `readLine` something to read. They otherwise read nothing.
        pub fn input(mut self, input: impl std::io::Read + 'a) -> Self {
            self.setup.host.input = $crate::input::Input::new(input);
            self
        }

        /// Takes the text of `print` and `write`, in UTF-8, and is flushed when a run or a call ends. That is
        /// otherwise dropped.
        pub fn output(mut self, output: impl std::io::Write + 'a) -> Self {
            self.setup.host.output = Box::new(output);
            self
        }

        /// Takes the lines of `printError`, which are otherwise dropped.
        pub fn error_output(mut self, output: impl std::io::Write + 'a) -> Self {
            self.setup.host.error_output = Box::new(output);
            self
        }

        /// Says which files `readFile` may read. It otherwise throws `ioError` for all.
        pub fn files(mut self, files: $crate::Files) -> Self {
            self.setup.host.files = files;
            self
        }

        /// Says which files `writeFile` and `appendFile` may write. They otherwise throw `ioError` for all.
        pub fn writable_files(mut self, files: $crate::Files) -> Self {
            self.setup.host.writable_files = files;
            self
        }

        /// Lets another thread stop the run.
        pub fn interrupt(mut self, interrupt: &$crate::Interrupt) -> Self {
            self.setup.options.interrupt = interrupt.0.clone();
            self
        }

        #[doc(hidden)]
        pub fn collection(mut self, collection: ltry_vm::Collection) -> Self {
            self.setup.options.collection = collection;
            self
        }

        /// Makes the JIT compile a place after so many visits at the latest, to test it on short runs.
        #[doc(hidden)]
        pub fn hot_after(mut self, visits: Option<u32>) -> Self {
            self.setup.hot = visits;
            self
        }
    };
}

pub(crate) use settings;
