//! The thread that a script runs on, and the watch over its stack and memory.
//!
//! Running out of either would abort the process, and with it every variable of a REPL.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::host::{Host, lock};
use crate::error::{Result, error};

/// Only the part in use takes memory. Rhai copies and drops nested values by recursion, which no
/// check can stop, so the first size is one that values within the memory limit can hardly fill. The
/// others serve where address space is short.
const STACK_MEGABYTES: [usize; 4] = [8192, 512, 128, 32];

/// What nested calls and expressions may take of it.
const MOST_FOR_CALLS: usize = 256 << 20;

/// How often memory is measured.
const WATCH: Duration = Duration::from_millis(20);

thread_local! {
    /// The address at which the stack began, and how far a script may go from there.
    static STACK: Cell<(usize, usize)> = const { Cell::new((0, usize::MAX)) };
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

/// Each limit on nesting holds alone, but calls within expressions within calls multiply them.
pub(super) fn stack_is_low() -> bool {
    let (start, allowed) = STACK.get();
    stack_address().abs_diff(start) > allowed
}

fn memory_in_use() -> usize {
    memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem)
}

/// Tells the work to stop once the process has grown by more than `memory_limit` bytes.
pub(super) fn run<T: Send>(
    host: &Host,
    memory_limit: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let (work, before) = (Mutex::new(Some(work)), memory_in_use());
    let (work, (sender, receiver)) = (&work, channel());
    std::thread::scope(|scope| {
        let start = |bytes: usize| {
            let sender = sender.clone();
            std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, move || {
                // At least half is left for whatever runs between two checks.
                STACK.set((stack_address(), MOST_FOR_CALLS.min(bytes / 2)));
                let work = lock(work).take();
                work.map(|work| sender.send(work()).is_ok())
            })
        };
        let running =
            STACK_MEGABYTES.iter().find_map(|size| start(size.checked_mul(1 << 20)?).ok());
        let running = running.ok_or_else(|| error!("cannot start a thread for the script"))?;
        drop(sender);
        let result = loop {
            match receiver.recv_timeout(WATCH) {
                Err(RecvTimeoutError::Timeout)
                    if memory_in_use().saturating_sub(before) > memory_limit =>
                {
                    let limit = memory_limit as f64 / 1e9;
                    host.stop(format!("the script took more than {limit} GB of memory; --max-memory raises that limit"));
                }
                Err(RecvTimeoutError::Timeout) => {}
                result => break result.ok(),
            }
        };
        let result = running.join().ok().and(result);
        result.ok_or_else(|| error!("spreadlab has a fault; please report it"))
    })
}
