//! What native functions share: arguments, output, the interrupt flag and the list of themselves.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rhai::Dynamic;

use super::entry::Entry;
use super::kinds::held;
use super::sink::Sink;
use crate::error::{Result, bail};
use crate::interrupt::Interrupt;

/// A poisoned lock only means that a panic was reported already.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Host {
    pub sink: Arc<dyn Sink>,
    pub interrupt: Interrupt,
    /// Each value, and whether the script has read it.
    args: Mutex<BTreeMap<String, (String, bool)>>,
    /// Why the interrupt was raised, unless by Ctrl-C.
    stop_reason: Mutex<Option<String>>,
    entries: Mutex<Arc<Vec<Entry>>>,
    /// Whether a native function is running, and not the script's own code.
    is_native: AtomicBool,
    /// The result that `print` is about to show, of which Rhai passes on only the text.
    printing: Mutex<Option<Dynamic>>,
    /// The warnings that are not to be repeated in this run.
    given_once: Mutex<HashSet<String>>,
    /// The warnings of a closure that a native function is calling.
    held_back: Mutex<Option<Vec<String>>>,
    /// The first failure to write a result.
    lost_output: Mutex<Option<std::io::Error>>,
}

impl Host {
    pub fn new(sink: Arc<dyn Sink>) -> Self {
        Self {
            sink,
            interrupt: Interrupt::default(),
            args: Mutex::default(),
            stop_reason: Mutex::default(),
            entries: Mutex::default(),
            is_native: AtomicBool::default(),
            printing: Mutex::default(),
            given_once: Mutex::default(),
            held_back: Mutex::default(),
            lost_output: Mutex::default(),
        }
    }

    pub fn add_entry(&self, entry: Entry) {
        Arc::make_mut(&mut lock(&self.entries)).push(entry);
    }

    pub fn entries(&self) -> Arc<Vec<Entry>> {
        lock(&self.entries).clone()
    }

    /// Starts a run.
    pub fn begin(&self) {
        *lock(&self.stop_reason) = None;
        *lock(&self.printing) = None;
        *lock(&self.held_back) = None;
        lock(&self.given_once).clear();
        self.interrupt.clear();
    }

    /// Ends the run, in a way that no script can catch.
    pub fn stop(&self, reason: String) {
        lock(&self.stop_reason).get_or_insert(reason);
        self.interrupt.raise();
    }

    pub fn stop_reason(&self) -> Option<String> {
        lock(&self.stop_reason).clone()
    }

    /// Runs a native function.
    pub fn natively<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = self.is_native.swap(true, Ordering::Relaxed);
        let result = work();
        self.is_native.store(before, Ordering::Relaxed);
        result
    }

    pub fn is_native(&self) -> bool {
        self.is_native.load(Ordering::Relaxed)
    }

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

    /// Names the value whose text [`print`](Self::print) gets next.
    pub fn will_print(&self, value: Dynamic) {
        *lock(&self.printing) = Some(value);
    }

    pub fn print(&self, text: &str) {
        let value = lock(&self.printing).take().unwrap_or_default();
        let shown = match held(&value) {
            Some(result) => self.sink.result(text, &result),
            None => self.sink.text(text),
        };
        if let Err(error) = shown {
            lock(&self.lost_output).get_or_insert(error);
        }
    }

    pub fn check_output(&self) -> Result<()> {
        match lock(&self.lost_output).take() {
            Some(error) => bail!("cannot write to standard output: {error}"),
            None => Ok(()),
        }
    }

    pub fn warn(&self, text: &str) {
        match &mut *lock(&self.held_back) {
            Some(warnings) => warnings.push(text.to_owned()),
            None => self.sink.warning(text),
        }
    }

    /// Returns the work's warnings instead of giving them.
    pub fn holding_warnings<T>(&self, work: impl FnOnce() -> T) -> (T, Vec<String>) {
        let outer = lock(&self.held_back).replace(Vec::new());
        let result = work();
        (result, std::mem::replace(&mut *lock(&self.held_back), outer).unwrap_or_default())
    }

    /// For a warning that a loop would repeat.
    pub fn warn_once(&self, text: &str) {
        let is_held_back = lock(&self.held_back).is_some();
        if is_held_back || lock(&self.given_once).insert(text.to_owned()) {
            self.warn(text);
        }
    }
}
