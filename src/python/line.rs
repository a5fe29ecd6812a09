//! The line from running work back to the Python thread that waits for it.
//!
//! Work runs on threads of its own, without the interpreter lock. All Python code runs on the thread
//! that made the call, where Ctrl-C, warning filters and a notebook's output behave as usual.

use std::io;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::handle::Handle;
use crate::error::error;
use crate::file_log::{self, FileLog};
use crate::interrupt::Interrupt;
use crate::progress::{Observer, Progress};
use crate::report::held::Held;
use crate::report::layout::Layout;
use crate::script::guest::Object;
use crate::script::{Sink, lock};

/// How often Python looks for Ctrl-C and is told of progress.
const TICK: Duration = Duration::from_millis(50);

/// A script may run on any thread of a pool. This is twice what its calls may take.
const POOL_STACK_BYTES: usize = 512 << 20;

static FIRST_PROCESS: AtomicU32 = AtomicU32::new(0);

/// A forked process inherits the shared pool without its threads, and so needs pools of its own.
pub(super) fn note_process() {
    FIRST_PROCESS.store(std::process::id(), Relaxed);
}

/// Takes the listener.
type Errand = Box<dyn FnOnce(&Bound<'_, PyAny>) -> PyResult<()> + Send>;

struct Job {
    name: &'static str,
    done: AtomicU64,
    steps: AtomicU64,
}

/// The process, and the number of threads that was asked for.
type PoolKey = (u32, Option<NonZeroUsize>);

#[derive(Default)]
pub(super) struct Line {
    errands: Mutex<Option<Sender<Errand>>>,
    /// The outermost one.
    job: Mutex<Weak<Job>>,
    pool: Mutex<Option<(PoolKey, Arc<ThreadPool>)>>,
    pub files: Mutex<Option<FileLog>>,
}

/// Ends the wait, even if the work panics.
struct HangUp<'a>(&'a Line);

impl Drop for HangUp<'_> {
    fn drop(&mut self) {
        lock(&self.0.errands).take();
    }
}

impl Line {
    /// Has Python do something, and waits. `None` means that the work is to stop.
    pub fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = channel();
        let errand: Errand =
            Box::new(move |listener| errand(listener).map(|x| drop(reply.send(x))));
        lock(&self.errands).as_ref()?.send(errand).ok()?;
        answer.recv().ok()
    }

    /// Runs the work and its errands. Python's first exception stops the work, and is the outcome.
    pub fn serve<T: Send>(
        &self,
        listener: &Bound<'_, PyAny>,
        interrupt: &Interrupt,
        work: impl FnOnce() -> crate::error::Result<T> + Send,
    ) -> PyResult<T> {
        self.choose_pool(NonZeroUsize::new(listener.getattr("threads")?.extract()?))?;
        let (py, listener, (sender, errands)) =
            (listener.py(), listener.clone().unbind(), channel());
        *lock(&self.errands) = Some(sender);
        let (listener, hang_up) = (&listener, HangUp(self));
        py.detach(move || {
            std::thread::scope(|scope| {
                let running = std::thread::Builder::new().spawn_scoped(scope, move || {
                    let _when_done = hang_up;
                    work()
                })?;
                let mut outcome = Ok(());
                loop {
                    let errand = match errands.recv_timeout(TICK) {
                        Err(RecvTimeoutError::Disconnected) => break,
                        errand => errand.ok(),
                    };
                    outcome = outcome
                        .and_then(|()| Python::attach(|py| self.attend(listener.bind(py), errand)));
                    if outcome.is_err() {
                        interrupt.raise();
                    }
                }
                let result = running.join();
                outcome?;
                Ok(result.map_err(|_| error!("spreadlab has a fault; please report it"))??)
            })
        })
    }

    fn attend(&self, listener: &Bound<'_, PyAny>, errand: Option<Errand>) -> PyResult<()> {
        listener.py().check_signals()?;
        let job = lock(&self.job).upgrade();
        let job = job.map(|job| (job.name, job.done.load(Relaxed), job.steps.load(Relaxed)));
        listener.call_method1("tick", (job,))?;
        errand.map_or(Ok(()), |errand| errand(listener))
    }

    fn choose_pool(&self, threads: Option<NonZeroUsize>) -> crate::error::Result<()> {
        let (key, mut pool) = ((std::process::id(), threads), lock(&self.pool));
        if key == (FIRST_PROCESS.load(Relaxed), None) {
            *pool = None;
        } else if pool.as_ref().is_none_or(|(own, _)| *own != key) {
            let builder =
                ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get));
            let built = builder.stack_size(POOL_STACK_BYTES).build();
            *pool =
                Some((key, built.map_err(|cause| error!("cannot start threads: {cause}"))?.into()));
        }
        Ok(())
    }
}

impl Sink for Line {
    fn text(&self, text: &str) -> io::Result<()> {
        let text = text.to_owned();
        self.ask(move |listener| listener.call_method1("show", (text, None::<Handle>)).map(drop));
        Ok(())
    }

    fn result(&self, text: &str, result: &Held) -> io::Result<()> {
        let shown =
            (text.to_owned(), Handle(Object::kept(result.clone())), Layout::current().is_whole);
        self.ask(move |listener| listener.call_method1("show", shown).map(drop));
        Ok(())
    }

    fn warning(&self, text: &str) {
        let text = text.to_owned();
        self.ask(move |listener| listener.call_method1("warn", (text,)).map(drop));
    }

    fn error(&self, text: &str) {
        self.warning(text);
    }

    fn surround(&self, work: &mut (dyn FnMut() + Send)) {
        let pool =
            lock(&self.pool).clone().filter(|((process, _), _)| *process == std::process::id());
        let mut files = lock(&self.files).take();
        match pool {
            Some((_, pool)) => pool.install(|| file_log::during(&mut files, work)),
            None => file_log::during(&mut files, work),
        }
        *lock(&self.files) = files;
    }
}

impl Observer for Line {
    fn begin(&self, name: &'static str, steps: usize) -> Box<dyn Progress> {
        let mut shown = lock(&self.job);
        if shown.strong_count() > 0 {
            return Box::new(());
        }
        let job = Arc::new(Job { name, done: 0.into(), steps: (steps as u64).into() });
        *shown = Arc::downgrade(&job);
        Box::new(job)
    }
}

impl Progress for Arc<Job> {
    fn inc(&self, steps: u64) {
        self.done.fetch_add(steps, Relaxed);
    }

    fn set_position(&self, done: u64) {
        self.done.store(done, Relaxed);
    }

    fn set_length(&self, steps: u64) {
        self.steps.store(steps, Relaxed);
    }
}
