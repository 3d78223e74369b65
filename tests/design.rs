//! The `design` command, end to end.
