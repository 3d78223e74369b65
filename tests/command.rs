//! Running the command and reading what it prints.

use std::path::{Path, PathBuf};
use std::process::Command;

use num_complex::Complex64;
use serde_json::Value;

pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn epicycle() -> Command {
    Command::new(env!("CARGO_BIN_EXE_epicycle"))
}

/// Runs the command in `folder`, with `line` split at white space.
pub(crate) fn run_in(folder: &Path, line: &str) -> Run {
    let output = epicycle().current_dir(folder).args(line.split_whitespace()).output().unwrap();
    Run {
        status: output.status.code().expect("the command was killed"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

pub(crate) fn run(line: &str) -> Run {
    run_in(&repository(), line)
}

impl Run {
    #[track_caller]
    pub(crate) fn success(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub(crate) fn json(self) -> Value {
        serde_json::from_str(&self.success()).unwrap()
    }

    /// Asserts exit status 2, no result, and a message that holds `cause`.
    #[track_caller]
    pub(crate) fn refused(self, cause: &str) {
        assert_eq!(self.status, 2, "{}{}", self.stdout, self.stderr);
        assert_eq!(self.stdout, "");
        assert!(self.stderr.contains(cause), "expected {cause:?} in: {}", self.stderr);
    }
}

pub(crate) fn complex(pair: &Value) -> Complex64 {
    Complex64::new(pair[0].as_f64().unwrap(), pair[1].as_f64().unwrap())
}
