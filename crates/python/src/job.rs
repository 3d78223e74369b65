//! What every call does around its job.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use epicycle_jobs::{Error, Progress};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

/// How long a signal may wait for its handler.
const PATIENCE: Duration = Duration::from_millis(20);
/// That of a main thread, for which the limits on nesting are set.
const STACK_SIZE: usize = 8 << 20;

/// Runs `job` without the GIL. Its error becomes a `ValueError` with the command's message.
///
/// The job has its own threads, since a forked child would wait for ever on those of a lasting pool. This
/// thread only waits, so Ctrl-C returns at once. The job then unwinds from its next report of progress.
pub(crate) fn detached<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(Progress) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_SIZE).build();
    let pool =
        pool.map_err(|cause| PyOSError::new_err(format!("cannot start threads: {cause}")))?;
    let ((sender, mut receiver), is_abandoned) =
        (mpsc::channel(), Arc::new(AtomicBool::new(false)));
    let must_stop = is_abandoned.clone();
    pool.spawn(move || {
        let progress = |_: &str| {
            if must_stop.load(Ordering::Relaxed) {
                // Unlike a panic, this prints nothing.
                resume_unwind(Box::new(()));
            }
        };
        // Nobody receives the outcome of an abandoned job.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(|| job(&progress))));
    });
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(Ok(done)) => return done.map_err(|error| PyValueError::new_err(error.to_string())),
            Ok(Err(panic)) => resume_unwind(panic),
            Err(_) => {
                py.check_signals().inspect_err(|_| is_abandoned.store(true, Ordering::Relaxed))?
            }
        }
    }
}

pub(crate) fn json(report: &impl serde::Serialize) -> Result<String, Error> {
    Ok(serde_json::to_string(report)?)
}
