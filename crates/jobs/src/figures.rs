//! The `figures` job.
