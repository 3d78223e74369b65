//! Standard output for results, standard error for the rest, and the exit status.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use epicycle_jobs::Error;

/// Work that ends sooner than this shows no progress.
const QUIET_START: Duration = Duration::from_millis(300);
const ERASE_LINE: &str = "\r\x1b[K";

/// How a command that could be served ended.
pub(crate) enum Status {
    Success,
    CheckFailed,
}

pub(crate) type Outcome = Result<Status, Error>;

pub(crate) struct Console {
    started: Instant,
    showing_progress: AtomicBool,
}

impl Console {
    pub(crate) fn new() -> Self {
        Self { started: Instant::now(), showing_progress: AtomicBool::new(false) }
    }

    /// Prints a result and a newline.
    pub(crate) fn print(&mut self, text: impl Display) -> Result<(), Error> {
        self.stream(|out| writeln!(out, "{text}"))
    }

    /// Prints a result as it is written. A reader that has closed the pipe is no error.
    pub(crate) fn stream(
        &mut self,
        write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.clear_progress();
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::new(format!("cannot write to standard output: {cause}")))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn print_json(&mut self, report: &impl serde::Serialize) -> Result<(), Error> {
        self.stream(|out| {
            serde_json::to_writer(&mut *out, report)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(out))
        })
    }

    /// Freeing a large result piece by piece would only delay the exit.
    pub(crate) fn leave<T>(&self, result: T) {
        std::mem::forget(result);
    }

    pub(crate) fn warn(&self, message: impl Display) {
        self.tell("warning", message);
    }

    pub(crate) fn note(&self, message: impl Display) {
        self.tell("note", message);
    }

    /// Shows the state of long work on a terminal, in place of the state before.
    pub(crate) fn progress(&self, state: &str) {
        if !state.is_empty() && self.started.elapsed() > QUIET_START && io::stderr().is_terminal() {
            self.showing_progress.store(true, Ordering::Relaxed);
            to_standard_error(format_args!("{ERASE_LINE}{state}"));
        }
    }

    pub(crate) fn finish(self, outcome: Outcome) -> u8 {
        self.clear_progress();
        match outcome {
            Ok(Status::Success) => 0,
            Ok(Status::CheckFailed) => 1,
            Err(error) => {
                self.tell("error", error);
                2
            }
        }
    }

    fn tell(&self, kind: &str, message: impl Display) {
        self.clear_progress();
        to_standard_error(format_args!("{kind}: {message}\n"));
    }

    fn clear_progress(&self) {
        if self.showing_progress.swap(false, Ordering::Relaxed) {
            to_standard_error(ERASE_LINE);
        }
    }
}

fn to_standard_error(text: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = write!(io::stderr(), "{text}");
}
