//! The `eval` command, end to end.
