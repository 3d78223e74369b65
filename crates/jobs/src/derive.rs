//! The `derive` job.
