//! The `derive` command, end to end.
