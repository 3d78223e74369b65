//! The `simulate` job.
