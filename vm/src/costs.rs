//! Where a run's time and allocation go, by *cost centre*.
//!
//! Both engines keep the current centre in a register, which another thread samples. Allocation is
//! sampled by lowering the heap limit. Each instruction belongs to the centre of its place in the
//! source, so a definition is charged wherever it has been inlined.

use crate::bytecode::{Executable, Function};
use crate::registers::Registers;
use ltry_frontend::ids;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::source::Span;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const SAMPLING_PERIOD: Duration = Duration::from_micros(200);

ids! {
    Centre;
}

impl Centre {
    /// Whatever has no place in the source, such as reading the result back.
    pub const RUN_TIME_SYSTEM: Centre = Centre(0);
    pub const COLLECTOR: Centre = Centre(1);
    pub const JIT: Centre = Centre(2);
    /// The centres of the source follow from here, in its order.
    pub const FIRST_OF_SOURCE: Centre = Centre(3);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub samples: u64,
    pub bytes: u64,
}

/// The centre of each instruction. `starts` has the offset at which each centre of the source begins.
pub(crate) fn centres(executable: &Executable, starts: &[u32]) -> Vec<Centre> {
    let of = |span: Span| {
        let index = starts.partition_point(|&start| start <= span.start).checked_sub(1)?;
        Some(Centre::from_index(Centre::FIRST_OF_SOURCE.index() + index))
    };
    let mut centres = vec![Centre::RUN_TIME_SYSTEM; executable.extent()];
    for (id, Function { span, spans, .. }) in executable.module().functions.iter() {
        // An instruction without a place goes with the one before it.
        let mut current = of(*span).unwrap_or(Centre::RUN_TIME_SYSTEM);
        for (centre, &span) in centres[executable.start(id).index()..].iter_mut().zip(spans) {
            current = of(span).unwrap_or(current);
            *centre = current;
        }
    }
    centres
}

/// Counts the costs of one run.
pub(crate) struct Accountant {
    bytes: Table<Centre, u64>,
    /// How many bytes have been charged in all.
    charged: u64,
    /// Dropping it stops the sampler.
    stop: Sender<()>,
    /// Absent if the system refused a thread.
    sampler: Option<JoinHandle<Table<Centre, u64>>>,
}

impl Accountant {
    pub fn start(registers: Arc<Registers>, centres_of_source: usize) -> Accountant {
        let zeros = Table::filled(Centre::FIRST_OF_SOURCE.index() + centres_of_source, 0);
        let ((stop, stopped), mut samples) = (mpsc::channel(), zeros.clone());
        let sampler = thread::Builder::new().spawn(move || {
            while stopped.recv_timeout(SAMPLING_PERIOD) == Err(RecvTimeoutError::Timeout) {
                samples[Centre(registers.centre.load(Ordering::Relaxed))] += 1;
            }
            samples
        });
        Accountant { bytes: zeros, charged: 0, stop, sampler: sampler.ok() }
    }

    /// Charges a centre with all that has been allocated since the last charge.
    pub fn charge(&mut self, centre: Centre, bytes_allocated: u64) {
        self.bytes[centre] += bytes_allocated.saturating_sub(self.charged);
        self.charged = self.charged.max(bytes_allocated);
    }

    /// How many bytes may be allocated before the next charge. It grows with the run, so a short one
    /// is counted exactly, and it varies, so that no loop keeps in step with it.
    pub fn interval(&self) -> u64 {
        const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
        (self.charged.wrapping_mul(GOLDEN) >> 32) % (self.charged / 4096 + 1)
    }

    pub fn finish(self) -> Table<Centre, Cost> {
        drop(self.stop);
        let samples = self.sampler.and_then(|sampler| sampler.join().ok()).unwrap_or_default();
        let cost = |(centre, &bytes)| Cost { samples: *samples.get(centre).unwrap_or(&0), bytes };
        self.bytes.iter().map(cost).collect()
    }
}
