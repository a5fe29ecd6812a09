//! The thread that a script runs on, and the watch over its stack and memory.
//!
//! Running out of either would abort the process, and with it every variable of a REPL.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::host::{Host, lock};
use super::memory::{self, Room};
use crate::error::{Result, error};

/// Far beyond what a model needs.
pub(super) const MAX_CALL_LEVELS: usize = 1000;

/// Only the part in use takes memory. Rhai copies and drops nested values by recursion, which no
/// check can stop, so the first size is one that values within the memory limit can hardly fill. The
/// others serve where address space is short.
const STACK_MEGABYTES: [usize; 4] = [8192, 512, 128, SMALLEST_STACK_MEGABYTES];
const SMALLEST_STACK_MEGABYTES: usize = 32;

/// The address space that the allocator holds beyond what it has handed out.
const ALLOCATOR_RESERVE: usize = 128 << 20;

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

/// The sizes to try. Under a limit on address space, most of that is left for values.
fn stack_sizes(rooms: &[Room]) -> impl Iterator<Item = usize> {
    let share = rooms.iter().filter(|room| room.counts_reserved).map(|room| room.bytes / 4).min();
    let most = share.map_or(usize::MAX, |share| (share >> 20).max(SMALLEST_STACK_MEGABYTES));
    STACK_MEGABYTES.into_iter().filter_map(move |size| size.min(most).checked_mul(1 << 20))
}

/// The memory that a run has taken, and what it may take.
struct Watch {
    limit: usize,
    /// The least that any limit of the system left at the start.
    room: Option<Room>,
    at_start: usize,
    latest: usize,
    /// The growth outside native functions: the script's own arrays, maps and text.
    own: usize,
}

impl Watch {
    fn new(limit: usize, mut rooms: Vec<Room>, stack: usize, at_start: usize) -> Self {
        for room in rooms.iter_mut().filter(|room| room.counts_reserved) {
            room.bytes = room.bytes.saturating_sub(stack + ALLOCATOR_RESERVE.min(room.bytes / 4));
        }
        let room = rooms.into_iter().min_by_key(|room| room.bytes);
        Self { limit, room, at_start, latest: at_start, own: 0 }
    }

    /// Why the run must stop, if it must.
    fn objection(&mut self, in_use: usize, is_native: bool) -> Option<String> {
        let grown = in_use.saturating_sub(self.at_start);
        if !is_native {
            self.own = (self.own + in_use).saturating_sub(self.latest).min(grown);
        }
        self.latest = in_use;
        if grown > self.limit {
            let limit = self.limit as f64 / 1e9;
            return Some(format!(
                "the script took more than {limit} GB of memory; --max-memory raises that limit"
            ));
        }
        // One step of a script, which nothing can stop, may copy all its own values.
        let room = self.room.filter(|room| grown + self.own > room.bytes / 10 * 9)?;
        Some(format!("the script took {} MB of memory, too much of {room}", grown / 1_000_000))
    }
}

/// Tells the work to stop once the process has grown by more than `memory_limit` bytes, or comes
/// near a limit that the system sets.
pub(super) fn run<T: Send>(
    host: &Host,
    memory_limit: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let (work, rooms, before) = (Mutex::new(Some(work)), memory::rooms(), memory::in_use());
    let (work, (sender, receiver)) = (&work, channel());
    std::thread::scope(|scope| {
        let start = |bytes: usize| {
            let sender = sender.clone();
            std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, move || {
                let mut result = None;
                host.sink.surround(&mut || {
                    // At least half is left for whatever runs between two checks.
                    STACK.set((stack_address(), MOST_FOR_CALLS.min(bytes / 2)));
                    let work = lock(work).take();
                    result = work.map(|work| work());
                });
                result.map(|result| sender.send(result).is_ok())
            })
        };
        let (running, stack) = stack_sizes(&rooms)
            .find_map(|bytes| Some((start(bytes).ok()?, bytes)))
            .ok_or_else(|| error!("cannot start a thread for the script"))?;
        drop(sender);
        let mut watch = Watch::new(memory_limit, rooms, stack, before);
        let result = loop {
            match receiver.recv_timeout(WATCH) {
                Err(RecvTimeoutError::Timeout) => {
                    if let Some(reason) = watch.objection(memory::in_use(), host.is_native()) {
                        host.stop(reason);
                    }
                }
                result => break result.ok(),
            }
        };
        let result = running.join().ok().and(result);
        result.ok_or_else(|| error!("spreadlab has a fault; please report it"))
    })
}
