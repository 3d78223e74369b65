//! The `design` job.
