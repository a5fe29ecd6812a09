//! What scripts may use of the process around them: arguments, output and the interrupt flag.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Result, bail};
use crate::interrupt::Interrupt;

/// A poisoned lock only means that a panic was reported already.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub(super) struct Host {
    pub interrupt: Interrupt,
    /// Each value, and whether the script has read it.
    args: Mutex<BTreeMap<String, (String, bool)>>,
    /// The first failure to write a result.
    lost_output: Mutex<Option<std::io::Error>>,
}

impl Host {
    pub fn set_arg(&self, name: &str, value: &str) {
        lock(&self.args).insert(name.to_owned(), (value.to_owned(), false));
    }

    pub fn arg(&self, name: &str) -> Option<String> {
        lock(&self.args).get_mut(name).map(|(value, read)| {
            *read = true;
            value.clone()
        })
    }

    pub fn unread_args(&self) -> Vec<String> {
        let args = lock(&self.args);
        args.iter().filter(|(_, (_, read))| !read).map(|(name, _)| name.clone()).collect()
    }

    /// A reader that has closed the pipe wants no more, which is no error.
    pub fn print(&self, text: &str) {
        match writeln!(std::io::stdout(), "{text}") {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                lock(&self.lost_output).get_or_insert(error);
            }
            _ => {}
        }
    }

    pub fn check_output(&self) -> Result<()> {
        match lock(&self.lost_output).take() {
            Some(error) => bail!("cannot write to standard output: {error}"),
            None => Ok(()),
        }
    }

    pub fn warn(&self, text: &str) {
        let _ = writeln!(std::io::stderr(), "warning: {text}");
    }
}
