//! The files that some work reads, kept so that it can be done again without them.

use std::cell::RefCell;
use std::collections::VecDeque;

use crate::error::{Result, error};

pub(crate) struct FileLog {
    /// The content of each file in the order of reading, or why it could not be read.
    pub readings: VecDeque<Result<Vec<u8>, String>>,
    /// Whether the log takes the place of the disk, which is then neither read nor written.
    pub is_replayed: bool,
}

thread_local! {
    static CURRENT: RefCell<Option<FileLog>> = const { RefCell::new(None) };
}

/// Uses the log for what the work reads on this thread.
#[cfg(feature = "python")]
pub(crate) fn during(log: &mut Option<FileLog>, work: impl FnOnce()) {
    let outer = CURRENT.replace(log.take());
    work();
    *log = CURRENT.replace(outer);
}

pub(crate) fn read(from_disk: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    CURRENT.with_borrow_mut(|log| match log {
        None => from_disk(),
        Some(FileLog { readings, is_replayed: true }) => {
            let next = readings.pop_front().ok_or_else(|| error!("this file was not read before"));
            next?.map_err(|cause| error!("{cause}"))
        }
        Some(FileLog { readings, .. }) => {
            let content = from_disk();
            readings.push_back(content.clone().map_err(|cause| cause.to_string()));
            content
        }
    })
}

pub(crate) fn is_replayed() -> bool {
    CURRENT.with_borrow(|log| log.as_ref().is_some_and(|log| log.is_replayed))
}
