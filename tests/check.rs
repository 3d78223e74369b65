//! The `check` command, end to end.
